import { figure, table } from '../markdown.js';
import { CORBO, CORBO_WITHOUT_ADDON, peerLaunch, withServer, type Launch } from '../server.js';
import { CORES, THREAD_COUNTS, type Context, type Section } from './section.js';

/** m candidates or right-hand sides, n runs, d parameters. */
interface Shape {
  readonly m: number;
  readonly n: number;
  readonly d: number;
}

interface Kernel {
  readonly name: string;
  readonly label: string;
  readonly shape: Shape;
  flops(shape: Shape): number;
}

/** A square root and an exponential have no agreed count. Both sides are given the same. */
const CORRELATION_FLOPS = 30;
const correlationFlops = ({ m, n, d }: Shape): number => m * n * (3 * d + CORRELATION_FLOPS);

const SQUARE = { m: 1000, n: 1000, d: 6 };
const CHUNK = { m: 2048, n: 200, d: 6 };
const KERNELS: Kernel[] = [
  { name: 'matMul', label: '1,000 × 1,000', shape: SQUARE, flops: ({ m, n }) => 2 * m * n * n },
  { name: 'cholesky', label: '200 runs', shape: CHUNK, flops: ({ n }) => n ** 3 / 3 },
  { name: 'cholesky', label: '1,000 runs', shape: SQUARE, flops: ({ n }) => n ** 3 / 3 },
  { name: 'gaussianForms', label: '200 runs, with its gradient', shape: CHUNK, flops: ({ n }) => n ** 3 },
  { name: 'gaussianForms', label: '1,000 runs, with its gradient', shape: SQUARE, flops: ({ n }) => n ** 3 },
  { name: 'solveTriangular', label: '200 × 2,048', shape: CHUNK, flops: ({ m, n }) => m * n * n },
  { name: 'correlation', label: '2,048 × 200', shape: CHUNK, flops: correlationFlops },
  {
    name: 'krige',
    label: '2,048 × 200',
    shape: CHUNK,
    flops: (shape) => correlationFlops(shape) + shape.m * shape.n * (shape.n + 4),
  },
];

/** Each kernel's GFLOP/s. Small ones are repeated more, so that the compiler and the threads are warm. */
function rates(launch: Launch, quick: boolean, settings: object = {}): Promise<number[]> {
  return withServer(launch, async (server) => {
    const results: number[] = [];
    for (const { name, shape, flops } of KERNELS) {
      const repeats = quick ? 1 : shape === SQUARE ? 8 : 50;
      const seconds = await server.call<number>('kernel', { name, repeats, ...shape, ...settings });
      results.push(flops(shape) / seconds / 1e9);
    }
    return results;
  });
}

export async function kernels({ python, quick }: Context): Promise<Section> {
  const ours = await rates(CORBO, quick, { threads: CORES });
  const wasm = await rates(CORBO_WITHOUT_ADDON, quick, { threads: CORES });
  const tries: number[][] = [];
  for (const threads of THREAD_COUNTS) tries.push(await rates(peerLaunch(python, 'torch', threads), quick));
  const rows = KERNELS.map(({ name, label }, index) => {
    const torch = Math.max(...tries.map((rate) => rate[index]));
    return [
      `\`${name}\`, ${label}`,
      ...[ours[index], wasm[index], torch, ours[index] / torch].map((value) => figure(value)),
    ];
  });
  const method =
    'GFLOP/s in float64, the best of several times. corbo may use every core, and torch has its best thread count. ' +
    `A correlation of d parameters counts as 3d + ${CORRELATION_FLOPS} operations, and d is ${CHUNK.d}.`;
  return {
    title: 'Kernels',
    paragraphs: [method, table(['', 'corbo', 'WebAssembly alone', 'torch', 'corbo over torch'], rows)],
    targets: [],
  };
}

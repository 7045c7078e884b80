/**
 * The interface that the WebAssembly and the native kernels share. A routine is cut into tasks, each a range of
 * columns or points, which threads take in order. Matrices are byte addresses, and steps count numbers.
 */
import { heap } from './heap.js';
import { nativeKernels } from './native.js';
import { store } from './store.js';
import { runJob, threadsFor } from './threads.js';

/** Every routine's arguments, in the order in which the kernels read them. */
interface Arguments {
  multiply: [rows: number, depth: number, ...a: Strided, ...b: Strided, ...out: Strided];
  solve: [n: number, k: number, lower: number, b: number, out: number, transpose: number];
  cholesky: [n: number, a: number, lower: number, finishedRows: number];
  updatedInverse: [
    n: number,
    lower: number,
    weight: number,
    k: number,
    left: number,
    right: number,
    out: number,
  ];
  correlation: [kernel: number, n: number, d: number, a: number, b: number, out: number];
  selfCorrelation: [kernel: number, n: number, d: number, x: number, out: number];
  correlationGradient: [
    kernel: number,
    n: number,
    d: number,
    a: number,
    b: number,
    ...dy: Strided,
    factor: number,
    out: number,
  ];
  krige: [...process: ProcessArguments, mean: number, sd: number];
  krigeGradient: [...process: ProcessArguments, dMean: number, dSd: number, dx: number, dTrend: number];
}

export type Strided = [address: number, rowStep: number, columnStep: number];

export type ProcessArguments = [
  kernel: number,
  n: number,
  d: number,
  q: number,
  columns: number,
  scale: number,
  x: number,
  trend: number,
  trendStep: number,
  inverseScales: number,
  runs: number,
  factor: number,
  weights: number,
  memoOrZero: number,
];

const ROUTINES: (keyof Arguments)[] = [
  'multiply',
  'solve',
  'cholesky',
  'updatedInverse',
  'correlation',
  'selfCorrelation',
  'correlationGradient',
  'krige',
  'krigeGradient',
];

/** The widest panel of any kernel. Every task but the last has a multiple of this many columns. */
export const PANEL_WIDTH = 16;

/** A job is the routine, count, span, threads, scratch and its bytes for each thread, and then the arguments. */
const HEADER_SIZE = 6;
/** The threads' scratch follows. */
const JOB_SIZE = 32;

export interface Work {
  /** The columns or points to share out. */
  count: number;
  flops: number;
  /** Rows of scratch for each column of a task. */
  height: number;
  /** The order of the matrix that every task reads whole, if there is one. */
  order?: number;
}

/** Wider tasks read a matrix that outgrows the cache less often, but leave fewer to share. */
function spanOf({ count, order = 0 }: Work): number {
  return order > 400 && count > 128 ? 2 * PANEL_WIDTH : PANEL_WIDTH;
}

/** Performs a routine, in the sense of `perform` in `kernels/kernel.ts`. */
export function runRoutine<Name extends keyof Arguments>(
  name: Name,
  work: Work,
  list: Arguments[Name],
): void {
  const { count, flops, height } = work;
  const { addon } = nativeKernels();
  const span = spanOf(work);
  const threads = threadsFor(addon ? 'native' : 'wasm', flops, Math.ceil(count / span));
  const routine = ROUTINES.indexOf(name);
  const size = JOB_SIZE + threads * height * span;
  const scratchBytes = 8 * height * span;
  store.perform(() => {
    const job = heap.allocate(size);
    const scratch = job + 8 * JOB_SIZE;
    const { values } = heap;
    const at = job >>> 3;
    values[at] = routine;
    values[at + 1] = count;
    values[at + 2] = span;
    values[at + 3] = threads;
    values[at + 4] = scratch;
    values[at + 5] = scratchBytes;
    for (let i = 0; i < list.length; i++) values[at + HEADER_SIZE + i] = list[i];
    try {
      if (addon) addon.run(job);
      else {
        const parameters = [routine, job + 8 * HEADER_SIZE, scratch, scratchBytes];
        runJob({ name: 'runTask', count, span, threads, parameters }, flops);
      }
    } finally {
      heap.release(job, size);
    }
  });
}

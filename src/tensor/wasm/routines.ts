/**
 * The interface that the WebAssembly and the native kernels share. A routine is cut into tasks, each a range of
 * columns or points, which threads take in order. Matrices are byte addresses, and steps count numbers.
 */
import { heap } from './heap.js';
import { wasm } from './module.js';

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

/** Room for the arguments, before the threads' scratch. */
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

export function runRoutine<Name extends keyof Arguments>(
  name: Name,
  work: Work,
  values: Arguments[Name],
): void {
  const { count, height, order = 0 } = work;
  const span = PANEL_WIDTH * (order > 400 && count > 128 ? 2 : 1);
  const size = JOB_SIZE + height * span;
  const job = heap.allocate(size);
  for (let i = 0; i < values.length; i++) heap.values[(job >>> 3) + i] = values[i];
  const routine = ROUTINES.indexOf(name);
  for (let start = 0; start < count; start += span) {
    wasm.runTask(routine, job, start, Math.min(count, start + span), job + 8 * JOB_SIZE);
  }
  heap.release(job, size);
}

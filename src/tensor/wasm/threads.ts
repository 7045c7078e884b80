/** Decides how many threads a job gets, and starts the WebAssembly workers once they will pay. */
import { Worker } from 'node:worker_threads';
import { packagePath } from '../../support/paths.js';
import { Board, runRange, type Job } from './board.js';
import { compiled, memory, wasm } from './module.js';
import { store } from './store.js';
import type { WorkerData } from './worker.js';

/** The least work that is worth handing to a thread: some 50 µs. */
const FLOPS_PER_THREAD = { native: 2e6, wasm: 1e6 };
/** A worker has a JavaScript heap of its own, so there are fewer of them. */
const MOST_THREADS = { native: 64, wasm: 16 };
/** Starting a worker costs about this much, so one starts for each such amount of work that could be shared. */
const FLOPS_PER_START = 1e9;

let board: Board | undefined;
let started = 0;
let shareableFlops = 0;

export function threadsFor(kind: 'native' | 'wasm', flops: number, tasks: number): number {
  return Math.max(
    1,
    Math.min(store.threads, MOST_THREADS[kind], tasks, Math.floor(flops / FLOPS_PER_THREAD[kind])),
  );
}

function startWorker({ buffer }: Board): void {
  const workerData: WorkerData = { compiled, memory, buffer };
  started++;
  // A worker that cannot start (no permission, no more threads) leaves its share to the others.
  try {
    // The host's loaders and inspector flags are not for this thread.
    const worker = new Worker(packagePath('dist', 'tensor', 'wasm', 'worker.js'), {
      workerData,
      execArgv: [],
      env: {},
    });
    worker.on('error', () => {}).unref();
  } catch {
    started = Infinity;
  }
}

/** Does a job with the WebAssembly kernels. */
export function runJob(job: Job, flops: number): void {
  if (job.threads > 1) {
    shareableFlops += flops;
    const wanted = Math.min(job.threads - 1, Math.floor(shareableFlops / FLOPS_PER_START));
    while (started < wanted) startWorker((board ??= new Board(wasm, memory)));
    if (board !== undefined) return board.share(job);
  }
  for (let start = 0; start < job.count; start += job.span) runRange(wasm, job, start, 0);
}

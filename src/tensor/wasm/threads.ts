/** Decides how many threads a job gets, and starts the WebAssembly workers once they will pay. */
import { kernelLoader } from '../platform.js';
import { Board, runRange, type Job } from './board.js';
import { compiled, memory, wasm } from './module.js';
import { store } from './store.js';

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

/** Starts workers up to this number, as far as the platform allows. */
function startWorkers(wanted: number): void {
  const loader = kernelLoader.get();
  for (; loader.startWorker && started < wanted; started++) {
    const { buffer } = (board ??= new Board(wasm, memory));
    try {
      loader.startWorker({ compiled, memory, buffer });
    } catch {
      // There is no permission, or no more threads. Those that run do the work.
      started = Infinity;
    }
  }
}

/** Does a job with the WebAssembly kernels. */
export function runJob(job: Job, flops: number): void {
  if (job.threads > 1) {
    shareableFlops += flops;
    startWorkers(Math.min(job.threads - 1, Math.floor(shareableFlops / FLOPS_PER_START)));
    if (board !== undefined) return board.share(job);
  }
  for (let start = 0; start < job.count; start += job.span) runRange(wasm, job, start, 0);
}

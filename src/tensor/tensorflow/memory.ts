import { kernelLoader } from '../platform.js';
import { device } from './device.js';

/** A GPU needs large pieces of work to stay busy. On the CPU, small ones stay nearer to the cache. */
const DEFAULT_MEGABYTES = { gpu: 2048, cpu: 64 };
/** The most numbers that one candidate holds at once, for each run and besides. */
const NUMBERS_PER_RUN = 12;
const NUMBERS_BESIDES = 1000;
/** So that the host's copies of a chunk stay small too. */
const MOST_ROWS = 1 << 18;

/** Halved whenever memory runs out. A GPU's allocator waits seconds before it gives up, so the smaller share is kept. */
let share = 1;

/** The memory budget, in float64 numbers. */
function budget(): number {
  const megabytes =
    kernelLoader.get().tensorflow?.megabytes() ??
    DEFAULT_MEGABYTES[device.binding.isUsingGpuDevice() ? 'gpu' : 'cpu'];
  return (share * megabytes * 2 ** 20) / 8;
}

export function halveBudget(): void {
  share /= 2;
}

/** For a new piece of work, by when other programs may have freed the device. */
export function restoreBudget(): void {
  share = 1;
}

export function rowsInChunk(runs: number): number {
  return Math.min(MOST_ROWS, Math.ceil(budget() / (NUMBERS_PER_RUN * runs + NUMBERS_BESIDES)));
}

/** How many dimensions of the differences between `pairs` pairs of points may be held at once. */
export function dimensionsInBlock(pairs: number): number {
  return Math.ceil(budget() / (2 * Math.max(pairs, 1)));
}

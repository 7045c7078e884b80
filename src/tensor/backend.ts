import { tidy } from './engine/run.js';

/** Where corbo's tfjs graphs run. */
export interface Float64Backend {
  readonly name: 'wasm' | 'tensorflow';
  /**
   * Switches tfjs to this backend, runs `work` (synchronous) in a tidy scope, and restores the host's state, also
   * on a throw. Tensors are freed, except those that `work` returns or keeps. Nests cheaply.
   */
  run<T>(work: () => T): T;
  /**
   * Inside `run`: calls `work` over consecutive chunks of `rows`, each in its own tidy scope, sized to a memory
   * budget given the model's number of runs. When memory runs out it halves the chunk and goes on.
   */
  forEachChunk(rows: number, runs: number, work: (start: number, end: number) => void): void;
}

/** Calls `work` over chunks of at most `size` rows. A chunk that runs out of memory is tried again at half the size. */
export function forEachChunk(
  rows: number,
  size: number,
  isOutOfMemory: (error: unknown) => boolean,
  work: (start: number, end: number) => void,
): void {
  for (let start = 0; start < rows;) {
    const end = Math.min(rows, start + size);
    try {
      tidy(() => void work(start, end));
      start = end;
    } catch (error) {
      if (end - start === 1 || !isOutOfMemory(error)) throw error;
      size = Math.ceil((end - start) / 2);
    }
  }
}

import { forEachChunk, type Float64Backend } from '../backend.js';
import { runOn } from '../engine/run.js';
import { OutOfMemory } from './heap.js';
import { KERNELS } from './kernels/index.js';
import { store } from './store.js';

/** `krige` holds no rows × runs matrix here, so a chunk's size need only keep its columns in the cache. */
const CHUNK_ROWS = 8192;

store.register(KERNELS);

/** The embedded backend: WebAssembly memory and kernels, with native kernels where they were built. */
export function wasmBackend(threads: number): Float64Backend {
  return {
    name: 'wasm',
    run(work) {
      const outer = store.threads;
      store.threads = threads;
      try {
        return runOn(store, work);
      } finally {
        store.threads = outer;
      }
    },
    forEachChunk: (rows, _runs, work) =>
      forEachChunk(rows, CHUNK_ROWS, (error) => error instanceof OutOfMemory, work),
  };
}

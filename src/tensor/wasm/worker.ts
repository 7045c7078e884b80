/** The entry of a thread that helps with WebAssembly kernels. */
import { workerData } from 'node:worker_threads';
import { Board } from './board.js';
import type { Exports } from './module.js';

export interface WorkerData {
  compiled: WebAssembly.Module;
  memory: WebAssembly.Memory;
  buffer: SharedArrayBuffer;
}

const { compiled, memory, buffer } = workerData as WorkerData;
new Board(new WebAssembly.Instance(compiled, { env: { memory } }).exports as Exports, memory, buffer).serve();

/** The entry of a thread that helps with WebAssembly kernels. */
import { workerData } from 'node:worker_threads';
import { Board } from '../../tensor/wasm/board.js';
import type { Exports, WorkerData } from '../../tensor/platform.js';

const { compiled, memory, buffer } = workerData as WorkerData;
new Board(new WebAssembly.Instance(compiled, { env: { memory } }).exports as Exports, memory, buffer).serve();

import { readFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { CorboError, messageOf } from '../../support/errors.js';
import { INITIAL_PAGES, MOST_PAGES, type WasmModule, type WorkerData } from '../../tensor/platform.js';
import { packagePath } from '../paths.js';

function compile(): WebAssembly.Module {
  const path = packagePath('kernels', 'build', 'kernels.wasm');
  try {
    return new WebAssembly.Module(readFileSync(path));
  } catch (cause) {
    throw new CorboError(
      'backend',
      `The kernels in ${path} cannot be loaded (${messageOf(cause)}). ` +
        'In a clone, run "npm run build"; otherwise install corbo again.',
      { cause },
    );
  }
}

/** Shared, so that threads can work on it, and so that it never moves under the native kernels. */
function reserve(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: MOST_PAGES, shared: true });
  } catch (cause) {
    throw new CorboError(
      'backend',
      `WebAssembly cannot reserve its address space (${messageOf(cause)}). It needs about 10 GB of virtual ` +
        'memory, most of it never used: lift the limit with "ulimit -v unlimited".',
      { cause },
    );
  }
}

export function loadWasm(): WasmModule {
  return { compiled: compile(), memory: reserve() };
}

export function startWorker(workerData: WorkerData): void {
  // The main program's loaders and inspector flags are not for this thread.
  const worker = new Worker(packagePath('dist', 'node', 'kernels', 'worker.js'), {
    workerData,
    execArgv: [],
    env: {},
  });
  // A worker that fails to start leaves its share to the others.
  worker.on('error', () => {}).unref();
}

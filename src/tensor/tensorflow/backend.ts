import { CorboError } from '../../support/errors.js';
import { forEachChunk, type Float64Backend } from '../backend.js';
import { runOn } from '../engine/run.js';
import { kernelLoader } from '../platform.js';
import { device, OutOfDeviceMemory } from './device.js';
import { eciKernels } from './kernels/eci.js';
import { elementwiseKernels } from './kernels/elementwise.js';
import { linearAlgebraKernels } from './kernels/linear-algebra.js';
import { normalKernels } from './kernels/normal.js';
import { processKernels } from './kernels/process.js';
import { reductionKernels } from './kernels/reductions.js';
import { shapeKernels } from './kernels/shapes.js';
import { halveBudget, restoreBudget, rowsInChunk } from './memory.js';
import { store } from './store.js';

store.register({
  ...elementwiseKernels,
  ...reductionKernels,
  ...shapeKernels,
  ...linearAlgebraKernels,
  ...processKernels,
  ...normalKernels,
  ...eciKernels,
});

let depth = 0;

function recoversByHalving(error: unknown): boolean {
  if (error instanceof OutOfDeviceMemory) halveBudget();
  return error instanceof OutOfDeviceMemory;
}

const backend: Float64Backend = {
  name: 'tensorflow',
  run(work) {
    depth++;
    try {
      return runOn(store, work);
    } finally {
      if (--depth === 0) {
        device.forgetConstants();
        restoreBudget();
      }
    }
  },
  forEachChunk: (rows, runs, work) => forEachChunk(rows, rowsInChunk(runs), recoversByHalving, work),
};

/** The backend that runs inside TensorFlow. The first call starts it, and fixes its threads for the process. */
export function tensorflowBackend(threads: number): Float64Backend {
  const { tensorflow } = kernelLoader.get();
  if (!tensorflow)
    throw new CorboError('backend', 'The backend "tensorflow" needs Node. Choose the backend "wasm".');
  device.binding ??= tensorflow.load(threads);
  return backend;
}

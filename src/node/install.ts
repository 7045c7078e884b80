/**
 * Makes Node the core's platform. Every entry point imports this module before any of the core.
 * Every command loads it, so it must load neither TensorFlow.js nor the kernels.
 */
import { availableParallelism } from 'node:os';
import { inspect } from 'node:util';
import { studyFiles } from '../study/file.js';
import { runtime } from '../support/platform.js';
import { kernelLoader } from '../tensor/platform.js';
import { loadNative } from './kernels/native.js';
import { loadWasm, startWorker } from './kernels/wasm.js';
import { DiskFile } from './study/disk-file.js';
import { allowedMegabytes, loadBinding, requireBinding } from './tensorflow/load.js';
import { findBinding, mayHaveGpu } from './tensorflow/locate.js';

runtime.provide({
  processors: availableParallelism,
  defer: (callback) => void setImmediate(callback),
  inspect: (value, mostItems = 100) => inspect(value, { maxStringLength: 60, maxArrayLength: mostItems }),
  warn: (message) => process.emitWarning(message),
});

kernelLoader.provide({
  loadWasm,
  loadNative,
  startWorker,
  tensorflow: {
    mayUseGpu: () => mayHaveGpu() && findBinding() !== undefined,
    load: (threads) => loadBinding(requireBinding(), threads),
    megabytes: allowedMegabytes,
  },
});

studyFiles.provide({ open: (name, reader) => new DiskFile(name, reader) });

/**
 * Makes Node the core's host. Every entry point imports this module before any of the core.
 * Every command loads it, so it must not import TensorFlow.js or the kernels.
 */
import { availableParallelism } from 'node:os';
import { inspect } from 'node:util';
import { studyFiles } from '../study/file.js';
import { runtime } from '../support/host.js';
import { DiskFile } from './study/disk-file.js';

runtime.provide({
  processors: availableParallelism,
  defer: (callback) => void setImmediate(callback),
  inspect: (value, mostItems = 100) => inspect(value, { maxStringLength: 60, maxArrayLength: mostItems }),
  warn: (message) => process.emitWarning(message),
});

studyFiles.provide({ open: (name, reader) => new DiskFile(name, reader) });

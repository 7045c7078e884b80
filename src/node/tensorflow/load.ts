/**
 * Loads the native binding of `@tensorflow/tfjs-node-gpu` without the package's JavaScript. That would switch the
 * main program's tfjs backend, and its kernels throw on Node 23 and later.
 */
import { createRequire } from 'node:module';
import { CorboError, messageOf } from '../../support/errors.js';
import type { Binding } from '../../tensor/tensorflow-binding.js';
import { bindingFolder, findBinding } from './locate.js';

/** The binding's path. */
export function requireBinding(): string {
  const path = findBinding();
  if (path !== undefined) return path;
  throw new CorboError(
    'backend',
    `The backend "tensorflow" is not set up: there is no binding in ${bindingFolder()}. ` +
      'Run "corbo gpu setup", or choose the backend "wasm".',
  );
}

/** What TensorFlow must find in the environment as it starts. A user's own choice stands where it can. */
export function startingEnvironment(threads: number): Record<string, string> {
  const { env } = process;
  return {
    // The binding uploads to the last GPU that it sees, while ops run on the first.
    CUDA_VISIBLE_DEVICES: (env.CUDA_VISIBLE_DEVICES ?? '0').split(',')[0],
    // A simulator may need the same GPU.
    TF_FORCE_GPU_ALLOW_GROWTH: env.TF_FORCE_GPU_ALLOW_GROWTH ?? 'true',
    // On the CPU, chunks taken from malloc fragment its heap, which then grows to gigabytes.
    TF_CPU_ALLOCATOR_USE_BFC: env.TF_CPU_ALLOCATOR_USE_BFC ?? 'true',
    // A fit tries matrices that fail to factorise, and each would log a warning.
    TF_CPP_MIN_LOG_LEVEL: env.TF_CPP_MIN_LOG_LEVEL ?? '3',
    // oneDNN has nothing for float64, and announces itself at any log level.
    TF_ENABLE_ONEDNN_OPTS: env.TF_ENABLE_ONEDNN_OPTS ?? '0',
    TF_NUM_INTRAOP_THREADS: env.TF_NUM_INTRAOP_THREADS ?? String(threads),
  };
}

/** Starts TensorFlow. The environment is put back, so that the programs which corbo runs inherit the user's own. */
export function loadBinding(path: string, threads: number): Binding {
  const environment = startingEnvironment(threads);
  const before = Object.keys(environment).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, environment);
  try {
    return createRequire(__filename)(path) as Binding;
  } catch (cause) {
    throw new CorboError(
      'backend',
      `The TensorFlow binding ${path} cannot be loaded (${messageOf(cause)}). ` +
        'If TensorFlow was moved or upgraded, run "corbo gpu setup" again. The backend "wasm" needs no setup.',
      { cause },
    );
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}

/** The megabytes of the device's memory that the user allows, if that is set. */
export function allowedMegabytes(): number | undefined {
  const given = process.env.CORBO_GPU_MEMORY;
  if (!given) return undefined;
  if (Number(given) > 0) return Number(given);
  throw new CorboError(
    'option',
    `CORBO_GPU_MEMORY is ${JSON.stringify(given)}. Give a number of megabytes, such as 4096.`,
  );
}

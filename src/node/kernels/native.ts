/** Finds the optional addon whose kernels use AVX2 or AVX-512 on the same memory as the WebAssembly ones. */
import { existsSync } from 'node:fs';
import { CorboError, messageOf } from '../../support/errors.js';
import type { NativeKernels } from '../../tensor/platform.js';
import { packagePath } from '../paths.js';

interface Addon {
  attach(view: Uint8Array, allowAvx512: boolean): 'avx2' | 'avx512' | undefined;
  run(job: number): void;
}

const BUILD_ADVICE = 'Run "corbo info --build" where there is a C++ compiler.';

export function loadNative(memory: WebAssembly.Memory): NativeKernels {
  const setting = process.env.CORBO_NATIVE || '1';
  if (!['0', '1', 'avx2'].includes(setting)) {
    throw new CorboError(
      'option',
      `CORBO_NATIVE is ${JSON.stringify(setting)}. Use 0 for WebAssembly alone, avx2 to avoid AVX-512, or 1 for the best.`,
    );
  }
  if (setting === '0') return { name: 'wasm', reason: 'CORBO_NATIVE=0 turns the native kernels off.' };
  if (process.arch !== 'x64' || process.platform === 'win32') {
    return { name: 'wasm', reason: 'The native kernels are for x86-64 Linux and macOS.' };
  }
  const path = packagePath('kernels', 'build', `kernels-${process.platform}-${process.arch}.node`);
  if (!existsSync(path)) return { name: 'wasm', reason: `The native kernels are not built. ${BUILD_ADVICE}` };
  try {
    // Not `require`: each copy of corbo has its own memory, and so needs its own instance.
    const loaded = { exports: {} as Addon };
    process.dlopen(loaded, path);
    const name = loaded.exports.attach(new Uint8Array(memory.buffer, 0, 8), setting !== 'avx2');
    return name ? { name, addon: loaded.exports } : { name: 'wasm', reason: 'This processor has no AVX2.' };
  } catch (error) {
    return { name: 'wasm', reason: `The native kernels do not load: ${messageOf(error)}. ${BUILD_ADVICE}` };
  }
}

import { kernelLoader, type KernelsInUse, type NativeKernels } from '../platform.js';
import { memory } from './module.js';

const NONE: NativeKernels = { name: 'wasm', reason: 'The native kernels need Node.' };

let loaded: NativeKernels | undefined;

export function nativeKernels(): NativeKernels {
  return (loaded ??= kernelLoader.get().loadNative?.(memory) ?? NONE);
}

/** The kernels that the `wasm` backend uses for its heavy ops. */
export function kernelsInUse(): KernelsInUse {
  const { name, reason } = nativeKernels();
  return reason === undefined ? { name } : { name, reason };
}

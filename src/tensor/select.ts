import { messageOf } from '../support/errors.js';
import { runtime } from '../support/platform.js';
import type { Float64Backend } from './backend.js';
import { kernelLoader } from './platform.js';
import { tensorflowBackend } from './tensorflow/backend.js';
import { device } from './tensorflow/device.js';
import { wasmBackend } from './wasm/backend.js';

export interface BackendRequest {
  backend: 'auto' | 'wasm' | 'tensorflow';
  threads: number;
  /** A rough size of the work ahead, for `auto`. */
  flops: number;
}

/** About what `wasm` does in the seconds that TensorFlow takes to start. */
const LEAST_FLOPS_FOR_GPU = 5e10;

let hasFailedToLoad = false;

/** TensorFlow, if it is set up and has a GPU. */
function gpuBackend(threads: number): Float64Backend | undefined {
  if (hasFailedToLoad || !kernelLoader.get().tensorflow?.mayUseGpu()) return undefined;
  try {
    const backend = tensorflowBackend(threads);
    return device.binding.isUsingGpuDevice() ? backend : undefined;
  } catch (error) {
    hasFailedToLoad = true;
    runtime.get().warn(`corbo goes on without the GPU. ${messageOf(error)}`);
    return undefined;
  }
}

/** The backend for a piece of work. Cheap to call. */
export function selectBackend({ backend, threads, flops }: BackendRequest): Float64Backend {
  if (backend === 'tensorflow') return tensorflowBackend(threads);
  const gpu = backend === 'auto' && flops >= LEAST_FLOPS_FOR_GPU ? gpuBackend(threads) : undefined;
  return gpu ?? wasmBackend(threads);
}

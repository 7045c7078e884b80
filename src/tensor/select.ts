import type { Float64Backend } from './backend.js';
import { wasmBackend } from './wasm/backend.js';

export interface BackendRequest {
  backend: 'auto' | 'wasm' | 'tensorflow';
  threads: number;
  /** A rough size of the work ahead, for `auto`. */
  flops: number;
}

/** The backend for a piece of work. Cheap to call. */
export function selectBackend({ threads }: BackendRequest): Float64Backend {
  return wasmBackend(threads);
}

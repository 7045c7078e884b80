/** What the backends need from the platform. Only the WebAssembly module is required. */
import { Port } from '../support/platform.js';
import type { Binding } from './tensorflow-binding.js';

export const PAGE_BYTES = 65_536;
/** All that 32-bit addresses reach. */
export const MOST_PAGES = 65_536;
/** Room for the module's tables and the heap's small blocks. A page costs nothing until it is used. */
export const INITIAL_PAGES = 512;

/** The functions that `kernels/wasm/index.ts` exports. They take counts and byte addresses. */
export type Exports = Record<string, (...parameters: number[]) => number>;

/** `kernels.wasm`, and the memory that it imports. */
export interface WasmModule {
  compiled: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

/** What a worker thread needs to serve a `Board`. */
export interface WorkerData extends WasmModule {
  buffer: SharedArrayBuffer;
}

export interface KernelsInUse {
  name: 'wasm' | 'avx2' | 'avx512';
  /** Why it is not the native kernels, and what to do about it. */
  reason?: string;
}

export interface NativeKernels extends KernelsInUse {
  /** Absent if they cannot be used. `job` is an address, with the layout of `wasm/routines.ts`. */
  addon?: { run(job: number): void };
}

export interface TensorFlowLoader {
  /** Whether TensorFlow is set up and could find a GPU. It answers without starting TensorFlow. */
  mayUseGpu(): boolean;
  /** Starts TensorFlow, or throws with the remedy. */
  load(threads: number): Binding;
  /** The user's budget for the device's memory, if there is one. */
  megabytes(): number | undefined;
}

export interface KernelLoader {
  /** Called once, when the tensor layer is imported. */
  loadWasm(): WasmModule;
  /** Called once, at first need, for kernels that work on the same memory. */
  loadNative?(memory: WebAssembly.Memory): NativeKernels;
  /** Starts a thread that helps with WebAssembly jobs. Without it, the calling thread does them alone. */
  startWorker?(data: WorkerData): void;
  tensorflow?: TensorFlowLoader;
}

export const kernelLoader = new Port<KernelLoader>('the kernels');

import { kernelLoader, type Exports } from '../platform.js';

export const { compiled, memory } = kernelLoader.get().loadWasm();
export const wasm = new WebAssembly.Instance(compiled, { env: { memory } }).exports as Exports;

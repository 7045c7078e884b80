import { CorboError } from '../../support/errors.js';
import { kernelLoader, type Exports } from '../platform.js';

/** Raised, here and in `kernels/wasm/index.ts`, whenever the module's exports or their arguments change. */
const INTERFACE_VERSION = 2;

export const { compiled, memory } = kernelLoader.get().loadWasm();
export const wasm = new WebAssembly.Instance(compiled, { env: { memory } }).exports as Exports;

if (wasm.interfaceVersion?.() !== INTERFACE_VERSION) {
  throw new CorboError(
    'backend',
    'kernels.wasm was built from another version of corbo. In a clone, run "npm run build".',
  );
}

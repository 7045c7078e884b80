import { readFileSync } from 'node:fs';
import { CorboError, messageOf } from '../../support/errors.js';
import { packagePath } from '../../support/paths.js';

export const PAGE_BYTES = 65_536;
/** All that 32-bit addresses reach. */
export const MOST_PAGES = 65_536;
/** Room for the module's tables and the heap's small blocks. A page costs nothing until it is used. */
const INITIAL_PAGES = 512;

/** The functions that `kernels/wasm/index.ts` exports. They take counts and byte addresses. */
export type Exports = Record<string, (...parameters: number[]) => number>;

function compile(): WebAssembly.Module {
  const path = packagePath('kernels', 'build', 'kernels.wasm');
  try {
    return new WebAssembly.Module(readFileSync(path));
  } catch (cause) {
    throw new CorboError(
      'backend',
      `The kernels in ${path} cannot be loaded (${messageOf(cause)}). ` +
        'In a clone, run "npm run build"; otherwise install corbo again.',
      { cause },
    );
  }
}

function reserve(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: MOST_PAGES, shared: true });
  } catch (cause) {
    throw new CorboError(
      'backend',
      `WebAssembly cannot reserve its address space (${messageOf(cause)}). It needs about 10 GB of virtual ` +
        'memory, most of it never used: lift the limit with "ulimit -v unlimited".',
      { cause },
    );
  }
}

export const compiled = compile();
/** Shared, so that threads can work on it, and so that it never moves under the native kernels. */
export const memory = reserve();
export const wasm = new WebAssembly.Instance(compiled, { env: { memory } }).exports as Exports;

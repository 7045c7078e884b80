export * from './eci';
export * from './routines';
export * from './normal';
export * from './elementwise';

/** The first address past the module's own tables. */
export function heapStart(): usize {
  return __heap_base;
}

/** As `INTERFACE_VERSION` in `src/tensor/wasm/module.ts`. */
export function interfaceVersion(): i32 {
  return 2;
}

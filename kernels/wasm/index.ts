export * from './eci';
export * from './routines';
export * from './normal';
export * from './elementwise';

/** The first address past the module's own tables. */
export function heapStart(): usize {
  return __heap_base;
}

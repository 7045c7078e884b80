import { runtime } from './platform.js';

/** The threads that large work may use, unless the user says otherwise. */
export function defaultThreads(): number {
  return runtime.get().processors();
}

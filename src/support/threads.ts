import { availableParallelism } from 'node:os';

/** The threads that large work may use, unless the user says otherwise. */
export function defaultThreads(): number {
  return availableParallelism();
}

import { tf } from './tf.js';

/** Runs `work`, and frees every tensor that it made. Unlike `tf.tidy`, it does not walk the result for tensors to keep. */
export function scoped<T>(work: () => T): T {
  let result: T | undefined;
  tf.tidy(() => void (result = work()));
  return result as T;
}

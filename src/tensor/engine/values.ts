import { engine } from './internals.js';
import { checkFilled, DataStore } from './store.js';
import type { Tensor } from '../tf.js';

/**
 * A float64 tensor with a copy of the values. A number has the shape [], and a list [length] unless told.
 * tfjs rounds a plain number to float32 before a backend sees it, so every constant goes through here.
 */
export function constant(values: number | ArrayLike<number>, shape?: readonly number[]): Tensor {
  if (!(engine.backendInstance instanceof DataStore)) {
    throw new Error("A float64 tensor can be made only while a graph runs on one of corbo's backends.");
  }
  const list = typeof values === 'number' ? [values] : values;
  shape ??= typeof values === 'number' ? [] : [list.length];
  checkFilled(shape, list);
  return engine.makeTensor(list as Float64Array, shape, 'float32');
}

/** A copy of a tensor's values. */
export function read(tensor: Tensor): Float64Array {
  const values: ArrayLike<number> = tensor.dataSync();
  return values instanceof Float64Array ? values : Float64Array.from(values);
}

import { DataStore, type Stored } from '../engine/store.js';
import { device, type Handle } from './device.js';
import { fill, Value } from './value.js';

/** Graphs make the same few numbers at every step, and tfjs starts each gradient from ones. Neither needs a transfer. */
function place(values: ArrayLike<number>, shape: readonly number[]): Handle {
  if (values.length === 1) return device.constant(values[0]);
  const areOnes = Array.prototype.every.call(values, (value) => value === 1);
  return areOnes ? fill([...shape], 1).handle : device.upload(values, shape);
}

/** Tensors by their handle. Integers are float64 too, because TensorFlow keeps int32 off the GPU. */
class TensorFlowStore extends DataStore<Handle> {
  protected upload(values: ArrayLike<number>, shape: readonly number[]): Handle {
    return device.scope(() => device.retain(place(values, shape)));
  }

  protected download({ data }: Stored<Handle>): Float64Array {
    return device.scope(() => device.download(new Value(data).cast('float64').handle));
  }

  protected release({ data }: Stored<Handle>): void {
    device.release(data);
  }
}

export const store = new TensorFlowStore('corbo-tensorflow');

import { DataStore, type Stored } from '../engine/store.js';
import { device, type Handle } from './device.js';
import { Value } from './value.js';

/** Tensors by their handle. Integers are float64 too, because TensorFlow keeps int32 off the GPU. */
class TensorFlowStore extends DataStore<Handle> {
  protected upload(values: ArrayLike<number>, shape: readonly number[]): Handle {
    // Graphs and gradients make the same few numbers at every step.
    return device.scope(() =>
      device.retain(values.length === 1 ? device.constant(values[0]) : device.upload(values, shape)),
    );
  }

  protected download({ data }: Stored<Handle>): Float64Array {
    return device.scope(() => device.download(new Value(data).cast('float64').handle));
  }

  protected release({ data }: Stored<Handle>): void {
    device.release(data);
  }
}

export const store = new TensorFlowStore('corbo-tensorflow');

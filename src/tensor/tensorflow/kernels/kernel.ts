/** What every kernel of the `tensorflow` backend is made from. */
import type { Kernel } from '../../engine/store.js';
import type { DataType, TensorInfo } from '../../tf.js';
import { device } from '../device.js';
import { store } from '../store.js';
import { Value } from '../value.js';

export type { Kernels } from '../../engine/store.js';
export type Inputs = Record<string, TensorInfo>;
export type Values = Record<string, Value>;

/** Tensors that were reshaped share one handle, which gets their shape only when an op needs it. */
export function valueOf(tensor: TensorInfo, type: 'float64' | 'bool' = 'float64'): Value {
  return new Value(store.dataOf(tensor)).cast(type).reshape(tensor.shape);
}

/** The widest type among the inputs. */
function commonType(inputs: Inputs): DataType {
  const types = Object.values(inputs).map(({ dtype }) => dtype);
  if (types.length === 0 || types.includes('float32')) return 'float32';
  return types.includes('int32') ? 'int32' : 'bool';
}

/** A kernel that converts its own inputs. Whatever it makes besides its results is freed, also on a throw. */
export function rawKernel<Attrs>(
  compute: (inputs: Inputs, attrs: Attrs) => Value | Value[],
  typeOf: (inputs: Inputs, attrs: Attrs) => DataType = commonType,
): Kernel {
  return (inputs: Inputs, attrs: Attrs) =>
    device.scope(() => {
      const results = compute(inputs, attrs);
      const dtype = typeOf(inputs, attrs);
      const keep = ({ handle }: Value): TensorInfo => store.adopt(device.retain(handle), handle.shape, dtype);
      return Array.isArray(results) ? results.map(keep) : keep(results);
    });
}

/** A kernel whose inputs are all numbers. A list of inputs arrives with its indices for names. */
export function kernel<Attrs>(
  compute: (inputs: Values, attrs: Attrs) => Value | Value[],
  dtype?: DataType,
): Kernel {
  return rawKernel(
    (inputs, attrs: Attrs) => {
      const values: Values = {};
      for (const name in inputs) values[name] = valueOf(inputs[name]);
      return compute(values, attrs);
    },
    dtype && (() => dtype),
  );
}

/** What every kernel of the `wasm` backend is made from. */
import type { Stored } from '../../engine/store.js';
import { tf, type DataType, type TensorInfo } from '../../tf.js';
import { heap } from '../heap.js';
import { wasm } from '../module.js';
import { store } from '../store.js';

export type { Kernels } from '../../engine/store.js';
export type Inputs = Record<string, TensorInfo>;

export const sizeOf = (shape: number[]): number => tf.util.sizeFromShape(shape);

/** The byte address of a tensor's values. */
export const addressOf = (tensor: TensorInfo): number => store.dataOf(tensor);

/** Where a tensor's values start in `heap.values`. */
export const startOf = (tensor: TensorInfo): number => store.dataOf(tensor) >>> 3;

/** A new tensor, which holds anything until the kernel fills it. */
export function output(shape: number[], dtype: DataType = 'float32'): TensorInfo {
  return store.adopt(heap.allocate(sizeOf(shape)), shape, dtype);
}

export function discard(tensor: TensorInfo): void {
  store.disposeData(tensor.dataId);
}

export function fill(tensor: TensorInfo, value: number): TensorInfo {
  wasm.fill((tensor.dataId as Stored<number>).size, value, addressOf(tensor));
  return tensor;
}

/** Calls `name(count, ...inputs, ...outputs)` of the WebAssembly module. `cost` is in flops for each element. */
export function mapElements(
  name: string,
  inputs: TensorInfo[],
  outputCount: number,
  cost: number,
): TensorInfo[] {
  void cost;
  const { shape } = inputs[0];
  const outputs = Array.from({ length: outputCount }, () => output(shape));
  wasm[name](sizeOf(shape), ...inputs.map(addressOf), ...outputs.map(addressOf));
  return outputs;
}

/** What every kernel of the `wasm` backend is made from. */
import { sizeOf } from '../../engine/store.js';
import type { Exports } from '../../platform.js';
import type { DataType, TensorInfo } from '../../tf.js';
import { wasm } from '../module.js';
import { store } from '../store.js';
import { runJob, threadsFor } from '../threads.js';

export { sizeOf, type Kernels } from '../../engine/store.js';
export type Inputs = Record<string, TensorInfo>;

const ELEMENTS_PER_TASK = 128;

/** The byte address of a tensor's values. */
export const addressOf = (tensor: TensorInfo): number => store.dataOf(tensor);

/** Where a tensor's values start in `heap.values`. */
export const startOf = (tensor: TensorInfo): number => store.dataOf(tensor) >>> 3;

/** A new tensor, whose values are arbitrary until the kernel fills it. */
export function output(shape: number[], dtype: DataType = 'float32'): TensorInfo {
  return store.allocate(shape, dtype);
}

/**
 * Whatever reads or writes a tensor's values goes through here, because a replayed graph repeats the actions without
 * their kernels. An action makes no tensor, and takes `heap.values` anew each time.
 */
export function perform(action: () => void): void {
  store.perform(action);
}

/** Performs a function of the WebAssembly module. */
export function call(loop: Exports[string], ...parameters: number[]): void {
  store.perform(loop.bind(undefined, ...parameters));
}

export function discard(tensor: TensorInfo): void {
  store.disposeData(tensor.dataId);
}

export function fill(tensor: TensorInfo, value: number): TensorInfo {
  call(wasm.fill, sizeOf(tensor.shape), value, addressOf(tensor));
  return tensor;
}

/** Calls `name(count, ...inputs, ...outputs)` of the WebAssembly module. `cost` is in flops for each element. */
export function mapElements(
  name: string,
  inputs: TensorInfo[],
  outputCount: number,
  cost: number,
): TensorInfo[] {
  const { shape } = inputs[0];
  const count = sizeOf(shape);
  const outputs: TensorInfo[] = [];
  while (outputs.length < outputCount) outputs.push(output(shape));
  const parameters = inputs.concat(outputs).map(addressOf);
  const threads = threadsFor('wasm', count * cost, Math.ceil(count / ELEMENTS_PER_TASK));
  if (threads === 1) call(wasm[name], count, ...parameters);
  else perform(() => runJob({ name, count, span: ELEMENTS_PER_TASK, threads, parameters }, count * cost));
  return outputs;
}

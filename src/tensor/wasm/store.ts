import { checkFilled, DataStore, sizeOf, type Kernel, type Stored, type Trace } from '../engine/store.js';
import type { DataType, TensorInfo } from '../tf.js';
import { heap } from './heap.js';

/** Below this, a loop copies faster than a call does. */
const FEW = 32;

function copyTo(address: number, source: ArrayLike<number>): void {
  const { values } = heap;
  const start = address >>> 3;
  if (source.length > FEW) values.set(source, start);
  else for (let i = 0; i < source.length; i++) values[start + i] = source[i];
}

/** Tensors by their address in WebAssembly memory. Booleans and integers are float64 too, so kernels are shared. */
class WasmStore extends DataStore<number> {
  /** The most threads that the current run may use. */
  threads = 1;

  /** What the running kernel has allocated. */
  private readonly fresh: TensorInfo[] = [];
  /** Where the running kernel's arithmetic is noted, if it is to be repeated. */
  private trace: Trace | undefined = undefined;

  /** A new tensor, whose values are arbitrary until the kernel fills it. */
  allocate(shape: number[], dtype: DataType): TensorInfo {
    const tensor = this.adopt(heap.allocate(sizeOf(shape)), shape, dtype);
    this.fresh.push(tensor);
    this.trace?.held.push(this.share(tensor));
    return tensor;
  }

  perform(action: () => void): void {
    const { trace } = this;
    trace?.actions.push(action);
    // What this action performs in turn is repeated with it.
    this.trace = undefined;
    action();
    this.trace = trace;
  }

  /** A kernel that runs out of memory halfway would otherwise leak its first outputs. */
  override compute(kernel: Kernel, inputs: object, attrs?: object, trace?: Trace): TensorInfo | TensorInfo[] {
    const { fresh } = this;
    this.trace = trace;
    try {
      return kernel(inputs, attrs);
    } catch (error) {
      for (const { dataId } of fresh) this.disposeData(dataId, true);
      throw error;
    } finally {
      this.trace = undefined;
      while (fresh.length > 0) fresh.pop();
    }
  }

  override overwrite(tensor: TensorInfo, values: ArrayLike<number>): void {
    checkFilled(tensor.shape, values);
    copyTo(this.dataOf(tensor), values);
  }

  protected upload(source: ArrayLike<number>): number {
    const address = heap.allocate(source.length);
    copyTo(address, source);
    return address;
  }

  protected download({ data, size }: Stored<number>): Float64Array {
    const { values } = heap;
    const start = data >>> 3;
    if (size > FEW) return values.slice(start, start + size);
    const copy = new Float64Array(size);
    for (let i = 0; i < size; i++) copy[i] = values[start + i];
    return copy;
  }

  protected release({ data, size }: Stored<number>): void {
    heap.release(data, size);
  }
}

export const store = new WasmStore('corbo-wasm');

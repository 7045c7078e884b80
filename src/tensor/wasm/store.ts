import { DataStore, sizeOf, type Kernel, type Stored } from '../engine/store.js';
import type { DataType, TensorInfo } from '../tf.js';
import { heap } from './heap.js';

/** Below this, a loop copies faster than a call does. */
const FEW = 32;

/** Tensors by their address in WebAssembly memory. Booleans and integers are float64 too, so kernels are shared. */
class WasmStore extends DataStore<number> {
  /** The most threads that the current run may use. */
  threads = 1;

  /** What the running kernel has allocated. */
  private readonly fresh: TensorInfo[] = [];

  /** A new tensor, whose values are arbitrary until the kernel fills it. */
  allocate(shape: number[], dtype: DataType): TensorInfo {
    const tensor = this.adopt(heap.allocate(sizeOf(shape)), shape, dtype);
    this.fresh.push(tensor);
    return tensor;
  }

  /** A kernel that runs out of memory halfway would otherwise leak its first outputs. */
  override compute(kernel: Kernel, inputs: object, attrs?: object): TensorInfo | TensorInfo[] {
    const { fresh } = this;
    try {
      return kernel(inputs, attrs);
    } catch (error) {
      for (const { dataId } of fresh) this.disposeData(dataId, true);
      throw error;
    } finally {
      while (fresh.length > 0) fresh.pop();
    }
  }

  protected upload(source: ArrayLike<number>): number {
    const address = heap.allocate(source.length);
    const { values } = heap;
    const start = address >>> 3;
    if (source.length > FEW) values.set(source, start);
    else for (let i = 0; i < source.length; i++) values[start + i] = source[i];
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

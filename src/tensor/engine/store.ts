import { CorboError } from '../../support/errors.js';
import { tf, type DataType, type TensorInfo } from '../tf.js';
import { engine, type DataRecord } from './internals.js';

/**
 * Computes one op, and issues no other through tfjs. tfjs types neither the inputs nor the attributes by the op's
 * name, so each kernel does.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Kernel = (inputs: any, attrs: any) => TensorInfo | TensorInfo[];
export type Kernels = Record<string, Kernel>;

/** The arithmetic of some kernels. Doing it again on the same memory gives their results for new values. */
export interface Trace {
  readonly actions: (() => void)[];
  /** A reference to each tensor that the kernels allocated, so that no other takes its place. */
  readonly held: TensorInfo[];
}

export function sizeOf(shape: readonly number[]): number {
  let size = 1;
  for (let axis = 0; axis < shape.length; axis++) size *= shape[axis];
  return size;
}

export function checkFilled(shape: readonly number[], { length }: ArrayLike<number>): void {
  if (sizeOf(shape) !== length)
    throw new Error(`${length} values do not fill the shape [${shape.join(', ')}].`);
}

/** What a tensor's `dataId` points to. Reshaped tensors share one. */
export class Stored<Data> {
  references = 1;
  record: DataRecord | undefined = undefined;

  constructor(
    readonly owner: object,
    readonly data: Data,
    readonly size: number,
    readonly dtype: DataType,
  ) {}
}

/** A tfjs backend that holds float64 under the label `float32`. `Data` locates one tensor's values. */
export abstract class DataStore<Data> extends tf.KernelBackend {
  readonly kernels = new Map<string, Kernel>();
  private count = 0;
  private readonly hostCopies = new Map<object, Stored<Data>>();

  /** @param backendName what `tf.getBackend()` says during a run. */
  constructor(readonly backendName: string) {
    super();
  }

  protected abstract upload(values: ArrayLike<number>, shape: readonly number[], dtype: DataType): Data;
  /** A copy of the values. */
  protected abstract download(stored: Stored<Data>): Float64Array | Int32Array | Uint8Array;
  protected abstract release(stored: Stored<Data>): void;

  register(kernels: Kernels): void {
    for (const [name, kernel] of Object.entries(kernels)) this.kernels.set(name, kernel);
  }

  /** Replaces a tensor's values in place. Only a store that has this fills a `Trace`. */
  overwrite?(tensor: TensorInfo, values: ArrayLike<number>): void;

  compute(kernel: Kernel, inputs: object, attrs?: object, trace?: Trace): TensorInfo | TensorInfo[];
  compute(kernel: Kernel, inputs: object, attrs?: object): TensorInfo | TensorInfo[] {
    return kernel(inputs, attrs);
  }

  /** Takes ownership of data, as a kernel's output. */
  adopt(data: Data, shape: number[], dtype: DataType = 'float32'): TensorInfo {
    this.count++;
    return { dataId: new Stored(this, data, sizeOf(shape), dtype), shape, dtype };
  }

  /** The same data under another shape, as a kernel's output. */
  share(tensor: TensorInfo, shape: number[] = tensor.shape): TensorInfo {
    const stored = this.storedOf(tensor);
    stored.references++;
    return { dataId: stored, shape, dtype: tensor.dtype };
  }

  dataOf(tensor: TensorInfo): Data {
    return this.storedOf(tensor).data;
  }

  /** tfjs would move another backend's tensor here and leave the host without it, so it is copied instead. */
  private storedOf(tensor: TensorInfo): Stored<Data> {
    const stored = tensor.dataId as Stored<Data>;
    if (stored.owner === this && stored.references > 0) return stored;
    let copy = this.hostCopies.get(stored);
    if (copy === undefined) {
      const values = this.holderOf(stored).readSync(stored);
      copy = this.write(values, tensor.shape, tensor.dtype);
      this.hostCopies.set(stored, copy);
    }
    return copy;
  }

  private holderOf(dataId: object): tf.KernelBackend {
    const holder = engine.state.tensorInfo.get(dataId)?.backend;
    if (holder === undefined) throw new Error('Tensor is disposed.');
    return holder;
  }

  releaseHostCopies(): void {
    if (this.hostCopies.size === 0) return;
    for (const copy of this.hostCopies.values()) this.disposeData(copy);
    this.hostCopies.clear();
  }

  override write(values: tf.backend_util.BackendValues, shape: number[], dtype: DataType): Stored<Data> {
    if (dtype === 'string' || dtype === 'complex64') {
      throw new CorboError('backend', `corbo's backends hold no ${dtype} tensors. Use numbers.`);
    }
    const data = this.upload(values as ArrayLike<number>, shape, dtype);
    return this.adopt(data, shape, dtype).dataId as Stored<Data>;
  }

  override readSync(dataId: object): tf.backend_util.BackendValues {
    const stored = dataId as Stored<Data>;
    const values = this.download(stored);
    if (stored.dtype === 'int32') return Int32Array.from(values);
    if (stored.dtype === 'bool') return Uint8Array.from(values);
    return values as unknown as Float32Array;
  }

  override async read(dataId: object): Promise<tf.backend_util.BackendValues> {
    return this.readSync(dataId);
  }

  override incRef(dataId: object): void {
    const stored = dataId as Stored<Data>;
    if (stored.owner === this) stored.references++;
    else this.holderOf(dataId).incRef(dataId);
  }

  override refCount(dataId: object): number {
    return (dataId as Stored<Data>).references;
  }

  override disposeData(dataId: object, force = false): boolean {
    const stored = dataId as Stored<Data>;
    if (stored.references === 0) return true;
    stored.references = force ? 0 : stored.references - 1;
    if (stored.references > 0) return false;
    this.count--;
    this.release(stored);
    return true;
  }

  override numDataIds(): number {
    return this.count;
  }

  override memory(): { unreliable: boolean } {
    return { unreliable: false };
  }

  /** tfjs knows no higher precision, and picks only its default epsilon by this. */
  override floatPrecision(): 32 {
    return 32;
  }
}

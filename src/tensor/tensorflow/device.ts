/** TensorFlow's device: its handles, which are freed by hand, and all traffic to and from it. */
import { CorboError, messageOf } from '../../support/errors.js';
import { AttributeKind, DataType, type Attribute, type Binding, type Output } from '../tensorflow-binding.js';
import type { GpuOp } from './gpu-ops.js';

/** A tensor inside TensorFlow. */
export interface Handle extends Output {
  references: number;
}

export class OutOfDeviceMemory extends CorboError {
  constructor(cause: unknown) {
    super(
      'backend',
      'TensorFlow\'s device has run out of memory. Close other programs that use it, or choose the backend "wasm".',
      { cause },
    );
  }
}

/** Status 8 is RESOURCE_EXHAUSTED. A copy to a full GPU reports its missing destination instead. */
const OUT_OF_MEMORY = /^Invalid TF_Status: 8\b|Dst tensor is not initialized/;
const MOST_CONSTANTS = 512;

export const intAttribute = (name: string, value: number): Attribute => ({
  name,
  type: AttributeKind.int,
  value,
});
export const boolAttribute = (name: string, value: boolean): Attribute => ({
  name,
  type: AttributeKind.bool,
  value,
});
export const typeAttribute = (name: string, value: number): Attribute => ({
  name,
  type: AttributeKind.type,
  value,
});

const TO_FLOAT64 = [typeAttribute('type', DataType.float64)];
const TO_FLOAT32 = [typeAttribute('type', DataType.float32)];

class Device {
  /** Set once TensorFlow has started. */
  binding!: Binding;
  /** Since the process began. Shapes and axes stay on the host, and are not counted. */
  readonly traffic = { uploads: 0, downloads: 0, ops: 0 };
  /** Each entry is a reference, given up when its scope ends. */
  private readonly scoped: Handle[] = [];
  /** The least recently used comes first. */
  private readonly constants = new Map<unknown, Handle>();

  /** Frees the handles that `work` makes, also on a throw, except those that it retains. */
  scope<T>(work: () => T): T {
    const depth = this.scoped.length;
    try {
      return work();
    } finally {
      while (this.scoped.length > depth) this.release(this.scoped.pop()!);
    }
  }

  retain(handle: Handle): Handle {
    handle.references++;
    return handle;
  }

  release(handle: Handle): void {
    if (--handle.references === 0) this.binding.deleteTensor(handle.id);
  }

  /** Hands a reference over to the current scope. */
  track(handle: Handle): Handle {
    this.scoped.push(handle);
    return handle;
  }

  /** TensorFlow infers the attributes that follow from the inputs' types, unless the op takes a list. */
  execute(op: GpuOp, inputs: Handle[], attributes: readonly Attribute[] = [], outputCount = 1): Handle[] {
    this.traffic.ops++;
    const ids = inputs.map(({ id }) => id);
    const outputs = reportingMemory(() => this.binding.executeOp(op, attributes, ids, outputCount));
    return outputs.map(({ id, shape, dtype }) => this.track({ id, shape, dtype, references: 1 }));
  }

  /** An op's sizes or axes. The binding leaves int32 on the host, which is where GPU kernels read them. */
  integers(
    values: number | readonly number[],
    shape = typeof values === 'number' ? [] : [values.length],
  ): Handle {
    return this.create(
      Int32Array.from(typeof values === 'number' ? [values] : values),
      shape,
      DataType.int32,
    );
  }

  /** The binding knows no float64, and moves float32 to the GPU. So each number travels as two of those. */
  upload(values: ArrayLike<number>, shape: readonly number[]): Handle {
    this.traffic.uploads++;
    // A copy, because on the CPU TensorFlow may go on reading the array that it was given.
    const halves = new Float32Array(new Float64Array(values).buffer);
    return this.execute('Bitcast', [this.create(halves, [...shape, 2], DataType.float32)], TO_FLOAT64)[0];
  }

  download(handle: Handle): Float64Array {
    this.traffic.downloads++;
    const [halves] = this.execute('Bitcast', [handle], TO_FLOAT32);
    return new Float64Array(this.binding.tensorDataSync(halves.id).buffer);
  }

  /** A number, or a table that never changes and is known by its identity. It is uploaded once for many uses. */
  constant(values: number | readonly number[], shape: readonly number[] = []): Handle {
    const key = Object.is(values, -0) ? '-0' : values;
    const handle =
      this.constants.get(key) ??
      this.retain(this.upload(typeof values === 'number' ? [values] : values, shape));
    this.constants.delete(key);
    this.constants.set(key, handle);
    if (this.constants.size > MOST_CONSTANTS) {
      const [[staleKey, stale]] = this.constants;
      this.constants.delete(staleKey);
      this.release(stale);
    }
    return this.track(this.retain(handle));
  }

  forgetConstants(): void {
    for (const handle of this.constants.values()) this.release(handle);
    this.constants.clear();
  }

  private create(values: Float32Array | Int32Array, shape: number[], dtype: number): Handle {
    const id = reportingMemory(() => this.binding.createTensor(shape, dtype, values));
    return this.track({ id, shape, dtype, references: 1 });
  }
}

function reportingMemory<T>(allocate: () => T): T {
  try {
    return allocate();
  } catch (error) {
    throw OUT_OF_MEMORY.test(messageOf(error)) ? new OutOfDeviceMemory(error) : error;
  }
}

export const device = new Device();

/** The notation in which this backend's kernels are written. Each call issues at most one TensorFlow op. */
import { tf } from '../tf.js';
import { DataType, type Attribute } from '../tensorflow-binding.js';
import { boolAttribute, device, intAttribute, typeAttribute, type Handle } from './device.js';
import type { GpuOp } from './gpu-ops.js';

export type Operand = Value | number;

/** A tensor on the device, valid until the current scope ends. It holds float64, or the result of a comparison. */
export class Value {
  constructor(readonly handle: Handle) {}

  get shape(): number[] {
    return this.handle.shape;
  }

  get size(): number {
    return tf.util.sizeFromShape(this.shape);
  }

  map(name: GpuOp): Value {
    return op(name, [this]);
  }
  add(other: Operand): Value {
    return op('AddV2', [this, other]);
  }
  sub(other: Operand): Value {
    return op('Sub', [this, other]);
  }
  mul(other: Operand): Value {
    return op('Mul', [this, other]);
  }
  div(other: Operand): Value {
    return op('RealDiv', [this, other]);
  }
  atLeast(other: Operand): Value {
    return op('Maximum', [this, other]);
  }
  atMost(other: Operand): Value {
    return op('Minimum', [this, other]);
  }
  above(other: Operand): Value {
    return op('Greater', [this, other]);
  }
  below(other: Operand): Value {
    return op('Less', [this, other]);
  }
  and(other: Value): Value {
    return op('LogicalAnd', [this, other]);
  }
  or(other: Value): Value {
    return op('LogicalOr', [this, other]);
  }

  /** Of a condition: `then` where it holds, and `otherwise` elsewhere. */
  choose(then: Operand, otherwise: Operand): Value {
    return op('SelectV2', [this, then, otherwise]);
  }

  cast(type: keyof typeof DataType): Value {
    if (this.handle.dtype === DataType[type]) return this;
    return op('Cast', [this], [typeAttribute('DstT', DataType[type])]);
  }

  reshape(shape: number[]): Value {
    return tf.util.arraysEqual(shape, this.shape) ? this : op('Reshape', [this, integers(shape)]);
  }

  reduce(name: GpuOp, axes: number[], keepDims = false): Value {
    return op(name, [this, integers(axes)], [boolAttribute('keep_dims', keepDims)]);
  }

  sum(axis: number): Value {
    return this.reduce('Sum', [axis]);
  }

  transpose(order = [1, 0]): Value {
    return op('Transpose', [this, integers(order)]);
  }

  /** The entries from `start` up to `end` along one axis. */
  part(axis: number, start: number, end: number): Value {
    if (end - start === this.shape[axis]) return this;
    const begin = this.shape.map((_, i) => (i === axis ? start : 0));
    return op('Slice', [this, integers(begin), integers(this.shape.with(axis, end - start))]);
  }

  unstack(axis = 0): Value[] {
    const count = this.shape[axis];
    const attributes = [intAttribute('num', count), intAttribute('axis', axis)];
    return device.execute('Unpack', [this.handle], attributes, count).map((handle) => new Value(handle));
  }

  matMul(other: Value, transposeThis = false, transposeOther = false): Value {
    const attributes = [
      boolAttribute('transpose_a', transposeThis),
      boolAttribute('transpose_b', transposeOther),
    ];
    return op('MatMul', [this, other], attributes);
  }
}

export function op(name: GpuOp, operands: Operand[], attributes?: Attribute[]): Value {
  const inputs = operands.map((given) => (typeof given === 'number' ? device.constant(given) : given.handle));
  return new Value(device.execute(name, inputs, attributes)[0]);
}

export function integers(values: number | readonly number[], shape?: number[]): Value {
  return new Value(device.integers(values, shape));
}

/** A number, or an array that lasts as long as its module. */
export function fixed(values: number | readonly number[], shape?: number[]): Value {
  return new Value(device.constant(values, shape));
}

export function fill(shape: number[], value: number): Value {
  return op('Fill', [integers(shape), value]);
}

const listOf = (parts: Value[]): Attribute[] => [
  intAttribute('N', parts.length),
  typeAttribute('T', DataType.float64),
];

export function concat(parts: Value[], axis: number): Value {
  if (parts.length === 1) return parts[0];
  return op(
    'ConcatV2',
    [...parts, integers(axis)],
    [...listOf(parts), typeAttribute('Tidx', DataType.int32)],
  );
}

export function stack(parts: Value[], axis = 0): Value {
  return op('Pack', parts, [...listOf(parts), intAttribute('axis', axis)]);
}

/** Frees at once what `work` makes on the way to its results. */
export function freeing(work: () => Value[]): Value[] {
  const results = device.scope(() => work().map(({ handle }) => device.retain(handle)));
  return results.map((handle) => new Value(device.track(handle)));
}

import { tf, type DataType, type TensorInfo } from '../../tf.js';
import { heap } from '../heap.js';
import { wasm } from '../module.js';
import { store } from '../store.js';
import {
  addressOf,
  call,
  discard,
  fill,
  output,
  perform,
  sizeOf,
  startOf,
  type Inputs,
  type Kernels,
} from './kernel.js';
import { forEachMatrix, stepsOf } from './strides.js';

const TRUNCATE = 'Truncate';
const IS_NON_ZERO = 'IsNonZero';

// Both lists are in the order of the enums in kernels/wasm/elementwise.ts.
// prettier-ignore
const UNARY: string[] = [
  tf.Neg, tf.Abs, tf.Sign, tf.Square, tf.Sqrt, tf.Rsqrt, tf.Reciprocal, tf.Exp, tf.Expm1, tf.Log, tf.Log1p,
  tf.Sin, tf.Cos, tf.Tan, tf.Asin, tf.Acos, tf.Atan, tf.Sinh, tf.Cosh, tf.Tanh, tf.Asinh, tf.Acosh, tf.Atanh,
  tf.Sigmoid, tf.Softplus, tf.Relu, tf.Floor, tf.Ceil, tf.Round, TRUNCATE,
  tf.IsNan, tf.IsInf, tf.IsFinite, tf.LogicalNot, IS_NON_ZERO,
];
// prettier-ignore
const BINARY: string[] = [
  tf.Add, tf.Sub, tf.Multiply, tf.RealDiv, tf.Maximum, tf.Minimum, tf.SquaredDifference, tf.Pow, tf.FloorDiv,
  tf.Equal, tf.NotEqual, tf.Less, tf.LessEqual, tf.Greater, tf.GreaterEqual, tf.LogicalAnd, tf.LogicalOr, tf.Step,
];

const KEEPS_INTEGERS: string[] = [tf.Neg, tf.Abs, tf.Sign, tf.Square, tf.Relu];

/** `dtype` is that of the result, if it is not that of the input. */
function unary(name: string, dtype?: DataType): (inputs: Inputs) => TensorInfo {
  const op = UNARY.indexOf(name);
  return ({ x }) => {
    const out = output(x.shape, dtype ?? x.dtype);
    call(wasm.unary, op, sizeOf(x.shape), addressOf(x), addressOf(out));
    return out;
  };
}

/** Whether `part` broadcasts to `whole` and leaves it as it is. */
function fitsIn(part: number[], whole: number[]): boolean {
  const lead = whole.length - part.length;
  for (let axis = 0; axis < part.length; axis++) {
    if (part[axis] !== 1 && part[axis] !== whole[lead + axis]) return false;
  }
  return lead >= 0;
}

function broadcastShape(a: number[], b: number[]): number[] {
  return fitsIn(b, a) ? a : fitsIn(a, b) ? b : tf.backend_util.assertAndGetBroadcastShape(a, b);
}

function binary(name: string, dtype?: DataType): (inputs: Inputs) => TensorInfo {
  const op = BINARY.indexOf(name);
  return ({ a, b }) => {
    const shape = broadcastShape(a.shape, b.shape);
    const out = output(shape, dtype ?? a.dtype);
    const size = sizeOf(shape);
    const aSize = sizeOf(a.shape);
    const bSize = sizeOf(b.shape);
    if ((aSize === size || aSize === 1) && (bSize === size || bSize === 1)) {
      const aStep = aSize === 1 ? 0 : 8;
      const bStep = bSize === 1 ? 0 : 8;
      call(wasm.binary, op, 1, size, addressOf(a), 0, aStep, addressOf(b), 0, bStep, addressOf(out));
    } else broadcast(op, a, b, out);
    return out;
  };
}

function broadcast(op: number, a: TensorInfo, b: TensorInfo, out: TensorInfo): void {
  const aSteps = stepsOf(a.shape, out.shape.length);
  const bSteps = stepsOf(b.shape, out.shape.length);
  let target = addressOf(out);
  forEachMatrix(out.shape, aSteps, bSteps, (rows, columns, aAt, aRow, aColumn, bAt, bRow, bColumn) => {
    const left = addressOf(a) + 8 * aAt;
    const right = addressOf(b) + 8 * bAt;
    call(wasm.binary, op, rows, columns, left, 8 * aRow, 8 * aColumn, right, 8 * bRow, 8 * bColumn, target);
    target += 8 * rows * columns;
  });
}

/** Adds a tensor of the same size in place, for a kernel that is still forming `sum`. */
export function addTo(sum: TensorInfo, term: TensorInfo): void {
  const at = addressOf(sum);
  call(wasm.binary, BINARY.indexOf(tf.Add), 1, sizeOf(sum.shape), at, 0, 8, addressOf(term), 0, 8, at);
}

const add = binary(tf.Add);
const step = binary(tf.Step);
const toInteger = unary(TRUNCATE, 'int32');
const toBoolean = unary(IS_NON_ZERO, 'bool');

function cast({ x }: Inputs, { dtype }: tf.CastAttrs): TensorInfo {
  if (dtype === x.dtype) return store.share(x);
  if (dtype === 'int32') return toInteger({ x });
  if (dtype === 'bool') return toBoolean({ x });
  const out = output(x.shape, dtype);
  call(wasm.copy, sizeOf(x.shape), addressOf(x), addressOf(out));
  return out;
}

function sequence(count: number, dtype: DataType, valueAt: (index: number) => number): TensorInfo {
  const out = output([count], dtype);
  const start = startOf(out);
  perform(() => {
    for (let i = 0; i < count; i++) heap.values[start + i] = valueAt(i);
  });
  return out;
}

export const elementwiseKernels: Kernels = {
  ...Object.fromEntries(
    UNARY.map((name, op) => {
      const isTest = op >= UNARY.indexOf(tf.IsNan);
      return [name, unary(name, isTest ? 'bool' : KEEPS_INTEGERS.includes(name) ? undefined : 'float32')];
    }),
  ),
  ...Object.fromEntries(
    BINARY.map((name, op) => [name, binary(name, op >= BINARY.indexOf(tf.Equal) ? 'bool' : undefined)]),
  ),
  [tf.Cast]: cast,
  [tf.Step]: ({ x }: Inputs, { alpha }: tf.StepAttrs) => {
    const otherwise = fill(output([]), alpha);
    const out = step({ a: x, b: otherwise });
    discard(otherwise);
    return out;
  },
  [tf.AddN]: ([first, ...rest]: TensorInfo[]) =>
    rest.length === 0
      ? store.share(first)
      : rest.reduce((sum, term, index) => {
          const next = add({ a: sum, b: term });
          if (index > 0) discard(sum);
          return next;
        }, first),
  [tf.Select]: ({ condition, t, e }: Inputs) => {
    const out = output(t.shape, tf.upcastType(t.dtype, e.dtype));
    call(wasm.choose, sizeOf(t.shape), addressOf(condition), addressOf(t), addressOf(e), addressOf(out));
    return out;
  },
  [tf.ClipByValue]: ({ x }: Inputs, { clipValueMin, clipValueMax }: tf.ClipByValueAttrs) => {
    const out = output(x.shape, x.dtype);
    call(wasm.clip, sizeOf(x.shape), addressOf(x), clipValueMin, clipValueMax, addressOf(out));
    return out;
  },
  [tf.Fill]: (_, { shape, value, dtype }: tf.FillAttrs) => fill(output(shape, dtype), Number(value)),
  [tf.ZerosLike]: ({ x }: Inputs) => fill(output(x.shape, x.dtype), 0),
  [tf.OnesLike]: ({ x }: Inputs) => fill(output(x.shape, x.dtype), 1),
  [tf.Range]: (_, { start, stop, step: by, dtype }: tf.RangeAttrs) => {
    // As tfjs has it, the default step counts down when it must.
    const stride = stop < start && by === 1 ? -1 : by;
    return sequence(Math.max(0, Math.ceil((stop - start) / stride)), dtype, (i) => start + i * stride);
  },
  [tf.LinSpace]: (_, { start, stop, num }: tf.LinSpaceAttrs) =>
    sequence(num, 'float32', (i) =>
      i > 0 && i === num - 1 ? stop : start + (i * (stop - start)) / (num - 1 || 1),
    ),
};

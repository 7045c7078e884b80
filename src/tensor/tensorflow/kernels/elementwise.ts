import type { Kernel } from '../../engine/store.js';
import { tf } from '../../tf.js';
import { boolAttribute } from '../device.js';
import type { GpuOp } from '../gpu-ops.js';
import { concat, fill, fixed, integers, op, type Value } from '../value.js';
import { kernel, rawKernel, valueOf, type Kernels } from './kernel.js';

const unary = (name: GpuOp): Kernel => kernel(({ x }) => x.map(name));
const real = (name: GpuOp): Kernel => kernel(({ x }) => x.map(name), 'float32');
const test = (name: GpuOp): Kernel => kernel(({ x }) => x.map(name), 'bool');
const binary = (name: GpuOp): Kernel => kernel(({ a, b }) => op(name, [a, b]));
const comparison = (name: GpuOp): Kernel => kernel(({ a, b }) => op(name, [a, b]), 'bool');
const logical = (name: GpuOp): Kernel =>
  rawKernel(
    (inputs) =>
      op(
        name,
        Object.values(inputs).map((input) => valueOf(input, 'bool')),
      ),
    () => 'bool',
  );

function truncate(x: Value): Value {
  return x.below(0).choose(x.map('Ceil'), x.map('Floor')).add(0);
}

/** start, start + step, … */
function sequence(count: number, start: number, step: number): Value {
  const indices = op('Cumsum', [fill([count], 1), integers(0)], [boolAttribute('exclusive', true)]);
  return indices.mul(step).add(start);
}

export const elementwiseKernels: Kernels = {
  [tf.Abs]: unary('Abs'),
  [tf.Ceil]: unary('Ceil'),
  [tf.Floor]: unary('Floor'),
  [tf.Neg]: unary('Neg'),
  [tf.Round]: unary('Rint'),
  [tf.Sign]: unary('Sign'),
  [tf.Square]: unary('Square'),
  [tf.Acos]: real('Acos'),
  [tf.Acosh]: real('Acosh'),
  [tf.Asin]: real('Asin'),
  [tf.Asinh]: real('Asinh'),
  [tf.Atan]: real('Atan'),
  [tf.Atanh]: real('Atanh'),
  [tf.Cos]: real('Cos'),
  [tf.Cosh]: real('Cosh'),
  [tf.Exp]: real('Exp'),
  [tf.Expm1]: real('Expm1'),
  [tf.Log]: real('Log'),
  [tf.Log1p]: real('Log1p'),
  [tf.Reciprocal]: real('Reciprocal'),
  [tf.Rsqrt]: real('Rsqrt'),
  [tf.Sin]: real('Sin'),
  [tf.Sinh]: real('Sinh'),
  [tf.Sqrt]: real('Sqrt'),
  [tf.Tan]: real('Tan'),
  [tf.Tanh]: real('Tanh'),
  // TensorFlow's own two switch to approximations in the tails.
  [tf.Sigmoid]: kernel(({ x }) => x.map('Neg').map('Exp').add(1).map('Reciprocal'), 'float32'),
  [tf.Softplus]: kernel(
    ({ x }) => x.map('Abs').map('Neg').map('Exp').map('Log1p').add(x.atLeast(0)),
    'float32',
  ),
  [tf.Relu]: kernel(({ x }) => x.atLeast(0)),
  [tf.Step]: kernel(({ x }, { alpha }: tf.StepAttrs) =>
    x.map('IsNan').choose(x, x.above(0).choose(1, alpha)),
  ),
  [tf.ClipByValue]: kernel(({ x }, { clipValueMin, clipValueMax }: tf.ClipByValueAttrs) =>
    x.atLeast(clipValueMin).atMost(clipValueMax),
  ),

  [tf.Add]: binary('AddV2'),
  [tf.Sub]: binary('Sub'),
  [tf.Multiply]: binary('Mul'),
  [tf.RealDiv]: binary('RealDiv'),
  [tf.Pow]: binary('Pow'),
  [tf.Maximum]: binary('Maximum'),
  [tf.Minimum]: binary('Minimum'),
  [tf.SquaredDifference]: binary('SquaredDifference'),
  [tf.FloorDiv]: kernel(({ a, b }) => a.div(b).map('Floor')),
  [tf.AddN]: kernel((terms) => Object.values(terms).reduce((sum, term) => sum.add(term))),

  [tf.IsFinite]: test('IsFinite'),
  [tf.IsInf]: test('IsInf'),
  [tf.IsNan]: test('IsNan'),
  [tf.Equal]: comparison('Equal'),
  [tf.NotEqual]: comparison('NotEqual'),
  [tf.Greater]: comparison('Greater'),
  [tf.GreaterEqual]: comparison('GreaterEqual'),
  [tf.Less]: comparison('Less'),
  [tf.LessEqual]: comparison('LessEqual'),
  [tf.LogicalAnd]: logical('LogicalAnd'),
  [tf.LogicalOr]: logical('LogicalOr'),
  [tf.LogicalNot]: logical('LogicalNot'),
  [tf.Select]: rawKernel(({ condition, t, e }) => valueOf(condition, 'bool').choose(valueOf(t), valueOf(e))),

  [tf.Cast]: rawKernel(
    ({ x }, { dtype }: tf.CastAttrs) => {
      if (dtype === 'bool') return valueOf(x, 'bool');
      return dtype === 'int32' && x.dtype === 'float32' ? truncate(valueOf(x)) : valueOf(x);
    },
    (_, { dtype }) => dtype,
  ),
  [tf.Fill]: rawKernel(
    (_, { shape, value }: tf.FillAttrs) =>
      shape.length === 0 ? fixed(Number(value)) : fill(shape, Number(value)),
    (_, { dtype }) => dtype ?? 'float32',
  ),
  [tf.ZerosLike]: rawKernel(({ x }) => fill(x.shape, 0)),
  [tf.OnesLike]: rawKernel(({ x }) => fill(x.shape, 1)),
  [tf.Range]: rawKernel(
    (_, { start, stop, step }: tf.RangeAttrs) => {
      // As tfjs has it, the default step counts down when it must.
      const stride = stop < start && step === 1 ? -1 : step;
      return sequence(Math.max(0, Math.ceil((stop - start) / stride)), start, stride);
    },
    (_, { dtype }) => dtype,
  ),
  [tf.LinSpace]: kernel((_, { start, stop, num }: tf.LinSpaceAttrs) =>
    num === 1
      ? fill([1], start)
      : concat([sequence(num - 1, start, (stop - start) / (num - 1)), fill([1], stop)], 0),
  ),
};

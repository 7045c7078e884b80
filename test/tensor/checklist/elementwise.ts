import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { constant, read, tf, type Tensor } from '../../../src/tensor/index.js';
import { evaluate, expectClose, expectGradients, uniform, type GetBackend, type Plain } from './tools.js';

type Unary = [
  name: string,
  op: (x: Tensor) => Tensor,
  formula: (x: number) => number,
  low?: number,
  high?: number,
];

const UNARY: Unary[] = [
  ['neg', tf.neg, (x) => -x],
  ['abs', tf.abs, Math.abs],
  ['sign', tf.sign, Math.sign],
  ['square', tf.square, (x) => x * x],
  ['sqrt', tf.sqrt, Math.sqrt, 0.2],
  ['rsqrt', tf.rsqrt, (x) => 1 / Math.sqrt(x), 0.2],
  ['reciprocal', tf.reciprocal, (x) => 1 / x, 0.2],
  ['exp', tf.exp, Math.exp],
  ['expm1', tf.expm1, Math.expm1],
  ['log', tf.log, Math.log, 0.2],
  ['log1p', tf.log1p, Math.log1p, -0.8],
  ['sin', tf.sin, Math.sin],
  ['cos', tf.cos, Math.cos],
  ['tan', tf.tan, Math.tan, -1, 1],
  ['asin', tf.asin, Math.asin, -0.9, 0.9],
  ['acos', tf.acos, Math.acos, -0.9, 0.9],
  ['atan', tf.atan, Math.atan],
  ['sinh', tf.sinh, Math.sinh],
  ['cosh', tf.cosh, Math.cosh],
  ['tanh', tf.tanh, Math.tanh],
  ['asinh', tf.asinh, Math.asinh],
  ['acosh', tf.acosh, Math.acosh, 1.2],
  ['atanh', tf.atanh, Math.atanh, -0.9, 0.9],
  ['sigmoid', tf.sigmoid, (x) => 1 / (1 + Math.exp(-x))],
  ['softplus', tf.softplus, (x) => Math.log1p(Math.exp(x))],
  ['logSigmoid', tf.logSigmoid, (x) => -Math.log1p(Math.exp(-x))],
  ['relu', tf.relu, (x) => Math.max(x, 0)],
  ['step', (x) => tf.step(x, 0.1), (x) => (x > 0 ? 1 : 0.1)],
  ['floor', tf.floor, Math.floor],
  ['ceil', tf.ceil, Math.ceil],
  ['round', tf.round, Math.round],
  ['clipByValue', (x) => tf.clipByValue(x, -0.7, 1.1), (x) => Math.min(Math.max(x, -0.7), 1.1)],
  ['zerosLike', tf.zerosLike, () => 0],
  ['onesLike', tf.onesLike, () => 1],
  ['addN', (x) => tf.addN([x, tf.square(x), x]), (x) => x + x * x + x],
  ['where', (x) => tf.where(tf.greater(x, 0), tf.exp(x), tf.neg(x)), (x) => (x > 0 ? Math.exp(x) : -x)],
];

type Binary = [
  name: string,
  op: (a: Tensor, b: Tensor) => Tensor,
  formula: (a: number, b: number) => number | boolean,
];

const ARITHMETIC: Binary[] = [
  ['add', tf.add, (a, b) => a + b],
  ['sub', tf.sub, (a, b) => a - b],
  ['mul', tf.mul, (a, b) => a * b],
  ['div', tf.div, (a, b) => a / b],
  ['pow', tf.pow, Math.pow],
  ['maximum', tf.maximum, Math.max],
  ['minimum', tf.minimum, Math.min],
  ['squaredDifference', tf.squaredDifference, (a, b) => (a - b) ** 2],
];

const TESTS: Binary[] = [
  ['equal', tf.equal, (a, b) => a === b],
  ['notEqual', tf.notEqual, (a, b) => a !== b],
  ['less', tf.less, (a, b) => a < b],
  ['lessEqual', tf.lessEqual, (a, b) => a <= b],
  ['greater', tf.greater, (a, b) => a > b],
  ['greaterEqual', tf.greaterEqual, (a, b) => a >= b],
  ['logicalAnd', (a, b) => tf.logicalAnd(tf.greater(a, 0), tf.less(b, 1)), (a, b) => a > 0 && b < 1],
  ['logicalOr', (a, b) => tf.logicalOr(tf.greater(a, 0), tf.less(b, 1)), (a, b) => a > 0 || b < 1],
  ['logicalNot', (a, b) => tf.logicalNot(tf.less(a, b)), (a, b) => !(a < b)],
];

/** The value of an operand that meets the element `index` of a result of this shape. */
function broadcastValue(operand: Plain, shape: number[], index: number): number {
  let at = 0;
  for (let back = 1, step = 1; back <= operand.shape.length; back++) {
    at += ((index % shape.at(-back)!) % operand.shape.at(-back)!) * step;
    step *= operand.shape.at(-back)!;
    index = Math.floor(index / shape.at(-back)!);
  }
  return operand.values[at];
}

function expectFormula(backend: GetBackend, [, op, formula]: Binary, a: Plain, b: Plain): void {
  const { shape, values } = evaluate(backend, op, a, b);
  expect(shape).toEqual(tf.backend_util.assertAndGetBroadcastShape(a.shape, b.shape));
  const expected = values.map((_, i) =>
    Number(formula(broadcastValue(a, shape, i), broadcastValue(b, shape, i))),
  );
  expectClose(values, expected, 1e-15);
}

const broadcastable = fc
  .array(fc.tuple(fc.integer({ min: 1, max: 4 }), fc.boolean(), fc.boolean()), { maxLength: 4 })
  .chain((axes) =>
    fc.tuple(fc.nat(axes.length), fc.boolean()).map(([dropped, swap]) => {
      const a = axes.map(([size, full]) => (full ? size : 1));
      const b = axes.map(([size, , full]) => (full ? size : 1)).slice(dropped);
      return swap ? [b, a] : [a, b];
    }),
  );

export function checkElementwise(backend: GetBackend): void {
  it('constants keep every bit', () => {
    const values = [0.1, -0, 5e-324, Number.MAX_VALUE, -Infinity, NaN, 1 + 2 ** -52];
    expect(backend().run(() => [...read(constant(values))])).toEqual(values);
    expect(backend().run(() => [constant(1).shape, [...read(tf.fill([2], 0.1))]])).toEqual([[], [0.1, 0.1]]);
  });

  it.each(UNARY)(
    '%s is exact in float64, and so is its gradient',
    (...[, op, formula, low = -3, high = 3]) => {
      const x = uniform([3, 7], 1, low, high);
      expectClose(
        evaluate(backend, op, x).values,
        x.values.map((value) => formula(value)),
        1e-15,
      );
      expectGradients(backend, op, [x]);
    },
  );

  it('sinh keeps its digits from the least number to overflow', () => {
    const powers = uniform([2000], 1, -20, 2.8).values.map((power) => 10 ** power);
    const values = [...powers, 1e-300, 708.9].flatMap((size) => [size, -size]);
    const found = evaluate(backend, tf.sinh, { shape: [values.length], values }).values;
    expectClose(
      found.map((value, i) => value / Math.sinh(values[i])),
      values.map(() => 1),
      1e-15,
    );
    const ends = { shape: [7], values: [0, 709.5, 711, -1e300, Infinity, NaN, 1] };
    expectClose(evaluate(backend, tf.sinh, ends).values, ends.values.map(Math.sinh), 1e-15);
  });

  describe.each(ARITHMETIC)('%s', (...binary) => {
    it('broadcasts, and so do its gradients', () => {
      const property = fc.property(broadcastable, ([aShape, bShape]) => {
        const [a, b] = [uniform(aShape, 1, 0.5, 2), uniform(bShape, 2, 0.5, 2)];
        expectFormula(backend, binary, a, b);
        expectGradients(backend, binary[1], [a, b], { step: 2e-5 });
      });
      fc.assert(property, { seed: 1, numRuns: 20 });
    });
  });

  it.each(TESTS)('%s tells apart what float32 cannot', (...binary) => {
    const values = [-1, 0, 1, 1 + 2 ** -52, Infinity, NaN];
    expectFormula(backend, binary, { shape: [6, 1], values }, { shape: [6], values });
  });

  it('isNaN, isInf, isFinite and cast classify and convert', () => {
    const x = { shape: [4], values: [1e300, NaN, -Infinity, 0] };
    expect(evaluate(backend, tf.isNaN, x).values).toEqual([0, 1, 0, 0]);
    expect(evaluate(backend, tf.isInf, x).values).toEqual([0, 0, 1, 0]);
    expect(evaluate(backend, tf.isFinite, x).values).toEqual([1, 0, 0, 1]);
    const y = { shape: [3], values: [-2.7, 0, 16_777_217.5] };
    const through = (dtype: tf.DataType): number[] =>
      evaluate(backend, (t) => tf.cast(tf.cast(t, dtype), 'float32'), y).values;
    expect(through('int32')).toEqual([-2, 0, 16_777_217]);
    expect(through('bool')).toEqual([1, 0, 1]);
  });

  it('the gradient of clipByValue changes at the float64 bound', () => {
    const x = { shape: [2], values: [0.1 - 1e-12, 0.1 + 1e-12] };
    expect(evaluate(backend, (t) => tf.grad((u) => tf.clipByValue(u, 0, 0.1))(t), x).values).toEqual([1, 0]);
  });

  it('a gradient can be differentiated again', () => {
    const curvature = (x: Tensor): Tensor => tf.grad(tf.grad((t) => tf.mul(tf.exp(t), tf.sin(t))))(x);
    expectClose(
      evaluate(backend, curvature, { shape: [], values: [0.3] }).values,
      [2 * Math.exp(0.3) * Math.cos(0.3)],
      1e-15,
    );
  });

  it('an op with no kernel fails by name', () => {
    expect(() =>
      backend().run(() => tf.conv2d(tf.zeros<tf.Rank.R3>([2, 2, 1]), tf.zeros([1, 1, 1, 1]), 1, 'same')),
    ).toThrow('Conv2D');
  });
}

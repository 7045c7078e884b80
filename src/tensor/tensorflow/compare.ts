/** Runs every op, with its gradients, on two backends and compares them. It ships, for `corbo gpu check`. */
import { messageOf } from '../../support/errors.js';
import { Random } from '../../support/random.js';
import type { Float64Backend } from '../backend.js';
import { correlation, KERNEL_NAMES, selfCorrelation, type KernelName } from '../ops/correlation.js';
import { gaussianForms } from '../ops/gaussian-forms.js';
import { krige } from '../ops/krige.js';
import { cholesky, diagonal, solveTriangular } from '../ops/linear-algebra.js';
import * as normal from '../ops/normal.js';
import { tf, type Tensor } from '../tf.js';
import { constant, read } from '../engine/values.js';

/** `x` and `y` are [ROWS, COLUMNS], between 0 and 1. */
type Case = (x: Tensor, y: Tensor) => Tensor | Tensor[];

export interface Comparison {
  op: string;
  /** The largest difference in a value or a gradient, over max(1, |expected|). Infinite if the op failed. */
  error: number;
  failure?: string;
}

const ROWS = 150;
const COLUMNS = 5;

const centred = (x: Tensor, size: number): Tensor => tf.mul(tf.sub(x, 0.5), 2 * size);
const indicesOf = (x: Tensor): Tensor => tf.argMax(x, 1);
const covariance = (x: Tensor): Tensor => selfCorrelation(x, constant(0.1), 'matern52');
const family = <Name extends string>(
  names: readonly Name[],
  make: (name: Name) => Case,
): Record<string, Case> => Object.fromEntries(names.map((name) => [name, make(name)]));

function posterior(x: Tensor, y: Tensor, kernel: KernelName): Tensor[] {
  // A process has no gradient, so it is cut off from the tape.
  const runs = constant(read(y), y.shape);
  const factor = cholesky(selfCorrelation(runs, constant(0.1), kernel));
  const inverseScales = constant([0.9, 1.1, 1, 1.3, 0.7]);
  return krige(x, tf.square(y), {
    inverseScales,
    runs,
    factor,
    weights: runs,
    outputs: 2,
    scale: 1.7,
    kernel,
  });
}

// prettier-ignore
const CASES: Record<string, Case> = {
  ...family(
    ['abs', 'asinh', 'atan', 'ceil', 'clone', 'cos', 'cosh', 'exp', 'expm1', 'floor', 'neg', 'onesLike', 'reciprocal', 'relu',
      'round', 'sigmoid', 'sign', 'sin', 'sinh', 'softmax', 'softplus', 'square', 'step', 'tan', 'tanh', 'transpose', 'zerosLike'],
    (name) => (x) => (tf[name] as (x: Tensor) => Tensor)(centred(x, 4)),
  ),
  ...family(['acos', 'asin', 'atanh', 'log', 'log1p', 'rsqrt', 'sqrt'], (name) => (x) => tf[name](x)),
  ...family(['isFinite', 'isInf', 'isNaN'], (name) => (x) => tf[name](tf.log(tf.round(centred(x, 2))))),
  ...family(
    ['add', 'sub', 'mul', 'div', 'pow', 'maximum', 'minimum', 'squaredDifference', 'equal', 'notEqual', 'greater',
      'greaterEqual', 'less', 'lessEqual'],
    (name) => (x, y) => (tf[name] as Case)(x, tf.maximum(x, tf.mean(y, 0))),
  ),
  ...family(['logicalAnd', 'logicalOr', 'logicalXor'], (name) => (x, y) => tf[name](tf.less(x, y), tf.less(y, 0.5))),
  ...family(['all', 'any'], (name) => (x, y) => tf[name](tf.less(x, y), 1)),
  ...family(
    ['sum', 'mean', 'max', 'min', 'prod', 'argMax', 'argMin', 'cumsum', 'logSumExp', 'reverse', 'expandDims', 'unstack'],
    (name) => (x) => (tf[name] as (x: Tensor, axis: number) => Tensor)(x, 1),
  ),
  ...family(['addN', 'concat', 'stack'], (name) => (x, y) => tf[name]([x, y])),
  acosh: (x) => tf.acosh(tf.add(x, 1)),
  floorDiv: (x, y) => tf.floorDiv(indicesOf(x), tf.add(indicesOf(y), tf.scalar(1, 'int32'))),
  clipByValue: (x) => tf.clipByValue(x, 0.3, 0.8),
  where: (x, y) => tf.where(tf.less(x, y), x, y),
  cast: (x) => tf.cast(centred(x, 4), 'int32'),
  fill: () => tf.fill([2, 3], 0.1),
  range: () => tf.range(0.1, 3, 0.7),
  linspace: () => tf.linspace(0.1, 3, 7),
  slice: (x) => tf.slice(x, [3, 1], [7, 2]),
  split: (x) => tf.split(x, [2, 3], 1),
  pad: (x) => tf.pad(x, [[1, 0], [2, 1]], 0.1),
  tile: (x) => tf.tile(x, [2, 3]),
  gather: (x, y) => tf.gather(x, indicesOf(y)),
  matMul: (x, y) => [tf.matMul(x, y, true), tf.matMul(tf.reshape(x, [3, -1, 5]), tf.reshape(y, [3, -1, 5]), false, true)],

  correlation: (x, y) => KERNEL_NAMES.map((kernel) => correlation(x, y, kernel)),
  selfCorrelation: (x, y) => KERNEL_NAMES.map((kernel) => selfCorrelation(x, tf.sum(y, 1), kernel)),
  cholesky: (x) => cholesky(covariance(x)),
  'cholesky, failing': () => [3, ROWS].map((n) => cholesky(tf.fill([n, n], -1))),
  solveTriangular: (x, y) => [false, true].map((transpose) => solveTriangular(cholesky(covariance(x)), y, transpose)),
  diagonal: (x, y) => diagonal(tf.matMul(x, y, true)),
  gaussianForms: (x, y) => gaussianForms(covariance(x), y),
  krige: (x, y) => KERNEL_NAMES.flatMap((kernel) => posterior(x, y, kernel)),
  ...family(
    ['logNormalCdf', 'normalHazard', 'logExpectedImprovement'],
    (name) => (x) => [3, 40].map((size) => normal[name](centred(x, size))),
  ),
  ...family(
    ['logConstrainedImprovement', 'logOrthant'],
    (name) => (x, y) => [3, 40].map((size) => normal[name](centred(x, size), centred(y, size), tf.sin(tf.mul(tf.add(x, y), 99)))),
  ),
};

/** A case's values, and the gradients of a weighted sum of them. */
function evaluate(backend: Float64Backend, compute: Case): number[] {
  return backend.run(() => {
    const random = new Random(1);
    const draw = (shape: number[]): Tensor =>
      constant(
        Float64Array.from({ length: tf.util.sizeFromShape(shape) }, () => random.uniform()),
        shape,
      );
    const inputs = [draw([ROWS, COLUMNS]), draw([ROWS, COLUMNS])];
    const results = [compute(inputs[0], inputs[1])].flat();
    const gradients = tf.grads((x, y) => {
      // The inputs are terms too, because tfjs refuses a sum that does not depend on each.
      const terms = [x, y, compute(x, y)].flat().filter(({ dtype }) => dtype === 'float32');
      return tf.addN(terms.map((term) => tf.sum(tf.mul(term, draw(term.shape)))));
    })(inputs);
    return [...results, ...gradients].flatMap((tensor) => [...tensor.shape, ...read(tensor)]);
  });
}

/** The largest difference over max(1, |expected|). NaN matches NaN, and nothing else. */
export function largestError(actual: ArrayLike<number>, expected: ArrayLike<number>): number {
  let largest = actual.length === expected.length ? 0 : Infinity;
  for (let i = 0; i < expected.length; i++) {
    if (Object.is(actual[i], expected[i])) continue;
    const error = Math.abs(actual[i] - expected[i]) / Math.max(1, Math.abs(expected[i]));
    largest = Math.max(largest, Number.isNaN(error) ? Infinity : error);
  }
  return largest;
}

/** Each half of a float64 travels as a float32, which a device might flush to zero or turn into another NaN. */
function compareBits(backend: Float64Backend): Comparison {
  const halves = [
    0, 1, 0x007fffff, 0x3ff00001, 0x7f800000, 0x7f800001, 0x7fc00001, 0x80000000, 0x80000001, 0xff800001,
  ];
  const sent = Uint32Array.from(halves.flatMap((low) => halves.flatMap((high) => [low, high])));
  const received = new Uint32Array(backend.run(() => read(constant(new Float64Array(sent.buffer)))).buffer);
  return {
    op: 'every bit of a transfer',
    error: sent.every((bits, i) => bits === received[i]) ? 0 : Infinity,
  };
}

export function compareOps(backend: Float64Backend, reference: Float64Backend): Comparison[] {
  const comparisons = Object.entries(CASES).map(([op, compute]): Comparison => {
    try {
      return { op, error: largestError(evaluate(backend, compute), evaluate(reference, compute)) };
    } catch (error) {
      return { op, error: Infinity, failure: messageOf(error) };
    }
  });
  return [compareBits(backend), ...comparisons];
}

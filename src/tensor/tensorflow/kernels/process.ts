/** The kernels of a Gaussian process: correlations and kriging. A slope here is k′(r)/r. */
import {
  Correlation,
  CorrelationGrad,
  SelfCorrelation,
  SelfCorrelationGrad,
  type KernelName,
} from '../../ops/correlation.js';
import { Krige, KrigeGrad, type KrigeAttrs } from '../../ops/krige.js';
import { dimensionsInBlock } from '../memory.js';
import { concat, fill, freeing, op, stack, type Value } from '../value.js';
import { kernel, type Kernels, type Values } from './kernel.js';
import { solveTriangular } from './linear-algebra.js';

interface CorrelationAttrs {
  kernel: KernelName;
  transposed?: boolean;
}

const LEAST_VARIANCE = 1e-18;
/** Every correlation is zero long before this, and an infinite distance would give ∞·0. */
const LARGEST_SQUARE = 1e7;

/** The points of `a` as [block, m, 1] and of `b` as [block, 1, n], in as few blocks of dimensions as memory allows. */
function blocksOf(a: Value, b: Value): [Value, Value][] {
  const [[m, d], [n]] = [a.shape, b.shape];
  const left = a.transpose().reshape([d, m, 1]);
  const right = b.transpose().reshape([d, 1, n]);
  const width = Math.min(Math.max(d, 1), dimensionsInBlock(m * n));
  return Array.from({ length: Math.max(1, Math.ceil(d / width)) }, (_, block) => {
    const end = Math.min(d, (block + 1) * width);
    return [left.part(0, block * width, end), right.part(0, block * width, end)];
  });
}

function squaredDistances(a: Value, b: Value): Value {
  const sumOf = ([first, ...rest]: [Value, Value][]): Value =>
    // The rest is summed first, so that only one partial sum is alive at a time.
    freeing(() => {
      const others = rest.length > 0 ? sumOf(rest) : undefined;
      const own = op('SquaredDifference', first).sum(0);
      return [others ? own.add(others) : own];
    })[0];
  return sumOf(blocksOf(a, b));
}

/** The correlations between the rows of `a` and of `b`, their slopes, or both. */
function correlate(a: Value, b: Value, name: KernelName, ...wanted: ('value' | 'slope')[]): Value[] {
  return freeing(() => {
    const squares = squaredDistances(a, b);
    if (name === 'gaussian') {
      const value = squares.mul(-0.5).map('Exp');
      return wanted.map((part) => (part === 'value' ? value : value.map('Neg')));
    }
    const order = name === 'matern52' ? 5 : 3;
    const scaled = squares.atMost(LARGEST_SQUARE).mul(order);
    const z = scaled.map('Sqrt');
    const decay = z.map('Neg').map('Exp');
    const linear = z.add(1);
    return wanted.map((part) => {
      if (name === 'matern32') return decay.mul(part === 'value' ? linear : -3);
      return decay.mul(part === 'value' ? linear.add(scaled.mul(1 / 3)) : linear.mul(-5 / 3));
    });
  });
}

/** Σⱼ weightsᵢⱼ·(aᵢ − bⱼ), from differences: the weights of close points are huge, and a product would cancel. */
function pull(a: Value, b: Value, weights: Value): Value {
  const blocks = blocksOf(a, b).map(
    ([left, right]) => freeing(() => [left.sub(right).mul(weights).sum(2)])[0],
  );
  return concat(blocks, 0).transpose();
}

/** In the terms of `krige`, from v [n, m]: the mean, t[q..] and the variance before its floor. */
function project(
  { trend, weights }: Values,
  v: Value,
  outputs: number,
): { mean: Value; rest?: Value; variance: Value } {
  const t = v.matMul(weights, true).add(trend);
  const mean = t.part(1, 0, outputs);
  const variance = op('Sub', [1, v.map('Square').sum(0)]);
  if (t.shape[1] === outputs) return { mean, variance };
  const rest = t.part(1, outputs, t.shape[1]);
  return { mean, rest, variance: variance.add(rest.map('Square').sum(1)) };
}

export const processKernels: Kernels = {
  [Correlation]: kernel(({ a, b }, attrs: CorrelationAttrs) => correlate(a, b, attrs.kernel, 'value')[0]),
  [CorrelationGrad]: kernel(({ a, b, dy }, attrs: CorrelationAttrs) => {
    const [slopes] = correlate(a, b, attrs.kernel, 'slope');
    return pull(a, b, slopes.mul(attrs.transposed ? dy.transpose() : dy));
  }),

  [SelfCorrelation]: kernel(({ x, diagonal }, attrs: CorrelationAttrs) => {
    const [values] = correlate(x, x, attrs.kernel, 'value');
    return op('MatrixSetDiag', [values, values.map('MatrixDiagPart').add(diagonal.reshape([diagonal.size]))]);
  }),
  [SelfCorrelationGrad]: kernel(({ x, dy }, attrs: CorrelationAttrs) => {
    const [slopes] = correlate(x, x, attrs.kernel, 'slope');
    return [pull(x, x, slopes.mul(dy.add(dy.transpose()))), dy.map('MatrixDiagPart')];
  }),

  // The memo is v and the slopes, [2, n, m].
  [Krige]: kernel((inputs, { outputs, scale, kernel: name, recording }: KrigeAttrs) => {
    const { x, inverseScales, runs, factor } = inputs;
    const scaled = x.mul(inverseScales);
    const [values, slopes] = recording
      ? correlate(runs, scaled, name, 'value', 'slope')
      : correlate(runs, scaled, name, 'value');
    const v = solveTriangular(factor, values);
    const { mean, variance } = project(inputs, v, outputs);
    const sd = variance.atLeast(LEAST_VARIANCE).map('Sqrt').mul(scale).reshape([x.shape[0], 1]);
    return [mean, sd, recording ? stack([v, slopes]) : fill([0], 0)];
  }),
  [KrigeGrad]: kernel((inputs, { outputs, scale }: KrigeAttrs) => {
    const { x, inverseScales, runs, factor, weights, memo, dMean, dSd } = inputs;
    const [m] = x.shape;
    const [v, slopes] = memo.unstack();
    const { rest, variance } = project(inputs, v, outputs);
    const twiceDVariance = variance
      .below(LEAST_VARIANCE)
      .choose(0, dSd.reshape([m]).mul(scale).div(variance.map('Sqrt')));
    const dT = rest ? concat([dMean, rest.mul(twiceDVariance.reshape([m, 1]))], 1) : dMean;
    const dV = weights.matMul(dT, false, true).sub(v.mul(twiceDVariance));
    const pulls = solveTriangular(factor, dV, true).mul(slopes).transpose();
    return [pull(x.mul(inverseScales), runs, pulls).mul(inverseScales), dT];
  }),
};

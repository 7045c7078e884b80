/** Kernels of a Gaussian process: its correlations and its posterior. */
import {
  Correlation,
  CorrelationGrad,
  KERNEL_NAMES,
  SelfCorrelation,
  SelfCorrelationGrad,
  type KernelName,
} from '../../ops/correlation.js';
import { Krige, KrigeGrad, type KrigeAttrs } from '../../ops/krige.js';
import type { TensorInfo } from '../../tf.js';
import { heap } from '../heap.js';
import { PANEL_WIDTH, runRoutine, type ProcessArguments, type Work } from '../routines.js';
import { addTo } from './elementwise.js';
import { addressOf, discard, output, perform, sizeOf, startOf, type Inputs, type Kernels } from './kernel.js';
import { diagonalOf, symmetricResults } from './linear-algebra.js';

/** The most numbers that `krige` keeps for its gradient. Past this, the gradient solves again. */
const MEMO_LIMIT = 1 << 21;

interface Attrs {
  kernel: KernelName;
  transposed?: boolean;
}

/** The time of one correlation, in flops of a matrix product. */
const pairFlops = (d: number): number => 4 * d + 60;

function numberOf(kernel: KernelName): number {
  const index = KERNEL_NAMES.indexOf(kernel);
  if (index < 0) throw new Error(`There is no correlation function "${kernel}".`);
  return index;
}

function correlation({ a, b }: Inputs, { kernel }: Attrs): TensorInfo {
  const [m, d] = a.shape;
  const [n] = b.shape;
  const out = output([m, n]);
  const work = { count: m, flops: m * n * pairFlops(d), height: d + n };
  runRoutine('correlation', work, [numberOf(kernel), n, d, addressOf(a), addressOf(b), addressOf(out)]);
  return out;
}

function correlationGrad({ a, b, dy }: Inputs, { kernel, transposed }: Attrs, factor = 1): TensorInfo {
  const [m, d] = a.shape;
  const [n] = b.shape;
  const out = output([m, d]);
  const [runStep, pointStep] = transposed ? [m, 1] : [1, n];
  const work = { count: m, flops: m * n * pairFlops(2 * d), height: d + 2 * n };
  runRoutine('correlationGradient', work, [
    numberOf(kernel),
    n,
    d,
    addressOf(a),
    addressOf(b),
    addressOf(dy),
    runStep,
    pointStep,
    factor,
    addressOf(out),
  ]);
  return out;
}

function selfCorrelation({ x, diagonal }: Inputs, { kernel }: Attrs): TensorInfo {
  const [n, d] = x.shape;
  const out = output([n, n]);
  const work = { count: n, flops: (n * n * pairFlops(d)) / 2, height: d + n };
  runRoutine('selfCorrelation', work, [numberOf(kernel), n, d, addressOf(x), addressOf(out)]);
  const [from, to] = [startOf(diagonal), startOf(out)];
  const step = sizeOf(diagonal.shape) === 1 ? 0 : 1;
  perform(() => {
    const { values } = heap;
    for (let i = 0; i < n; i++) values[to + i * (n + 1)] += values[from + i * step];
  });
  return out;
}

function selfCorrelationGrad({ x, dy }: Inputs, { kernel }: Attrs): TensorInfo[] {
  const inputs = { a: x, b: x, dy };
  const isSymmetric = symmetricResults.has(dy.dataId);
  const dx = correlationGrad(inputs, { kernel, transposed: true }, isSymmetric ? 2 : 1);
  if (!isSymmetric) {
    const byRows = correlationGrad(inputs, { kernel, transposed: false });
    addTo(dx, byRows);
    discard(byRows);
  }
  return [dx, diagonalOf(dy)];
}

function processArguments(inputs: Inputs, attrs: KrigeAttrs, memo: TensorInfo): ProcessArguments {
  const { x, trend, inverseScales, runs, factor, weights } = inputs;
  const [n, columns] = weights.shape;
  return [
    numberOf(attrs.kernel),
    n,
    x.shape[1],
    attrs.outputs,
    columns,
    attrs.scale,
    addressOf(x),
    addressOf(trend),
    trend.shape[0] === 1 ? 0 : columns,
    addressOf(inverseScales),
    addressOf(runs),
    addressOf(factor),
    addressOf(weights),
    memo.shape[0] > 0 ? addressOf(memo) : 0,
  ];
}

function krigeWork({ x, weights }: Inputs): Work {
  const [m, d] = x.shape;
  const [n, columns] = weights.shape;
  return { count: m, flops: m * n * (n + pairFlops(d)), height: d + 2 * n + columns + 1, order: n };
}

function krige(inputs: Inputs, attrs: KrigeAttrs): TensorInfo[] {
  const [m] = inputs.x.shape;
  const [n, columns] = inputs.weights.shape;
  const memoSize = Math.ceil(m / PANEL_WIDTH) * PANEL_WIDTH * (n + columns + 1);
  const memo = output([attrs.recording && memoSize <= MEMO_LIMIT ? memoSize : 0]);
  const mean = output([m, attrs.outputs]);
  const sd = output([m, 1]);
  runRoutine('krige', krigeWork(inputs), [
    ...processArguments(inputs, attrs, memo),
    addressOf(mean),
    addressOf(sd),
  ]);
  return [mean, sd, memo];
}

function krigeGrad(inputs: Inputs, attrs: KrigeAttrs): TensorInfo[] {
  const { x, weights, memo, dMean, dSd } = inputs;
  const dx = output(x.shape);
  const dTrend = output([x.shape[0], weights.shape[1]]);
  runRoutine('krigeGradient', krigeWork(inputs), [
    ...processArguments(inputs, attrs, memo),
    addressOf(dMean),
    addressOf(dSd),
    addressOf(dx),
    addressOf(dTrend),
  ]);
  return [dx, dTrend];
}

export const processKernels: Kernels = {
  [Correlation]: correlation,
  [CorrelationGrad]: correlationGrad,
  [SelfCorrelation]: selfCorrelation,
  [SelfCorrelationGrad]: selfCorrelationGrad,
  [Krige]: krige,
  [KrigeGrad]: krigeGrad,
};

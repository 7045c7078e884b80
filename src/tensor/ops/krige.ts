import { isRecording, registerGradient, runOp } from '../engine/dispatch.js';
import { tf, type Tensor } from '../tf.js';
import type { KernelName } from './correlation.js';
import { checkShape } from './shapes.js';

/**
 * `{ x, trend, inverseScales, runs, factor, weights }, KrigeAttrs` → [mean, sd, memo].
 * The memo holds whatever the backend wants to keep for the gradient, and may be empty.
 */
export const Krige = 'CorboKrige';
/** The inputs of `Krige` and `{ memo, dMean, dSd }, KrigeAttrs` → [dx [m, d], dTrend [m, q + p]] */
export const KrigeGrad = 'CorboKrigeGrad';

export interface KrigeAttrs {
  outputs: number;
  scale: number;
  kernel: KernelName;
  /** Whether a gradient may follow. */
  recording: boolean;
}

/** What `krige` needs of a fitted process: n runs in d dimensions, q outputs and p estimated coefficients. */
export interface KrigingTerms {
  /** [d] */
  inverseScales: Tensor;
  /** [n, d], already scaled. */
  runs: Tensor;
  /** [n, n], lower triangular. */
  factor: Tensor;
  /** [n, q + p] */
  weights: Tensor;
  /** q */
  outputs: number;
  scale: number;
  kernel: KernelName;
}

/**
 * The posterior mean [m, q] and standard deviation [m, 1] at the rows of `x` [m, d]. For each row i:
 *
 *     v    = factor⁻¹ · correlation(runs, xᵢ · inverseScales)
 *     t    = trendᵢ + vᵀ · weights
 *     mean = t[0..q)
 *     sd   = scale · √max(1 − ‖v‖² + ‖t[q..]‖², 1e-18)
 *
 * `trend` is [m, q + p] or [1, q + p]. Differentiable in `x` and `trend` only.
 */
export function krige(x: Tensor, trend: Tensor, terms: KrigingTerms): [Tensor, Tensor] {
  const { inverseScales, runs, factor, weights, outputs, scale, kernel } = terms;
  const [n, d] = runs.shape;
  checkShape('krige', 'x', x, undefined, d);
  checkShape('krige', 'inverseScales', inverseScales, d);
  checkShape('krige', 'factor', factor, n, n);
  checkShape('krige', 'weights', weights, n, Math.max(outputs, weights.shape[1] ?? 0));
  checkShape('krige', 'trend', trend, trend.shape[0] === 1 ? 1 : x.shape[0], weights.shape[1]);
  const attrs: KrigeAttrs = { outputs, scale, kernel, recording: isRecording() };
  const [mean, sd, memo] = runOp<Tensor[]>(Krige, { x, trend, inverseScales, runs, factor, weights }, attrs);
  memo.dispose();
  return [mean, sd];
}

registerGradient({
  kernelName: Krige,
  resultCount: 2,
  inputsToSave: ['x', 'trend', 'inverseScales', 'runs', 'factor', 'weights'],
  outputsToSave: [false, false, true],
  gradFunc: ([dMean, dSd]: Tensor[], [x, trend, inverseScales, runs, factor, weights, memo], attrs) => {
    const inputs = { x, trend, inverseScales, runs, factor, weights, memo, dMean, dSd };
    const [dx, dTrend] = runOp<Tensor[]>(KrigeGrad, inputs, attrs);
    return { x: () => dx, trend: () => (trend.shape[0] === x.shape[0] ? dTrend : tf.sum(dTrend, 0, true)) };
  },
});

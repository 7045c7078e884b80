/**
 * Element-wise functions of the normal distribution, accurate far into its tails.
 *
 * A slope is a ratio of two numbers that may both underflow, so it cannot be rebuilt from a logarithm. While a
 * gradient is being recorded, each kernel returns its slopes after its value.
 */
import { isRecording, registerGradient, runOp } from '../engine/dispatch.js';
import type { Tensor } from '../tf.js';
import { checkShape } from './shapes.js';

/** These take `{ x }, NormalAttrs` → [value], or [value, ∂/∂x] */
export const LogNormalCdf = 'CorboLogNormalCdf';
export const NormalHazard = 'CorboNormalHazard';
export const LogExpectedImprovement = 'CorboLogExpectedImprovement';
/** These take `{ a, b, rho }, NormalAttrs` → [value], or [value, ∂/∂a, ∂/∂b, ∂/∂ρ] */
export const LogConstrainedImprovement = 'CorboLogConstrainedImprovement';
export const LogOrthant = 'CorboLogOrthant';
/** `[dy, value, ...slopes]` → dy times each slope */
export const NormalGrad = 'CorboNormalGrad';

export interface NormalAttrs {
  withSlopes: boolean;
}

function apply(name: string, inputs: Record<string, Tensor>): Tensor {
  const [value, ...slopes] = runOp<Tensor[]>(name, inputs, {
    withSlopes: isRecording(),
  } satisfies NormalAttrs);
  for (const slope of slopes) slope.dispose();
  return value;
}

/** log Φ(x) */
export function logNormalCdf(x: Tensor): Tensor {
  return apply(LogNormalCdf, { x });
}

/** φ(x) / Φ(−x): the mean of a standard normal, given that it exceeds x. */
export function normalHazard(x: Tensor): Tensor {
  return apply(NormalHazard, { x });
}

/** log(aΦ(a) + φ(a)) */
export function logExpectedImprovement(a: Tensor): Tensor {
  return apply(LogExpectedImprovement, { x: a });
}

/**
 * log E[(a − Y)⁺ · 1(Z > b)], for standard normals Y and Z with correlation ρ. The shapes must be equal.
 * |a| and |b| count as at most 1e30, and 1 − ρ² as at least 1e-12; past that the slope in ρ is zero.
 */
export function logConstrainedImprovement(a: Tensor, b: Tensor, rho: Tensor): Tensor {
  checkShape('logConstrainedImprovement', 'b', b, ...a.shape);
  checkShape('logConstrainedImprovement', 'rho', rho, ...a.shape);
  return apply(LogConstrainedImprovement, { a, b, rho });
}

/** log Pr(Y < a, Z > b) = log Φ₂(a, −b; −ρ), in the terms of {@link logConstrainedImprovement}. */
export function logOrthant(a: Tensor, b: Tensor, rho: Tensor): Tensor {
  checkShape('logOrthant', 'b', b, ...a.shape);
  checkShape('logOrthant', 'rho', rho, ...a.shape);
  return apply(LogOrthant, { a, b, rho });
}

// The value is passed on only to tie the result to the inputs. So a second derivative fails by name, where it
// would otherwise take the slopes for constants.
for (const kernelName of [LogNormalCdf, NormalHazard, LogExpectedImprovement]) {
  registerGradient({
    kernelName,
    resultCount: 1,
    outputsToSave: [true, true],
    gradFunc: (dy: Tensor, saved) => ({ x: () => runOp<Tensor[]>(NormalGrad, [dy, ...saved])[0] }),
  });
}

for (const kernelName of [LogConstrainedImprovement, LogOrthant]) {
  registerGradient({
    kernelName,
    resultCount: 1,
    outputsToSave: [true, true, true, true],
    gradFunc: (dy: Tensor, saved) => {
      const [dA, dB, dRho] = runOp<Tensor[]>(NormalGrad, [dy, ...saved]);
      return { a: () => dA, b: () => dB, rho: () => dRho };
    },
  });
}

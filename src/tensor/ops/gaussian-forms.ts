import { registerGradient, runOp } from '../engine/dispatch.js';
import type { Tensor } from '../tf.js';
import { checkShape } from './shapes.js';

/** `{ r, b }` → [log det R, Bᵀ R⁻¹ B, the factor L of R, L⁻¹ B] */
export const GaussianForms = 'CorboGaussianForms';
/**
 * `{ factor, solved, dLogDet, dForms }` → [dR, dB]. With A = R⁻¹ B and G the symmetric part of `dForms`,
 * dR = dLogDet·R⁻¹ − A G Aᵀ and dB = 2 A G.
 */
export const GaussianFormsGrad = 'CorboGaussianFormsGrad';

/**
 * What a Gaussian likelihood needs of a symmetric R [n, n] and a narrow B [n, k]: log det R, and Bᵀ R⁻¹ B.
 * Both are NaN when R is not positive definite. With its gradient it takes about n³ flops.
 */
export function gaussianForms(r: Tensor, b: Tensor): [Tensor, Tensor] {
  checkShape('gaussianForms', 'r', r, r.shape[0], r.shape[0]);
  checkShape('gaussianForms', 'b', b, r.shape[0], undefined);
  const [logDet, forms, factor, solved] = runOp<Tensor[]>(GaussianForms, { r, b });
  factor.dispose();
  solved.dispose();
  return [logDet, forms];
}

registerGradient({
  kernelName: GaussianForms,
  resultCount: 2,
  outputsToSave: [false, false, true, true],
  gradFunc: ([dLogDet, dForms]: Tensor[], [factor, solved]) => {
    const [dR, dB] = runOp<Tensor[]>(GaussianFormsGrad, { factor, solved, dLogDet, dForms });
    return { r: () => dR, b: () => dB };
  },
});

import {
  logExpectedImprovement,
  logNormalCdf,
  logOrthant,
  normalHazard,
  tf,
  type Tensor,
} from '../../tensor/index.js';
import type { Constants } from './truncation.js';

/**
 * The log of the paper's Proposition 1, (t₁ + t₂) · t₃, in units of σ_y:
 *
 *   t₁ = a − ρ φ(b) / (1 − Φ(b)),   t₂ = s φ(t₁/s) / Φ(t₁/s),   t₃ = Φ(a) − Φ₂(a, b; ρ),   s = √(1 − ρ²)
 *
 * It is exact only at ρ = 0. The paper's two limit cases need no branch here: the hazard φ(b)/(1 − Φ(b))
 * tends to b by itself, and t₁ + t₂ = s (uΦ(u) + φ(u)) / Φ(u) at u = t₁/s has a finite log as it tends to 0.
 */
export function logProposition1(a: Tensor, b: Tensor, rho: Tensor, { one, tiny }: Constants): Tensor {
  const s = tf.sqrt(tf.maximum(tf.sub(one, tf.square(rho)), tiny));
  const t1 = tf.sub(a, tf.mul(rho, normalHazard(b)));
  const u = tf.div(t1, s);
  const logT1PlusT2 = tf.add(tf.log(s), tf.sub(logExpectedImprovement(u), logNormalCdf(u)));
  return tf.add(logT1PlusT2, logOrthant(a, b, rho));
}

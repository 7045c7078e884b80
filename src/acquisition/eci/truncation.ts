/** A standard normal variable t, held between limits. Everything is element-wise. */
import { constant, logNormalCdf, normalHazard, tf, type Tensor } from '../../tensor/index.js';

/** In standard deviations from the mean: `lower` is the paper's (c − μ_z)/σ_z. */
export interface StandardLimits {
  readonly lower: Tensor;
  readonly upper?: Tensor;
}

export interface Truncated {
  /** log P(lower ≤ t ≤ upper) */
  readonly logProbability: Tensor;
  /** Of t, given that it lies within the limits. */
  readonly mean: Tensor;
  readonly variance: Tensor;
}

/** Constants that the graphs share. Made once, they are not uploaded again for each chunk of candidates. */
export type Constants = Readonly<Record<'zero' | 'one' | 'tiny' | 'negativeTiny', Tensor>>;

export function makeConstants(): Constants {
  const [zero, one, tiny, negativeTiny] = [0, 1, 1e-12, -1e-12].map((value) => constant(value));
  return { zero, one, tiny, negativeTiny };
}

/** log(e^larger − e^smaller), kept finite where rounding makes them equal. */
export function logDifference(larger: Tensor, smaller: Tensor, { negativeTiny }: Constants): Tensor {
  return tf.add(larger, tf.log(tf.neg(tf.expm1(tf.minimum(tf.sub(smaller, larger), negativeTiny)))));
}

/**
 * Two limits as seen from one side: those of −t where `mirror` holds, with `sign` then −1. A difference
 * of two upper tails keeps its digits only when the interval lies above the bulk of the mass.
 */
export function mirrored(
  lower: Tensor,
  upper: Tensor,
  mirror: Tensor,
): Record<'near' | 'far' | 'sign', Tensor> {
  const ones = tf.onesLike(lower);
  return {
    near: tf.where(mirror, tf.neg(upper), lower),
    far: tf.where(mirror, tf.neg(lower), upper),
    sign: tf.where(mirror, tf.neg(ones), ones),
  };
}

export function logProbability({ lower, upper }: StandardLimits, constants: Constants): Tensor {
  if (!upper) return logNormalCdf(tf.neg(lower));
  const { near, far } = mirrored(lower, upper, tf.less(upper, tf.neg(lower)));
  return logDifference(logNormalCdf(tf.neg(near)), logNormalCdf(tf.neg(far)), constants);
}

export function truncate({ lower, upper }: StandardLimits, constants: Constants): Truncated {
  // Far in a tail the variance is a difference of large numbers, and may round out of (0, 1].
  const varianceOf = (deficit: Tensor): Tensor =>
    tf.minimum(tf.maximum(tf.sub(constants.one, deficit), constants.tiny), constants.one);
  if (!upper) {
    const mean = normalHazard(lower);
    const variance = varianceOf(tf.mul(mean, tf.sub(mean, lower)));
    return { logProbability: logNormalCdf(tf.neg(lower)), mean, variance };
  }
  const { near, far, sign } = mirrored(lower, upper, tf.less(upper, tf.neg(lower)));
  const [logNearTail, logFarTail] = [logNormalCdf(tf.neg(near)), logNormalCdf(tf.neg(far))];
  const logInside = logDifference(logNearTail, logFarTail, constants);
  // The density at each limit, over the probability between them.
  const atNear = tf.mul(normalHazard(near), tf.exp(tf.sub(logNearTail, logInside)));
  const atFar = tf.mul(normalHazard(far), tf.exp(tf.sub(logFarTail, logInside)));
  const mean = tf.minimum(tf.maximum(tf.sub(atNear, atFar), near), far);
  const variance = varianceOf(tf.add(tf.mul(atNear, tf.sub(mean, near)), tf.mul(atFar, tf.sub(far, mean))));
  return { logProbability: logInside, mean: tf.mul(mean, sign), variance };
}

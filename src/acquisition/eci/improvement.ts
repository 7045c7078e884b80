/**
 * log E[max(0, a − y) · 1(every z_j is within its limits)] for standard normal y and z_j.
 *
 *   m candidates, J constraints
 *   a       [m, 1]  (y_min − μ_y) / σ_y
 *   limits  [m, J]  each constraint's limits, standardised
 *   rho     [m, J]  the correlation of y with each z_j
 *
 * For one lower limit b this is g(a, b, ρ) = ∫_b^∞ φ(z) s·h((a − ρz)/s) dz, with s = √(1 − ρ²) and
 * h(u) = uΦ(u) + φ(u). The op `logConstrainedImprovement` computes its log, in `kernels/wasm/eci.ts`.
 *
 * With one constraint it is exact. With more, one is integrated exactly, and each other is replaced by
 * the normal that has its truncated mean and variance. Unlike a few sampled draws, that does not miss
 * the thin sliver beside a limit where all improvement lies when y follows z closely.
 */
import { logConstrainedImprovement, tf, type Tensor } from '../../tensor/index.js';
import {
  logDifference,
  logProbability,
  mirrored,
  truncate,
  type Constants,
  type StandardLimits,
} from './truncation.js';

/** Element-wise, with `a` of the same shape as the limits. */
export function logImprovementUnderOne(
  a: Tensor,
  { lower, upper }: StandardLimits,
  rho: Tensor,
  constants: Constants,
): Tensor {
  if (!upper) return logConstrainedImprovement(a, lower, rho);
  // Where y improves, z is centred near ρ · min(a, 0).
  const centre = tf.mul(rho, tf.minimum(a, constants.zero));
  const { near, far, sign } = mirrored(lower, upper, tf.less(tf.sub(upper, centre), tf.sub(centre, lower)));
  const turned = tf.mul(rho, sign);
  return logDifference(
    logConstrainedImprovement(a, near, turned),
    logConstrainedImprovement(a, far, turned),
    constants,
  );
}

/**
 * For constraints independent of each other, as in the conditional model. Each takes its turn as the
 * exact one, and the turns are averaged by how much of y's variance that constraint's limits cut away.
 * So the result is smooth, and exact wherever at most one correlated constraint is in doubt.
 */
export function logImprovementUnderIndependent(
  a: Tensor,
  limits: StandardLimits,
  rho: Tensor,
  constants: Constants,
): Tensor {
  const { one, tiny } = constants;
  const total = (terms: Tensor): Tensor => tf.sum(terms, 1, true);
  const others = (terms: Tensor): Tensor => tf.sub(total(terms), terms);
  const z = truncate(limits, constants);
  const cut = tf.mul(tf.square(rho), tf.sub(one, z.variance));
  const sd = tf.sqrt(tf.maximum(tf.sub(one, others(cut)), tiny));
  const gap = tf.div(tf.sub(a, others(tf.mul(rho, z.mean))), sd);
  const logGiven = tf.sub(logImprovementUnderOne(gap, limits, tf.div(rho, sd), constants), z.logProbability);
  const weights = tf.add(cut, tiny);
  const average = tf.div(total(tf.mul(weights, tf.add(logGiven, tf.log(sd)))), total(weights));
  return tf.add(average, total(z.logProbability));
}

/** The last constraint, and y if it is there, given that the others are met. */
interface Conditioned {
  readonly logOthers: Tensor;
  readonly limits: StandardLimits;
  /** [m, 1 or 2] and [m, 1 or 2, 1 or 2] */
  readonly mean: Tensor;
  readonly covariance: Tensor;
}

/** Conditions on constraints one at a time (Mendell and Elston, 1974). `correlation` has theirs first. */
function conditionInTurn(limits: StandardLimits, correlation: Tensor, constants: Constants): Conditioned {
  const [m, count] = limits.lower.shape as [number, number];
  const column = (matrix: Tensor, index: number): Tensor => tf.slice(matrix, [0, index], [m, 1]);
  let logOthers = tf.zerosLike(column(limits.lower, 0));
  let mean = tf.tile(logOthers, [1, correlation.shape[0]]);
  let covariance = tf.add(tf.expandDims(mean, 2), correlation);
  for (let j = 0; ; j++) {
    const shared = tf.reshape(tf.slice(covariance, [0, 0, 0], [m, 1, -1]), [m, -1]);
    const sd = tf.sqrt(tf.maximum(column(shared, 0), constants.tiny));
    const standardised = (limit: Tensor): Tensor => tf.div(tf.sub(column(limit, j), column(mean, 0)), sd);
    const own = { lower: standardised(limits.lower), upper: limits.upper && standardised(limits.upper) };
    if (j === count - 1) return { logOthers, limits: own, mean, covariance };
    [logOthers, mean, covariance] = tf.tidy(() => {
      const z = truncate(own, constants);
      const slopes = tf.div(tf.slice(shared, [0, 1]), sd);
      const shrunk = tf.mul(slopes, tf.sub(constants.one, z.variance));
      return [
        tf.add(logOthers, z.logProbability),
        tf.add(tf.slice(mean, [0, 1]), tf.mul(slopes, z.mean)),
        tf.sub(tf.slice(covariance, [0, 1, 1]), tf.mul(tf.expandDims(slopes, 2), tf.expandDims(shrunk, 1))),
      ];
    });
  }
}

/** log P(every limit is met), for constraints with a `correlation` [J, J], as in the separable model. */
export function logChanceUnderCorrelated(
  limits: StandardLimits,
  correlation: Tensor,
  constants: Constants,
): Tensor {
  const last = conditionInTurn(limits, correlation, constants);
  return tf.add(last.logOthers, logProbability(last.limits, constants));
}

/** For constraints that are correlated with each other. `correlation` has one more row and column, for y. */
export function logImprovementUnderCorrelated(
  a: Tensor,
  limits: StandardLimits,
  correlation: Tensor,
  constants: Constants,
): Tensor {
  const last = conditionInTurn(limits, correlation, constants);
  const [zz, zy, , yy] = tf.split(tf.reshape(last.covariance, [-1, 4]), 4, 1);
  const [zSd, ySd] = [zz, yy].map((variance) => tf.sqrt(tf.maximum(variance, constants.tiny)));
  const gap = tf.div(tf.sub(a, tf.slice(last.mean, [0, 1])), ySd);
  const logLast = logImprovementUnderOne(gap, last.limits, tf.div(zy, tf.mul(zSd, ySd)), constants);
  return tf.addN([last.logOthers, tf.log(ySd), logLast]);
}

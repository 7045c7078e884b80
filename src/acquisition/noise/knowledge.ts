/**
 * What a noisy run adds to the recommendation: a knowledge gradient (Frazier, Powell and Dayanik, 2009), to first
 * order in the variance that the run removes. The model's optimum x̂ is expected to fall short in three ways:
 *
 *   margin      it must stay t σ_j(x̂) inside each limit, which costs λ_j t σ_j(x̂)
 *   rivals      some other setting c may be better, by E[(L(x̂) − L(c))⁺]
 *   discovery   the run's own setting x may be better, by its expected improvement on x̂
 *
 * A run at x removes the share ρ² of the variance of each, where ρ is their correlation with its measurements.
 * So the best run is often not where the best value is: on a limit, or up a slope that locates the optimum.
 */
import { withRole } from '../../model/data/dataset.js';
import { posteriorGraph, readMoments, sideBySide, type Posterior } from '../../model/posterior.js';
import { sourcesOf } from '../../model/sources.js';
import type { Surrogate } from '../../model/surrogate.js';
import type { Point } from '../../problem/types.js';
import { indexes } from '../../support/vectors.js';
import { constant, logExpectedImprovement, read, tf, type Tensor } from '../../tensor/index.js';
import { sumOf, type Criterion } from '../eci/criterion.js';
import { completionPenalty, logChanceOfEach, penalisedFeasibility } from '../eci/feasibility.js';
import { varianceIn, type Lagrangian } from './lagrangian.js';

/** The model's optimum, with its Lagrangian. */
export interface Optimum {
  readonly point: Point;
  readonly lagrangian: Lagrangian;
}

/** t, for a recommendation that is 95% sure of a limit. */
const MARGIN = 1.645;
/** Latent, and far below any noise that counts. It keeps a logarithm finite at x̂ itself. */
const LEAST_VARIANCE = 1e-12;
/** The chance of meeting a limit below which a run is held back. */
const LOG_SLIM = Math.log(0.05);

const total = (terms: Tensor[]): Tensor => terms.reduce((sum, term) => tf.add(sum, term));

function posteriorAt(surrogate: Surrogate, points: Point[]): Posterior {
  return posteriorGraph(surrogate)(surrogate.features.encode(points));
}

/** The standard deviation of L(x) − L(x̂). */
function differenceGraph(surrogate: Surrogate, { point, lagrangian }: Optimum): Criterion {
  const fixed = posteriorAt(surrogate, [point]);
  const parts = sourcesOf(surrogate)
    .filter((source) => varianceIn(source, lagrangian) > 0)
    .map((source) => {
      const covariancesAt = source.covarianceGraph(fixed);
      const [own, scale] = [covariancesAt(fixed).variance, constant(varianceIn(source, lagrangian))];
      return (posterior: Posterior): Tensor => {
        const { cross, variance } = covariancesAt(posterior);
        return tf.mul(tf.sub(tf.add(variance, own), tf.add(cross, cross)), scale);
      };
    });
  const [variance, least] = [sumOf(parts), constant(LEAST_VARIANCE)];
  return (posterior) => tf.sqrt(tf.maximum(variance(posterior), least));
}

/** The log of the expected improvement on x̂, within the limits. Errors that x shares with x̂ cancel. */
export function logChallenge(surrogate: Surrogate, optimum: Optimum): Criterion {
  const objective = [optimum.lagrangian[0].output];
  const level = sideBySide(posteriorAt(surrogate, [optimum.point]), objective).mean;
  const sdAt = differenceGraph(surrogate, optimum);
  const improvement: Criterion = (posterior) => {
    const [gap, sd] = [tf.sub(level, sideBySide(posterior, objective).mean), sdAt(posterior)];
    return tf.add(tf.log(sd), logExpectedImprovement(tf.div(gap, sd)));
  };
  return sumOf([improvement, penalisedFeasibility(surrogate)]);
}

/** For each rival, the regret that knowing L(c) − L(x̂) would remove, over the variance of that difference. */
function rivalWeights(surrogate: Surrogate, optimum: Optimum, fixed: Posterior): number[] {
  const moments = readMoments(fixed);
  const sds = read(differenceGraph(surrogate, optimum)(fixed));
  const meanAt = (k: number): number =>
    optimum.lagrangian.reduce((sum, { output, weight }) => sum + weight * moments[output.column].mean[k], 0);
  const logs = read(
    logExpectedImprovement(constant(sds.map((sd, k) => -Math.abs(meanAt(k) - meanAt(0)) / sd))),
  );
  // Far from x̂ its multipliers mean little, so a rival counts for no more than its own expected improvement.
  const challenges = read(logChallenge(surrogate, optimum)(fixed));
  return Array.from(
    sds,
    (sd, k) => Math.min(sd * Math.exp(logs[k]), Math.exp(challenges[k])) / sd ** 2,
  ).slice(1);
}

/** A run far beyond a limit may teach much, but nobody wants to make it. This is 0 for any other. */
function hopelessness(surrogate: Surrogate): Criterion | undefined {
  const [logChances, slim] = [
    logChanceOfEach(surrogate, withRole(surrogate, 'constraint')),
    constant(LOG_SLIM),
  ];
  return (
    logChances &&
    ((posterior) => tf.neg(tf.sum(tf.square(tf.relu(tf.sub(slim, logChances(posterior)))), 1, true)))
  );
}

/** The log of the regret that a run is expected to remove, with a weight on discovery. */
export function logKnowledge(
  surrogate: Surrogate,
  optimum: Optimum,
  rivals: Point[],
  discoveryWeight: number,
): Criterion {
  const { point, lagrangian } = optimum;
  const fixed = posteriorAt(surrogate, [point, ...rivals]);
  const [moments, byRival] = [readMoments(fixed), rivalWeights(surrogate, optimum, fixed)];
  // From the covariances with x̂ and each rival to those with x̂ and each difference.
  const size = rivals.length + 1;
  const entries = indexes(size).flatMap((i) => indexes(size).map((j) => (i === 0 ? 1 : i === j ? -1 : 0)));
  const contrasts = constant(entries, [size, size]);
  const sources = sourcesOf(surrogate).filter((source) => varianceIn(source, lagrangian) > 0);
  const parts = sources.map((source) => {
    const scale = varianceIn(source, lagrangian);
    const margins = lagrangian.slice(1).reduce((sum, { output, weight }) => {
      const slope = (MARGIN * Math.abs(weight)) / (2 * moments[output.column].sd[0]);
      return sum + slope * varianceIn(source, [{ output, weight: 1 }]);
    }, 0);
    const weights = constant([margins, ...byRival.map((weight) => weight * scale)], [size, 1]);
    const [covariancesAt, nugget, unit] = [
      source.covarianceGraph(fixed),
      constant(source.nugget),
      constant(scale),
    ];
    return (posterior: Posterior): Record<'removed' | 'resolved' | 'own', Tensor> => {
      const { cross, variance } = covariancesAt(posterior);
      const [measured, own] = [tf.add(variance, nugget), tf.mul(variance, unit)];
      return {
        removed: tf.div(tf.matMul(tf.square(tf.matMul(cross, contrasts)), weights), measured),
        resolved: tf.mul(own, tf.div(variance, measured)),
        own,
      };
    };
  });
  const [challenge, weight, tiny] = [
    logChallenge(surrogate, optimum),
    constant(discoveryWeight),
    constant(1e-300),
  ];
  const gain: Criterion = (posterior) => {
    const each = parts.map((part) => part(posterior));
    const sum = (key: keyof (typeof each)[number]): Tensor => total(each.map((part) => part[key]));
    // A share that is small comes from runs that are there already, whose gain the other two terms have counted.
    const share = tf.square(tf.div(sum('resolved'), sum('own')));
    return tf.log(total([sum('removed'), tf.mul(tf.mul(tf.exp(challenge(posterior)), weight), share), tiny]));
  };
  return sumOf([gain, completionPenalty(surrogate), hopelessness(surrogate)]);
}

/**
 * Near an optimum, a setting is worth its Lagrangian L = y − Σ λ_j slack_j: slack in a limit can be traded for the
 * objective at the price λ_j. So L puts the noise and the doubt of every output into the objective's latent unit.
 */
import { withRole } from '../../model/data/dataset.js';
import { latentLimits, type Output } from '../../model/data/output.js';
import { posteriorGraph, readMoments, sideBySide } from '../../model/posterior.js';
import { sourcesOf, type Source } from '../../model/sources.js';
import type { Surrogate } from '../../model/surrogate.js';
import type { Point } from '../../problem/types.js';
import { dot } from '../../support/vectors.js';
import { read, tf } from '../../tensor/index.js';

export interface Term {
  readonly output: Output;
  readonly weight: number;
}

/** The objective, and then the constraints that bind. */
export type Lagrangian = readonly Term[];

/** A limit may bind if it is within this many standard deviations, or within this latent distance. */
const [NEAR_DEVIATIONS, NEAR_DISTANCE] = [3, 1e-3];
/** A parameter this close to a bound is held by it, and says nothing of the prices. */
const AT_BOUND = 1e-6;
const SWEEPS = 30;

/** The λ ≥ 0 that bring Σ λ_j columns_j closest to a target, by coordinate descent. */
function nonNegativeFit(columns: Float64Array[], target: Float64Array): number[] {
  const [weights, residual] = [columns.map(() => 0), target.slice()];
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    columns.forEach((column, j) => {
      const step = Math.max(-weights[j], dot(column, residual) / dot(column, column) || 0);
      weights[j] += step;
      column.forEach((entry, i) => (residual[i] -= step * entry));
    });
  }
  return weights;
}

/** With the multipliers for which the posterior mean is stationary at a point. */
export function lagrangianAt(surrogate: Surrogate, point: Point): Lagrangian {
  const [objective] = withRole(surrogate, 'objective');
  const [posteriorAt, x] = [posteriorGraph(surrogate), surrogate.features.encode([point])];
  const moments = readMoments(posteriorAt(x));
  const near = withRole(surrogate, 'constraint').flatMap((output) => {
    const [lower, upper] = latentLimits(output);
    const [mean, sd] = [moments[output.column].mean[0], moments[output.column].sd[0]];
    const isNear = Math.min(mean - lower, upper - mean) < NEAR_DEVIATIONS * sd + NEAR_DISTANCE;
    return output.varies && isNear ? [{ output, side: mean - lower < upper - mean ? 1 : -1 }] : [];
  });
  const slopeOf = (output: Output, side: number): Float64Array => {
    const gradient = read(tf.grad((at) => sideBySide(posteriorAt(at), [output]).mean)(x));
    const isFree = (i: number): boolean => point[i] > AT_BOUND && point[i] < 1 - AT_BOUND;
    return surrogate.features.pointGradient(gradient, 0).map((slope, i) => (isFree(i) ? side * slope : 0));
  };
  const slacks = near.map(({ output, side }) => slopeOf(output, side));
  const prices = near.length > 0 ? nonNegativeFit(slacks, slopeOf(objective, 1)) : [];
  const limits = near.map(({ output, side }, j) => ({ output, weight: -side * prices[j] }));
  return [{ output: objective, weight: 1 }, ...limits.filter(({ weight }) => weight !== 0)];
}

/** What a unit of variance in each of a source's fields adds to the variance of a sum of outputs. */
export function varianceIn(source: Source, terms: readonly Term[]): number {
  const total = source.process.outputs.map(() => 0);
  for (const { output, weight } of terms)
    source.loadingsOn(output)?.forEach((loading, i) => (total[i] += weight * loading));
  return dot(total, total);
}

/** The standard deviation of one measurement of L. */
export function lagrangianNoise(surrogate: Surrogate, lagrangian: Lagrangian): number {
  return Math.sqrt(
    sourcesOf(surrogate).reduce((sum, source) => sum + varianceIn(source, lagrangian) * source.nugget, 0),
  );
}

/**
 * A noise that the user has stated. It is in the output's unit, so on the latent scale each run has its own
 * variance N_i, by the slope of the transform there. The runs' covariance is σ² R + diag(N), which is
 * σ² (R + g diag(N / N̄)) for a typical variance N̄. So the nugget g = N̄ / σ² is fitted in place of σ².
 */
import type { Observation } from '../../problem/types.js';
import { nearestRankQuantile } from '../../support/vectors.js';
import { isMeasured, type Measurements, type Output } from './output.js';

export interface KnownNoise {
  /** N̄ */
  readonly variance: number;
  /** N_i / N̄ at some runs. It is 1 where a run has no value. */
  readonly shares: number[];
}

/** Noise below this share of an output's standard deviation is taken for rounding. */
export const LEAST_NOISE = 1e-3;
/** A run that is said to be exact keeps this share, so that two of them can stand at one setting. */
const LEAST_SHARE = 1e-6;

/** The median of the positive values, or 0. */
function typical(values: number[]): number {
  const sorted = Float64Array.from(values.filter((value) => value > 0)).sort();
  return sorted.length > 0 ? nearestRankQuantile(sorted, 0.5) : 0;
}

/** By run. One that gives no noise takes the typical one. If none gives any, it is not known. */
export function statedNoise(
  { noise, column }: { noise?: number | string; column: number },
  observations: Observation[],
): Float64Array | undefined {
  if (noise === undefined) return undefined;
  const given = observations.map((run) => (typeof noise === 'number' ? noise : (run.noise?.[column] ?? NaN)));
  if (given.every(Number.isNaN)) return undefined;
  const usual = typical(given);
  return Float64Array.from(given, (sd) => (Number.isNaN(sd) ? usual : sd));
}

/** In the output's unit. It is 0 if the output is said to be exact, and if nothing is said. */
export function typicalNoise({ noise, rows }: Measurements): number {
  return noise ? typical(rows.map((row) => noise[row])) : 0;
}

/** Undefined unless an output has a stated noise above 0. */
export function knownNoise(output: Output, rows: readonly number[]): KnownNoise | undefined {
  const { noise, values, transform } = output;
  if (!noise) return undefined;
  const varianceAt = (row: number): number => (noise[row] * Math.exp(transform.logSlope(values[row]))) ** 2;
  const variance = typical(output.rows.map(varianceAt));
  const shareAt = (row: number): number =>
    isMeasured(output, row) ? Math.max(varianceAt(row) / variance, LEAST_SHARE) : 1;
  return variance > 0 ? { variance, shares: rows.map(shareAt) } : undefined;
}

import { quantile } from '../support/vectors.js';
import { constant, logNormalCdf, read, scoped } from '../tensor/index.js';
import type { Group } from './group.js';
import { processErrors } from './leave-one-out.js';
import { solve } from './process.js';
import { sampleOf } from './samples.js';
import type { Tuning } from './tuning.js';
import { logSlope, standardise, toLatent } from './warp.js';

/** The share of the runs, nearest the best value or a limit, whose values decide where to go next. */
const RELEVANT_SHARE = 1 / 3;

/**
 * How well a tuning of one response predicts each run from the others, where that matters: the censored
 * log score of Diks, Panchenko and van Dijk (2011). A value in the relevant band counts by its density, and
 * any other only by the chance of being outside the band.
 *
 * The likelihood alone would warp a yield to suit its many failures near zero, and blur the good runs.
 */
export function relevantScore(group: Group, rows: number[], { form, hyperparameters }: Tuning): number {
  const [response] = group.responses;
  const { values, lower, upper } = response;
  const focus =
    lower > -Infinity
      ? [lower, upper < Infinity ? upper : lower]
      : [-Infinity, Math.min(...rows.map((row) => values[row]))];
  const gaps = Float64Array.from(rows, (row) => Math.max(0, focus[0] - values[row], values[row] - focus[1]));
  const reach = quantile(gaps.toSorted(), RELEVANT_SHARE);
  const scaling = standardise(response, form.warps[0]);
  const latent = values.map((value) => toLatent(value, scaling));
  const [from, to] = [focus[0] - reach, focus[1] + reach].map((edge) => toLatent(edge, scaling));
  return scoped(() => {
    const solution = solve(sampleOf(group, rows, form, [latent]), rows.length, hyperparameters, group);
    const [{ error, variance }] = processErrors({ ...form, ...solution, outputs: [0], rows }, values.length);
    const tail = (edge: number, side: number): Float64Array => {
      const scores = rows.map((row) => (side * (edge - latent[row] + error[row])) / Math.sqrt(variance[row]));
      return read(logNormalCdf(constant(scores.map((score) => Math.max(score, -30))))).map(Math.exp);
    };
    const [below, above] = [tail(from, 1), tail(to, -1)];
    return rows.reduce((sum, row, i) => {
      if (gaps[i] > reach) return sum + Math.log(below[i] + above[i]);
      const logDensity = -(error[row] ** 2 / variance[row] + Math.log(2 * Math.PI * variance[row])) / 2;
      return sum + logDensity + logSlope(values[row], scaling);
    }, 0);
  });
}

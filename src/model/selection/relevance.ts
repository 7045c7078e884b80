import { nearestRankQuantile } from '../../support/vectors.js';
import { Random } from '../../support/random.js';
import { constant, logNormalCdf, read, scoped } from '../../tensor/index.js';
import { withOutput } from '../data/dataset.js';
import { oriented } from '../data/output.js';
import { standardised } from '../data/warp.js';
import { processErrors } from '../gp/leave-one-out.js';
import { krigingGraph, solveProcess } from '../gp/process.js';
import type { Group, Tuning } from './group.js';

/** The share of the runs, nearest the best value or a limit, whose values decide where to go next. */
const RELEVANT_SHARE = 1 / 3;

const PROBES = 256;

/**
 * Whether an objective's warp turns a modest latent extrapolation into a wild hope: somewhere it predicts a new best,
 * give or take more than half the span of all runs. A logarithm fitted to many yields near 0 does that.
 */
export function runsAway(group: Group, rows: number[], { form, hyperparameters }: Tuning): boolean {
  const output = standardised(group.outputs[0], form.warps[0]);
  const data = withOutput(group.data, output);
  const latents = rows.map((row) => data.latents[output.column][row]);
  const [best, worst] = [Math.min(...latents), Math.max(...latents)];
  const distance = (a: number, b: number): number =>
    Math.abs(output.transform.inverse(a) - output.transform.inverse(b));
  const magnifiesGains = distance(best, (best + worst) / 2) > distance(best, worst) / 2;
  if (output.role !== 'objective' || !magnifiesGains) return false;
  return scoped(() => {
    const process = solveProcess(data, {
      outputs: [output],
      rows,
      trend: form,
      hyperparameters,
      context: group.context,
    });
    const parents = form.regressors.length;
    const typicalParents =
      parents > 0 ? constant(new Float64Array(PROBES * parents), [PROBES, parents]) : undefined;
    const marginal = krigingGraph(process)(
      data.features.encode(data.problem.space.sample(PROBES, new Random())),
      typicalParents,
    );
    const [means, sds] = [read(marginal.mean), read(marginal.sd)];
    return means.some(
      (mean, i) => mean < best && distance(mean - sds[i], mean + sds[i]) > distance(best, worst) / 2,
    );
  });
}

/**
 * How well a tuning of one output predicts each run from the others, where that matters: the censored
 * log score of Diks, Panchenko and van Dijk (2011). A value in the relevant band counts by its density, and
 * any other only by the chance of being outside the band.
 *
 * The likelihood alone would warp a yield to suit its many failures near zero, and blur the good runs.
 */
export function relevantScore(group: Group, rows: number[], { form, hyperparameters }: Tuning): number {
  const output = standardised(group.outputs[0], form.warps[0]);
  const { values, min, max } = oriented(output);
  const focus =
    min > -Infinity
      ? [min, max < Infinity ? max : min]
      : [-Infinity, Math.min(...rows.map((row) => values[row]))];
  const gaps = Float64Array.from(rows, (row) => Math.max(0, focus[0] - values[row], values[row] - focus[1]));
  const reach = nearestRankQuantile(gaps.toSorted(), RELEVANT_SHARE);
  const data = withOutput(group.data, output);
  const latent = data.latents[output.column];
  const [from, to] = [focus[0] - reach, focus[1] + reach].map((edge) =>
    output.transform.forward(output.sign * edge),
  );
  return scoped(() => {
    const plan = { outputs: [output], rows, trend: form, hyperparameters, context: group.context };
    const [{ error, variance }] = processErrors(solveProcess(data, plan), values.length);
    const tail = (edge: number, side: number): Float64Array => {
      const scores = rows.map((row) => (side * (edge - latent[row] + error[row])) / Math.sqrt(variance[row]));
      return read(logNormalCdf(constant(scores.map((score) => Math.max(score, -30))))).map(Math.exp);
    };
    const [below, above] = [tail(from, 1), tail(to, -1)];
    return rows.reduce((sum, row, i) => {
      if (gaps[i] > reach) return sum + Math.log(below[i] + above[i]);
      const logDensity = -(error[row] ** 2 / variance[row] + Math.log(2 * Math.PI * variance[row])) / 2;
      return sum + logDensity + output.transform.logSlope(output.values[row]);
    }, 0);
  });
}

import { withRole } from '../../model/data/dataset.js';
import { isMeasured, latentLimits, type Output } from '../../model/data/output.js';
import { isNoisy } from '../../model/diagnostics.js';
import { momentsAtRuns } from '../../model/posterior.js';
import type { Surrogate } from '../../model/surrogate.js';
import { meetsLimits } from '../../problem/problem.js';
import { indexes } from '../../support/vectors.js';

/** The run to beat, with the paper's y_min on the objective's latent scale. */
export interface Incumbent {
  readonly row: number;
  readonly value: number;
}

/**
 * Ranks the feasible runs by their objective, and then the rest by how far they miss. Where an output is noisy,
 * a run is judged by the posterior mean and not by its measurement, so that a lucky draw is not the incumbent.
 * A pending run counts at its fantasy. The incumbent is the best run that the bounds and rules still allow.
 */
export function rankRuns(
  surrogate: Surrogate,
  objective: Output,
): { ranking: number[]; incumbent?: Incumbent } {
  const { problem, observations, latents } = surrogate;
  const rows = indexes(observations.length);
  const constraints = withRole(surrogate, 'constraint');
  const noisy = [objective, ...constraints].filter((output) => isNoisy(surrogate, output));
  const moments = noisy.length > 0 ? momentsAtRuns(surrogate, rows) : [];
  const valuesOf = (output: Output): Float64Array =>
    noisy.includes(output) ? moments[output.column].mean : latents[output.column];

  const violation = new Float64Array(rows.length);
  for (const output of constraints) {
    const [[lower, upper], values] = [latentLimits(output), valuesOf(output)];
    for (const row of rows) {
      const miss = Math.max(0, lower - values[row], values[row] - upper);
      violation[row] += Number.isNaN(miss) ? Number(output.varies) : miss;
    }
  }

  const values = valuesOf(objective);
  const hasNoisyLimit = noisy.some((output) => output !== objective);
  const wasFeasible = (row: number): boolean =>
    isMeasured(objective, row) && meetsLimits(problem, observations[row].outputs);
  const isFantasy = (row: number): boolean =>
    observations[row].state === 'pending' && !Number.isNaN(latents[objective.column][row]);
  const seemsFeasible = (row: number): boolean =>
    violation[row] === 0 &&
    !Number.isNaN(values[row]) &&
    (isFantasy(row) || wasFeasible(row) || (isMeasured(objective, row) && hasNoisyLimit));
  const feasible = rows
    .filter((row) => seemsFeasible(row) || wasFeasible(row))
    .sort((a, b) => values[a] - values[b]);
  const isReachable = (row: number): boolean => problem.space.isReachable(observations[row].point);
  const best = feasible.find((row) => seemsFeasible(row) && isReachable(row)) ?? feasible.find(isReachable);

  const ranked = new Set(best === undefined ? feasible : [best, ...feasible]);
  const rest = rows.filter((row) => !ranked.has(row) && observations[row].state === 'done');
  return {
    incumbent: best === undefined ? undefined : { row: best, value: values[best] },
    ranking: [...ranked, ...rest.sort((a, b) => violation[a] - violation[b])],
  };
}

import { withRole } from '../../model/data/dataset.js';
import { isMeasured, latentLimits, type Output } from '../../model/data/output.js';
import { isNoisy } from '../../model/diagnostics.js';
import { momentsAtRuns } from '../../model/posterior.js';
import type { Surrogate } from '../../model/surrogate.js';
import { meetsLimits } from '../../problem/problem.js';
import { indexes } from '../../support/vectors.js';

/** A run this far outside the box, as a share of a range, still sets the value to beat. */
const BOX_SLACK = 0.05;

/** The run to beat, with the paper's y_min on the objective's latent scale. */
export interface Incumbent {
  readonly row: number;
  readonly value: number;
}

/**
 * Ranks the feasible runs by their objective, and then the rest by how far they miss. Where an output is noisy,
 * a run is judged by the posterior mean and not by its measurement, so that a lucky draw is not the incumbent.
 * A pending run counts at its fantasy.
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
  const seemsFeasible = (row: number): boolean =>
    violation[row] === 0 &&
    !Number.isNaN(values[row]) &&
    (observations[row].state === 'pending' ||
      wasFeasible(row) ||
      (isMeasured(objective, row) && hasNoisyLimit));
  const isNearBox = (row: number): boolean =>
    observations[row].point.every(
      (u, i) => problem.parameters[i].kind === 'choice' || Math.abs(u - 0.5) <= 0.5 + BOX_SLACK,
    );
  const feasible = rows
    .filter((row) => seemsFeasible(row) || wasFeasible(row))
    .filter((row) => problem.space.meetsRules(observations[row].point))
    .sort((a, b) => values[a] - values[b]);
  const best =
    feasible.find((row) => seemsFeasible(row) && isNearBox(row)) ??
    feasible.find(seemsFeasible) ??
    feasible.at(0);

  const ranked = new Set(feasible);
  const rest = rows.filter((row) => !ranked.has(row) && observations[row].state === 'done');
  return {
    incumbent: best === undefined ? undefined : { row: best, value: values[best] },
    ranking: [...feasible, ...rest.sort((a, b) => violation[a] - violation[b])],
  };
}

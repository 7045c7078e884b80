import { isNoisy, latentMarginals } from '../model/posterior.js';
import type { Surrogate } from '../model/surrogate.js';
import { latentLimits } from '../model/warp.js';
import { meetsLimits } from '../problem/problem.js';
import { indexes } from '../support/vectors.js';

/** A run this far outside the box, as a share of a range, still sets the value to beat. */
const BOX_SLACK = 0.05;

export interface Standing {
  /** The paper's y_min, on the objective's latent scale; absent while no run is feasible. */
  readonly incumbent?: number;
  /** Whether that value is a pending run's, and so only believed. */
  readonly isBelieved: boolean;
  /** The runs, most promising first: the feasible by their objective, then the rest by how far they miss. */
  readonly ranking: number[];
}

/**
 * Finds the value to beat. Where an output is noisy, a run is judged by the posterior mean and not by
 * its measurement, so that a lucky draw is not the incumbent. A pending run counts at its believed values.
 */
export function standingOf(surrogate: Surrogate): Standing {
  const { problem, observations, responses, scalings, latents } = surrogate;
  const rows = indexes(observations.length);
  const outputs = indexes(problem.outputs.length);
  const smoothed = outputs.map((output) => !responses[output].isPassFail && isNoisy(surrogate, output));
  const marginals = smoothed.includes(true) ? latentMarginals(surrogate, rows) : [];
  const values = outputs.map((output) => (smoothed[output] && marginals[output]?.mean) || latents[output]);

  const shortfall = new Float64Array(rows.length);
  for (const output of outputs.slice(1)) {
    const [lower, upper] = latentLimits(responses[output], scalings[output]);
    for (const row of rows) {
      const miss = Math.max(0, lower - values[output][row], values[output][row] - upper);
      shortfall[row] += Number.isNaN(miss) ? Number(responses[output].varies) : miss;
    }
  }

  const isMeasured = (row: number): boolean => !Number.isNaN(responses[0].values[row]);
  const isPending = (row: number): boolean => observations[row].state === 'pending';
  const wasFeasible = (row: number): boolean =>
    isMeasured(row) && meetsLimits(problem, observations[row].outputs);
  const seemsFeasible = (row: number): boolean =>
    shortfall[row] === 0 &&
    !Number.isNaN(values[0][row]) &&
    (isPending(row) || wasFeasible(row) || (isMeasured(row) && smoothed.includes(true, 1)));
  const isNearBox = (row: number): boolean =>
    observations[row].point.every(
      (u, i) => problem.parameters[i].kind === 'choice' || Math.abs(u - 0.5) <= 0.5 + BOX_SLACK,
    );
  const byObjective = rows
    .filter((row) => seemsFeasible(row) || wasFeasible(row))
    .filter((row) => problem.space.meetsRules(observations[row].point))
    .sort((a, b) => values[0][a] - values[0][b]);
  const best =
    byObjective.find((row) => seemsFeasible(row) && isNearBox(row)) ??
    byObjective.find(seemsFeasible) ??
    byObjective.at(0);

  const ranked = new Set(byObjective);
  const rest = rows.filter((row) => !ranked.has(row) && observations[row].state === 'done');
  return {
    incumbent: best === undefined ? undefined : values[0][best],
    isBelieved: best !== undefined && isPending(best),
    ranking: [...byObjective, ...rest.sort((a, b) => shortfall[a] - shortfall[b])],
  };
}

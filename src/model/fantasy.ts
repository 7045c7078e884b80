/** Values that the model assumes for runs with no result: the kriging believer. */
import type { Observation } from '../problem/types.js';
import { pendingRows } from './data/dataset.js';
import { latentLimits, type Output } from './data/output.js';
import { inheritedShift } from './parents.js';
import { momentsAtRuns } from './posterior.js';
import type { Surrogate } from './surrogate.js';

/**
 * A pending run's constraints are assumed to fall this many standard deviations on the unsafe side. If a risky run
 * were assumed to succeed, each later run of a batch would have to be riskier still to improve on it.
 */
const PESSIMISM = 0.5;

/** Towards the nearer limit: 1 for up, −1 for down, and 0 for an objective. */
function unsafeSide(output: Output, mean: number): number {
  const [lower, upper] = latentLimits(output);
  return output.role === 'objective' ? 0 : upper - mean < mean - lower ? 1 : -1;
}

/** The latent values, with those that some runs lack filled in from the posterior. */
function fantasyLatents(surrogate: Surrogate, rows: number[]): Float64Array[] {
  const moments = momentsAtRuns(surrogate, rows);
  const latents = surrogate.latents.map((latent) => latent.slice());
  for (const { outputs, parents, loadings } of surrogate.predictors) {
    for (const output of outputs.filter(({ varies }) => varies)) {
      const { mean, sd } = moments[output.column];
      rows.forEach((row, i) => {
        if (!Number.isNaN(latents[output.column][row])) return;
        const residuals = parents.map(({ column }) => latents[column][row] - moments[column].mean[i]);
        const side = surrogate.observations[row].state === 'pending' ? unsafeSide(output, mean[i]) : 0;
        latents[output.column][row] =
          mean[i] + inheritedShift(loadings, residuals) + side * PESSIMISM * sd[i];
      });
    }
  }
  return latents;
}

/**
 * The surrogate as it would be if the pending and lost runs returned what it expects of them.
 * The uncertainty around those runs is then gone, so nothing is gained by going there again.
 */
export function fantasise(surrogate: Surrogate): Surrogate {
  const rows = [...surrogate.lost, ...pendingRows(surrogate)];
  if (rows.length === 0) return surrogate;
  const data = { ...surrogate, latents: fantasyLatents(surrogate, rows) };
  return { ...data, predictors: surrogate.predictors.map((predictor) => predictor.condition(data, rows)) };
}

/** A pending run has no values, so the fit stays as it is. */
export function withPending(surrogate: Surrogate, pending: Observation): Surrogate {
  return {
    ...surrogate,
    observations: [...surrogate.observations, pending],
    points: [...surrogate.points, pending.point],
    latents: surrogate.latents.map((latent) => Float64Array.of(...latent, NaN)),
  };
}

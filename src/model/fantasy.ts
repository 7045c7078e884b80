/** Values that the model assumes for runs with no result: the kriging believer. */
import type { Observation } from '../problem/types.js';
import { pendingRows } from './data/dataset.js';
import { inheritedShift } from './parents.js';
import { momentsAtRuns } from './posterior.js';
import type { Surrogate } from './surrogate.js';

/** The latent values, with those that some runs lack filled in from the posterior. */
function fantasyLatents(surrogate: Surrogate, rows: number[]): Float64Array[] {
  const moments = momentsAtRuns(surrogate, rows);
  const latents = surrogate.latents.map((latent) => latent.slice());
  for (const { outputs, parents, loadings } of surrogate.predictors) {
    for (const output of outputs.filter(({ varies }) => varies)) {
      const { mean } = moments[output.column];
      rows.forEach((row, i) => {
        if (!Number.isNaN(latents[output.column][row])) return;
        const residuals = parents.map(({ column }) => latents[column][row] - moments[column].mean[i]);
        latents[output.column][row] = mean[i] + inheritedShift(loadings, residuals);
      });
    }
  }
  return latents;
}

/**
 * The surrogate as it would be if the pending and lost runs returned what it expects of them.
 * That settles its variances. The other values that a pending run may return only move the means: see `draws.ts`.
 */
export function fantasise(surrogate: Surrogate): Surrogate {
  const [beforePending, pending] = [believing(surrogate, surrogate.lost), pendingRows(surrogate)];
  if (pending.length === 0) return beforePending;
  return { ...believing(surrogate, [...surrogate.lost, ...pending]), beforePending };
}

function believing(surrogate: Surrogate, rows: number[]): Surrogate {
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

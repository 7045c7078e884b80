/** Responses that share one correlation function, and what it costs to give them a form. */
import { candidateMonomials, type Shape } from './form.js';
import type { FitContext } from './hyperparameters.js';
import type { Response } from './responses.js';
import { patternsOf, type Pattern, type Runs } from './samples.js';
import { logSlope, standardise, toLatent, type Warp } from './warp.js';

export interface Group extends FitContext, Runs {
  readonly responses: readonly Response[];
  readonly mayWarp: boolean;
  /** Whether it may have more than the paper's constant mean, and the responses that it may then be regressed on. */
  readonly mayShape: boolean;
  readonly regressors: readonly number[];
}

/** The evidence, in nats, that a warp must bring: it is the best of many, and it bends linear relations. */
const WARP_PENALTY = 3;
const LOG_INPUTS_PENALTY = 2;
const TERM_PENALTY = 0.5;

/** The negative log prior of each term of a trend: the constant, the regressors, then the monomials. */
export function termPenalties({ features }: Group, { regressors, monomials }: Shape): number[] {
  // Picking the best of T terms finds about log T nats in pure noise.
  const monomial = monomials.length > 0 ? Math.log(candidateMonomials(features).length) + TERM_PENALTY : 0;
  return [0, ...regressors.map(() => TERM_PENALTY), ...monomials.map(() => monomial)];
}

export function inputsPenalty({ logInputs }: Shape): number {
  return logInputs ? LOG_INPUTS_PENALTY : 0;
}

/** A response on the latent scale of a warp, and what that warp adds to the loss on some runs. */
export function warpedColumn(
  response: Response,
  warp: Warp | null,
  rows: number[],
): { latent: Float64Array; loss: number } {
  const scaling = standardise({ ...response, rows }, warp);
  const latent = new Float64Array(response.values.length);
  let loss = warp ? WARP_PENALTY : 0;
  for (const row of rows) {
    latent[row] = toLatent(response.values[row], scaling);
    loss -= logSlope(response.values[row], scaling);
  }
  return { latent, loss };
}

/** The group's patterns, cut down to at most `most` runs: the latest quarter, and the rest evenly spaced. */
export function thinned({ responses }: Group, most: number): Pattern[] {
  const positions = responses.map((_, position) => position);
  return patternsOf(positions, responses).map(({ outputs, rows }) => {
    if (rows.length <= most) return { outputs, rows };
    const latest = Math.floor(most / 4);
    const stride = (rows.length - latest) / (most - latest);
    const spaced = Array.from({ length: most - latest }, (_, i) => rows[Math.floor(i * stride)]);
    const kept = [...spaced, ...rows.slice(-latest)];
    // A response that varies at only a few runs must still vary among those kept.
    for (const { values } of outputs.map((output) => responses[output])) {
      const different = (row: number): boolean => values[row] !== values[kept[0]];
      if (!kept.some(different)) kept.push(rows.find(different) ?? rows[0]);
    }
    return { outputs, rows: kept };
  });
}

import type { OnProgress } from '../model/fit.js';
import { parseProblem, type ParsedProblem } from '../problem/problem.js';
import { isObservation, toRuns } from '../problem/runs.js';
import type { Observation, Problem } from '../problem/types.js';
import { CorboError } from '../support/errors.js';
import { countResults, LEAST_RESULTS_TO_FIT } from '../search/design.js';
import { fitModel } from '../search/fitted.js';
import { resolveOptions, type ModelOptions, type Settings } from '../search/options.js';
import { Model } from './model.js';

export interface FitOptions extends ModelOptions {
  /** Called as a long fit goes on, with a fraction from 0 to 1. */
  onProgress?: (stage: string, fraction: number) => void;
}

/** @internal */
export function fitObservations<P extends Problem = Problem>(
  problem: ParsedProblem,
  observations: Observation[],
  settings: Settings,
  onProgress?: OnProgress,
  places?: readonly number[],
): Model<P> {
  const finished = countResults(observations);
  if (finished < LEAST_RESULTS_TO_FIT) {
    throw new CorboError(
      'data',
      `A model needs at least 2 runs with results, and there ${finished === 1 ? 'is 1' : 'are none'}. ` +
        'Ask for suggestions first: they need no model.',
    );
  }
  return new Model<P>(fitModel(problem, observations, settings, { onProgress }), places);
}

/**
 * Fits a model to past runs, each a row with the parameters and the outputs that were measured.
 *
 * @example
 * const model = await fit(problem, [{ T1: 150, deformation: 2.4, cure: 0.97 }, ...]);
 * const { logEci } = await model.score({ T1: [140, 160, 175] });
 */
export async function fit<const P extends Problem>(
  problem: P,
  runs: readonly object[],
  options: FitOptions = {},
): Promise<Model<P>> {
  const parsed = parseProblem(problem);
  const settings = resolveOptions(options, ['onProgress']);
  const all = toRuns(parsed, runs as readonly Record<string, unknown>[]);
  const places = [...all.keys()].filter((row) => isObservation(all[row]));
  return fitObservations<P>(parsed, all.filter(isObservation), settings, options.onProgress, places);
}

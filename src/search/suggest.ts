import type { OnProgress } from '../model/fit-surrogate.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { Observation } from '../problem/types.js';
import { checkBatchSize, pendingAt } from './batch.js';
import { fitObservations } from './fit.js';
import { checkSettings, countResults } from './fitted.js';
import type { Model } from './model.js';
import type { Settings } from './options.js';
import { defaultInitial, fillSpace, outputsToMeasure } from './propose.js';
import type { Suggestion } from './types.js';

/** With fewer finished runs than this, a model's advice is no better than spreading the runs out. */
const LEAST_RUNS_TO_STEER = 4;

/**
 * The next experiments after any number of runs; fewer than `count` when the space is used up.
 * While there is too little data they fill the space, and there is no model.
 */
export function suggest(
  problem: ParsedProblem,
  observations: Observation[],
  settings: Settings,
  count: number,
  onProgress?: OnProgress,
): { suggestions: Suggestion[]; model?: Model } {
  checkBatchSize(count);
  checkSettings(problem, settings);
  if (countResults(observations) >= LEAST_RUNS_TO_STEER) {
    const model = fitObservations(problem, observations, settings, onProgress);
    return { model, suggestions: model.suggest(count, { onProgress }) };
  }
  const runs = [...observations];
  const suggestions: Suggestion[] = [];
  const initial = observations.length === 0 && count > 1 ? count : defaultInitial(problem);
  while (suggestions.length < count) {
    const run = fillSpace(problem, runs, settings.seed, initial);
    if (!run) break;
    runs.push(pendingAt(run.point, problem.outputs.length));
    suggestions.push({
      parameters: problem.space.toValues(run.point),
      measure: outputsToMeasure(problem, run),
    } as Suggestion);
  }
  return { suggestions };
}

import type { OnProgress } from '../model/fit.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { Observation } from '../problem/types.js';
import { countResults, defaultInitial, designRun, LEAST_RESULTS_IN_A_TABLE } from '../search/design.js';
import { checkSettings } from '../search/fitted.js';
import { pendingAt } from '../search/next-run.js';
import { checkBatchSize, type Settings } from '../search/options.js';
import { fitObservations } from './fit.js';
import type { Model } from './model.js';
import type { Suggestion } from './types.js';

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
  if (countResults(observations) >= LEAST_RESULTS_IN_A_TABLE) {
    const model = fitObservations(problem, observations, settings, onProgress);
    return { model, suggestions: model.suggest(count, { onProgress }) };
  }
  const history = { problem, observations: [...observations] };
  const suggestions: Suggestion[] = [];
  const initial = observations.length === 0 && count > 1 ? count : defaultInitial(problem);
  while (suggestions.length < count) {
    const run = designRun(history, settings.seed, initial);
    if (!run) break;
    history.observations.push(pendingAt(problem, run.point));
    suggestions.push({ parameters: problem.space.toValues(run.point), measure: run.measure } as Suggestion);
  }
  return { suggestions };
}

import type { OnProgress } from '../model/fit.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { Observation } from '../problem/types.js';
import { countResults, defaultInitial, designRun, LEAST_RESULTS_IN_A_TABLE } from '../search/design.js';
import { checkSettings, fitModel, type Fitted } from '../search/fitted.js';
import { nextRuns, pendingAt } from '../search/next-run.js';
import { checkBatchSize, type Settings } from '../search/options.js';
import { Model } from './model.js';
import type { Suggestion } from './types.js';

export interface Suggested {
  suggestions: Suggestion[];
  /** Absent while there is too little data. */
  model?: Model;
  /** The most that any run is expected to gain, in the objective's unit. Absent while there is no run to beat. */
  gain?: number;
  /** The suggestions, by index, that are all but certain to break a limit, as is every other setting left. */
  futile: number[];
}

function fromModel(fitted: Fitted, count: number, onProgress?: OnProgress): Suggested {
  const model = new Model(fitted);
  const runs = nextRuns(fitted, count, onProgress);
  const predictions = model.predictAt(runs.map(({ point }) => point));
  const gains = [runs[0]?.bestGain?.(), ...predictions.map(({ expectedGain }) => expectedGain)].filter(
    (gain) => gain !== undefined,
  );
  return {
    model,
    suggestions: predictions.map((prediction, at) => ({
      parameters: prediction.parameters,
      measure: runs[at].measure,
      prediction,
    })),
    gain: gains.length > 0 ? Math.max(...gains) : undefined,
    futile: [...runs.keys()].filter((at) => runs[at].isFutile),
  };
}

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
): Suggested {
  checkBatchSize(count);
  checkSettings(problem, settings);
  if (countResults(observations) >= LEAST_RESULTS_IN_A_TABLE) {
    return fromModel(fitModel(problem, observations, settings, { onProgress }), count, onProgress);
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
  return { suggestions, futile: [] };
}

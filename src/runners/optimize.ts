import { parseProblem } from '../problem/problem.js';
import type { Problem } from '../problem/types.js';
import { resolveOptions } from '../search/options.js';
import { doubtsOf } from '../study/doubts.js';
import { fitIfEnough } from '../study/modelling.js';
import { addPastRuns } from '../study/past-runs.js';
import { Store, STUDY_OPTIONS } from '../study/store.js';
import { CorboError } from '../support/errors.js';
import { numbered } from '../support/wording.js';
import { checkCampaignOptions, runCampaign, type CampaignOptions } from './campaign.js';
import { functionRunner } from './function-runner.js';
import type { Evaluate, OptimizeOptions, OptimizeResult } from './optimize-types.js';

const OWN_OPTIONS = [
  'budget',
  'stopBelow',
  'runs',
  'parallel',
  'timeout',
  'maxFailures',
  'signal',
  'onTrial',
];

function checkArguments(evaluate: unknown, options: OptimizeOptions): void {
  if (typeof evaluate !== 'function' || typeof options !== 'object' || options === null) {
    throw new CorboError(
      'option',
      'Call optimize(problem, evaluate, { budget }), where evaluate is a function.',
    );
  }
  resolveOptions(options, [...STUDY_OPTIONS, ...OWN_OPTIONS]);
  const { timeout = Infinity, onTrial = () => {} } = options;
  if (typeof timeout !== 'number' || !(timeout > 0)) {
    throw new CorboError(
      'option',
      `The option "timeout" is ${String(timeout)}. Give a number of milliseconds.`,
    );
  }
  if (typeof onTrial !== 'function')
    throw new CorboError('option', 'The option "onTrial" must be a function.');
}

/**
 * Finds the best parameters that meet the problem's limits, within a budget of evaluations.
 *
 * ```ts
 * const { best } = await optimize(problem, async ({ T1 }) => simulate(T1), { budget: 60, seed: 1 });
 * ```
 */
export function optimize<const P extends Problem>(
  problem: P,
  evaluate: Evaluate<NoInfer<P>>,
  options: OptimizeOptions<NoInfer<P>>,
): Promise<OptimizeResult<P>>;
export async function optimize(
  problem: Problem,
  evaluate: Evaluate,
  options: OptimizeOptions,
): Promise<OptimizeResult> {
  const parsed = parseProblem(problem);
  checkArguments(evaluate, options);
  const { budget, stopBelow, runs, parallel, timeout, maxFailures, signal, onTrial, ...studyOptions } =
    options;
  const campaign: CampaignOptions = {
    budget,
    stopBelow,
    parallel,
    maxFailures,
    signal,
    onTrial: onTrial && ((trial, { best, spent }) => onTrial(trial, { best, cost: spent })),
  };
  checkCampaignOptions(campaign);
  const store = new Store(parsed, studyOptions);
  if (runs !== undefined) addPastRuns(store, runs);

  const { stopReason, message } = await runCampaign(store, functionRunner(evaluate, timeout), campaign);
  const model = fitIfEnough(store);
  const ledger = store.refresh();
  const doubts = doubtsOf(ledger, model);
  const doubted = [...new Set(doubts.results.map(({ trial }) => trial))];
  const warning =
    doubted.length > 0 ? ` Check the result of ${numbered('trial', doubted)}: see "doubts".` : '';
  return {
    best: ledger.best,
    recommendation: model?.recommend(),
    trials: [...ledger.trials],
    cost: ledger.spent,
    stopReason,
    message: message + warning,
    doubts,
  };
}

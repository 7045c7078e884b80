import type { FitMemory } from '../model/selection/memory.js';
import { hasStatedNoise } from '../problem/noise.js';
import { countResults, designRun, isDesignComplete, LEAST_RESULTS_TO_FIT } from './design.js';
import type { History } from './domains/clearance.js';
import { checkSettings, fitModel, type Fitted } from './fitted.js';
import { nextRun, type NextRun, type StrategyStates } from './next-run.js';
import type { Settings } from './options.js';

/** What one proposal hands to the next, as plain JSON. A study keeps it in its journal. */
export type Memory = FitMemory & { readonly states?: StrategyStates };

export interface ProposalRequest extends History {
  readonly settings: Settings;
  /** The size of the initial design, counting runs that are already there. */
  readonly initial: number;
  /** What is left of the budget, in full runs, if there is one. */
  readonly runsLeft?: number;
  /** From the last proposal. */
  readonly memory?: Memory;
}

export interface Proposal extends Omit<NextRun, 'states'> {
  readonly memory?: Memory;
  /** The model that chose it. A run of the initial design has none. */
  readonly fitted?: Fitted;
}

/** The next run, as a pure function of the request; undefined when the space is used up. */
export function propose(request: ProposalRequest): Proposal | undefined {
  const { problem, observations, settings, initial, memory, runsLeft } = request;
  checkSettings(problem, settings);
  if (!isDesignComplete(request, initial)) {
    const run = designRun(request, settings.seed, initial);
    // A space that is smaller than the design still has replicates to offer.
    if (run || !hasStatedNoise(problem) || countResults(observations) < LEAST_RESULTS_TO_FIT) return run;
  }
  const fitted = fitModel(problem, observations, settings, { memory });
  const next = nextRun({ ...fitted, runsLeft }, memory?.states);
  if (!next) return undefined;
  const { states, ...run } = next;
  return { ...run, fitted, memory: { ...fitted.memory, ...(states && { states }) } };
}

import type { FitMemory } from '../model/selection/memory.js';
import { designRun, isDesignComplete } from './design.js';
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
  const { problem, observations, settings, initial, memory } = request;
  checkSettings(problem, settings);
  if (!isDesignComplete(request, initial)) return designRun(request, settings.seed, initial);
  const fitted = fitModel(problem, observations, settings, { memory });
  const next = nextRun(fitted, memory?.states);
  if (!next) return undefined;
  const { states, ...run } = next;
  return { ...run, fitted, memory: { ...fitted.memory, ...(states && { states }) } };
}

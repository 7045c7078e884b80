import type { OutputName, OutputValues, ParameterValues, Problem } from '../problem/types.js';
import type { Prediction } from '../api/types.js';
import type { BestTrial, Doubts, StudyOptions, Trial } from '../study/types.js';

export interface EvaluationContext<P extends Problem = Problem> {
  /** The trial's number. */
  id: number;
  /** The outputs that are wanted: all of them, or only the cheap constraints. */
  measure: readonly OutputName<P>[];
  /** Aborts when the trial runs out of time or is abandoned, or the optimisation is stopped. */
  signal: AbortSignal;
}

/**
 * TypeScript lets a callback return keys that nobody asked for, so only a missing name reveals a misspelt
 * one. Hence every output must be named, but for a problem with cheap constraints or with unknown names.
 */
type Measured<P extends Problem> =
  string extends OutputName<P>
    ? object
    : [Extract<P['constraints'][keyof P['constraints']], { cost: number }>] extends [never]
      ? Record<OutputName<P>, number | boolean | null | undefined>
      : OutputValues<P>;

/** Measures one trial, with `null` for an output that it lacks. Where a single output is wanted, a bare number will do. */
export type Evaluate<P extends Problem = Problem> = (
  parameters: ParameterValues<P>,
  context: EvaluationContext<P>,
) => Measured<P> | number | PromiseLike<Measured<P> | number>;

/** `converged` comes only with `stopBelow`. */
export type StopReason = 'budget' | 'exhausted' | 'aborted' | 'converged';

export interface OptimizeOptions<P extends Problem = Problem> extends StudyOptions {
  /** The number of evaluations, with the initial ones and those of a resumed study. A cheap one counts as its cost. */
  budget: number;
  /** Stops once no run is expected to gain this much, in the objective's unit. */
  stopBelow?: number;
  /** Past runs, as rows such as `{ T1, deformation, cure }`. They take nothing from the budget. */
  runs?: readonly object[];
  /** How many evaluations may be under way at once. The default is 1. */
  parallel?: number;
  /** The milliseconds after which an asynchronous evaluation is a failed trial. */
  timeout?: number;
  /** Gives up, by throwing, when this many trials have failed and none has worked. The default is 15. */
  maxFailures?: number;
  /** Stops the optimisation, which then returns what it has. */
  signal?: AbortSignal;
  /** Called when a trial's result has been recorded. `cost` is the budget used so far. */
  onTrial?: (trial: Trial<P>, progress: { best: BestTrial<P> | undefined; cost: number }) => unknown;
}

export interface OptimizeResult<P extends Problem = Problem> {
  /** The best feasible trial, or undefined. */
  best: BestTrial<P> | undefined;
  /** The model's own optimum, which may lie between the trials. With noisy outputs, trust it over `best`. */
  recommendation: Prediction<P> | undefined;
  trials: Trial<P>[];
  /** The budget that was used. */
  cost: number;
  stopReason: StopReason;
  /** Why it stopped, and any doubt about `best`, in words. */
  message: string;
  /** The results and settings that look like mistakes. */
  doubts: Doubts;
}

import type { Suspect } from '../api/types.js';
import type { Choice, OutputName, ParameterValues, Problem } from '../problem/types.js';
import type { ModelOptions } from '../search/options.js';

/** One evaluation of a study, as it stood when it was read. */
export interface Trial<P extends Problem = Problem> {
  /** 1, 2, … in the order of asking. */
  readonly id: number;
  /** An `abandoned` trial keeps its values, but teaches nothing and costs nothing. */
  readonly state: 'pending' | 'done' | 'failed' | 'abandoned';
  /** With any parameter that an amendment has removed since. */
  readonly parameters: Readonly<ParameterValues<P>>;
  /** What was measured. A missing output is absent, and a boolean is 0 or 1. */
  readonly outputs: Readonly<Partial<Record<OutputName<P>, number>>>;
  /** Whether the trial is done, with every constraint measured and within its limits. */
  readonly feasible: boolean;
  /** The outputs to measure: all of them, or only the cheap constraints. */
  readonly measure: readonly OutputName<P>[];
  /** What it takes from the budget: 1 for a full evaluation, and 0 for a past or abandoned run. */
  readonly cost: number;
  /** Why it failed, or was abandoned. */
  readonly reason?: string;
}

/** A feasible trial with its objective, which therefore has every output. */
export interface BestTrial<P extends Problem = Problem> extends Trial<P> {
  readonly outputs: Readonly<Record<OutputName<P>, number>>;
}

/** What looks like a mistake in a study. Nothing is dropped or changed for it: use `correct` or `abandon`. */
export interface Doubts {
  /** Results that are far from their prediction, impossible, or a code such as −999. `trial` is the trial's `id`. */
  results: (Suspect & { trial: number })[];
  /** Sentences on settings that look like typing errors, lie outside the bounds or break a rule. */
  settings: string[];
}

/** An option left out takes the value stored in the study's file, or else its default. */
export interface StudyOptions extends ModelOptions {
  /** The number of space-filling trials before the model takes over. Past runs count. */
  initial?: number;
  /** The journal that keeps the study. It is resumed if it exists, and other processes may share it. */
  file?: string;
}

export interface AmendOptions {
  /** By name, the value that a new parameter had in the earlier trials. */
  was?: Readonly<Record<string, Choice>>;
}

/** What an amendment did. */
export interface Amendment {
  /** A phrase for each change to the problem. With none, nothing was recorded. */
  changes: string[];
  /** What follows for the trials, in sentences. */
  notes: string[];
  /** The pending trials that lie outside the amended problem's bounds or rules. They stay pending. */
  forbidden: number[];
}

export interface AddOptions {
  /** A row that differs from its finished trial corrects it. Without this, such a table is refused. */
  correct?: boolean;
  /** Every row is a new trial, even if the study has one like it. */
  asNew?: boolean;
  /** Hears what the rows became. */
  onNote?: (text: string) => void;
}

/** How an evaluation ended. With a reason it failed, and may still have measured some outputs. */
export interface Outcome {
  outputs: Record<string, number>;
  reason?: string;
}

import type { Criterion } from '../eci/criterion.js';
import type { Slacks } from '../eci/slacks.js';

/** What makes a run good, given a surrogate. Gains and margins are shares of the objective's spread. */
export interface Goal {
  /** `result` is a first feasible run, with as good an objective as the runs that no longer count suggest. */
  readonly aim: 'feasibility' | 'result' | 'improvement';
  /** The runs, most promising first. */
  readonly ranking: number[];
  /** The runs to beat. There are none while no run is feasible and within reach. */
  readonly incumbents: number[];
  /** False when the outputs that matter have never varied, so that the acquisition says nothing. */
  readonly isInformed: boolean;
  /** What the search maximises: the log of the expected gain beyond a margin, plus `logUnit`. */
  acquisition(margin?: number): Criterion;
  /** The same task, as a gain to maximise under limits. */
  slacks(margin?: number): Slacks;
  /** The log of the objective's spread, in the units that `acquisition` and `score` use. */
  readonly logUnit: number;
  /** What users see as `logEci`. */
  score(): Criterion;
  /** A score as a gain in the user's units. NaN when there is nothing to improve on. */
  expectedGain(score: number): number;
  /** The most that one of some runs is predicted to gain, if it is feasible. */
  predictedGain(rows: number[]): number;
}

import type { Criterion } from '../eci/feasibility.js';

/** What makes a run good, given a surrogate. Gains and margins are shares of the objective's spread. */
export interface Goal {
  /** The runs, most promising first. */
  readonly ranking: number[];
  /** The runs to beat. There are none while no run is feasible. */
  readonly incumbents: number[];
  /** False when the outputs that matter have never varied, so that the acquisition says nothing. */
  readonly isInformed: boolean;
  /** What the search maximises: the log of the expected gain beyond a margin, plus `logUnit`. */
  acquisition(margin?: number): Criterion;
  readonly logUnit: number;
  /** What users see as `logEci`. */
  score(): Criterion;
  /** A score as a gain in the user's units. NaN when there is nothing to improve on. */
  expectedGain(score: number): number;
  /** The most that one of some runs is predicted to gain, if it is feasible. */
  predictedGain(rows: number[]): number;
}

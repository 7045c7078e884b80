import type { Constraint } from '../../problem/types.js';
import type { LeaveOneOut } from '../../api/types.js';
import type { OutputScale, Scale } from '../scales.js';
import type { Content } from '../markup.js';
import type { Run } from '../runs.js';

/** An output, with what the runs have measured of it. */
export interface OutputData {
  readonly name: string;
  readonly unit?: string;
  /** Where a run's `outputs` hold it. */
  readonly column: number;
  readonly isObjective: boolean;
  readonly limit?: Constraint;
  /** Its measurements in finished runs, ascending. */
  readonly sorted: readonly number[];
  /** Their standard deviation. */
  readonly spread: number;
}

/** A prediction's median and its 95% interval. */
export interface Range {
  readonly middle: number;
  readonly lower: number;
  readonly upper: number;
}

/** How one kind of output is written and drawn. Sections and charts ask this, and never what the kind is. */
export interface Display {
  /** A measurement, with `unit` in place of the output's own if it is given. */
  value(value: number, unit?: string): string;
  /** The limit as a table's cell, and as the end of "A run is feasible if NAME is …". */
  limitWords(limit: Constraint): { goal: string; condition: string };
  /** Whether a measurement meets the limit, and by how much. */
  margin(limit: Constraint, value: number): Content;
  /** Whether rounding a run's settings could move this measurement across a limit. */
  isOnLimit(value: number): boolean;
  /** What runs do when the output `rises` in a chart, or falls, and whether that is towards a limit. */
  trend(limit: Constraint, rises: boolean): { words: Content; isTowardsLimit: boolean };
  /** The leave-one-out errors in words. */
  accuracy(errors: LeaveOneOut): string;

  /** The model's range as it is shown. `prediction` and `predictedMargin` take the result. */
  range(predicted: Range): Range;
  prediction(range: Range): Content;
  /** Positive if a prediction meets the limit. It is of order 1, so that outputs can be compared. */
  predictedMargin(limit: Constraint, range: Range): number;

  /** Where a measurement is drawn. */
  position(value: number): number;
  /** What is added to a run's position, so that runs with equal values do not hide one another. */
  jitter(run: Run): number;
  /** An axis for measurements, which holds most of `positions` and all of `kept`. */
  scale(positions: readonly number[], kept?: readonly number[]): OutputScale;
  /** The same for predictions. */
  predictionScale(middles: readonly number[], kept: readonly number[]): OutputScale;
  /** The axis of the predictions against a `measured` one, and the line on which perfect ones would lie. */
  accuracyAxis(measured: Scale): { scale: Scale; perfect: [number, number][] };
}

import { isWithin, type Bounds } from '../../problem/bounds.js';
import type { Transform } from './transform.js';

/** `completion` is whether a run yields a result at all. It is modelled once some run has not. */
export type Role = 'objective' | 'constraint' | 'completion';

export const UNBOUNDED: Bounds = { min: -Infinity, max: Infinity };

/** What the runs say of one quantity, in the user's units. The bounds are its limits. */
export interface Measurements extends Bounds {
  readonly name: string;
  readonly role: Role;
  /** Its place in whatever is kept by output: a run's values, the latent values, the posterior. */
  readonly column: number;
  /** sign × value is to be minimised for an objective, and has a lower limit for a constraint. */
  readonly sign: 1 | -1;
  /** The values that it can have at all. */
  readonly range: Bounds;
  /** By run, and NaN where missing. */
  readonly values: Float64Array;
  /** By run, the standard deviation of a measurement, if the user has stated it. */
  readonly noise?: Float64Array;
  /** The limits that a reading must meet, where readings lie exactly on one: see `ties.ts`. */
  readonly widened?: Bounds;
  /** The runs that have a value. */
  readonly rows: number[];
  /** Whether two values differ. If not, there is nothing to fit. */
  readonly varies: boolean;
  /** Whether it is a pass or a fail. Once the dataset is made, only the choice of its predictor reads this. */
  readonly isVerdict: boolean;
  /** Runs whose values are left out or pulled in: see `outliers.ts`. */
  readonly outliers: number[];
}

/** One quantity that the model predicts. */
export interface Output extends Measurements {
  readonly transform: Transform;
}

export function withValues(
  output: Omit<Measurements, 'values' | 'rows' | 'varies'>,
  values: Float64Array,
): Measurements {
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) rows.push(row);
  return { ...output, values, rows, varies: rows.some((row) => values[row] !== values[rows[0]]) };
}

/** False also for a run that was added after the fit. */
export function isMeasured({ values }: Measurements, row: number): boolean {
  return Number.isFinite(values[row]);
}

/** The values and limits, times the output's sign. */
export function oriented({ sign, values, min, max }: Measurements): Bounds & { values: Float64Array } {
  return {
    values: values.map((value) => sign * value),
    ...(sign > 0 ? { min, max } : { min: -max, max: -min }),
  };
}

export function latentLimits(output: Output): [number, number] {
  return output.transform.limits(output);
}

/** Whether a constraint has had one value in every run, and that value meets its limits. */
export function isAlwaysMet(output: Output): boolean {
  return !output.varies && isWithin(output, output.values[output.rows[0]]);
}

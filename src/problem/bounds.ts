/** An output's limits. A missing one is infinite. */
export interface Bounds {
  readonly min: number;
  readonly max: number;
}

/** False for NaN, which stands for a value that was not measured. */
export function isWithin({ min, max }: Bounds, value: number): boolean {
  return value >= min && value <= max;
}

/** Whether an output is a verdict: its limits separate 0 from 1, and it has had no other value. */
export function isPassFail(bounds: Bounds, values: Iterable<number>): boolean {
  const measured = [...values].filter((value) => !Number.isNaN(value));
  return (
    isWithin(bounds, 0) !== isWithin(bounds, 1) &&
    measured.length > 0 &&
    measured.every((value) => value === 0 || value === 1)
  );
}

/** Predictions so far beyond the runs that they may not be possible at all. */
import type { Bounds } from '../problem/bounds.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { Observation } from '../problem/types.js';

/** As shares of the runs' span: how far a prediction may pass 0 if no run has, or 100 if it is a percentage. */
const [PAST_ZERO, PAST_WHOLE] = [0.1, 0.01];

export interface Extrapolation {
  readonly output: string;
  readonly unit?: string;
  readonly predicted: number;
  /** The least and the most that was measured. */
  readonly seen: Bounds;
}

/** One span of the runs on each side of them, or less where they keep to one sign or to percentages. */
function plausible({ min, max }: Bounds, unit?: string): Bounds {
  const span = max - min;
  const isShare = unit === '%' && min >= 0 && max <= 100;
  const top = isShare ? 100 + PAST_WHOLE * span : max <= 0 ? PAST_ZERO * span : Infinity;
  return {
    min: Math.max(min - span, min >= 0 ? -PAST_ZERO * span : -Infinity),
    max: Math.min(max + span, top),
  };
}

/** For each output, the furthest of some predictions, if it is implausible on a side where no `range` ends. */
export function extrapolations(
  { objective, constraints }: ParsedProblem,
  observations: readonly Observation[],
  predictionsOf: (output: string) => readonly number[],
): Extrapolation[] {
  const outputs = [objective, ...constraints.filter(({ name }) => name !== objective.name)];
  return outputs.flatMap(({ name, column, range, unit }) => {
    const values = observations.map((run) => run.outputs[column]).filter((value) => !Number.isNaN(value));
    const seen = { min: Math.min(...values), max: Math.max(...values) };
    if (!(seen.max > seen.min)) return [];
    const { min, max } = plausible(seen, unit);
    const excess = (value: number): number =>
      Math.max(range.min > -Infinity ? 0 : min - value, range.max < Infinity ? 0 : value - max);
    const [predicted] = predictionsOf(name)
      .filter((value) => excess(value) > 0)
      .sort((a, b) => excess(b) - excess(a));
    return predicted === undefined ? [] : [{ output: name, unit, predicted, seen }];
  });
}

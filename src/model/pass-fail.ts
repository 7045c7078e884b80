/**
 * A verdict is a step, which a Gaussian process can follow only with short length-scales, and then it forgets a
 * failing region a short way from each run. The distance to the nearest run of the other verdict, positive for
 * a pass, crosses zero at the same boundary and is continuous. So that is what is modelled.
 */
import type { SearchSpace } from '../problem/space.js';
import type { Constraint, Point } from '../problem/types.js';
import { quantile } from '../support/vectors.js';

/** Whether it is 1 that passes, and not 0. */
export function passesAtOne({ max }: Constraint): boolean {
  return max >= 1;
}

/** By run; NaN where there is no verdict. */
export function signedDistances(
  verdicts: (boolean | undefined)[],
  points: readonly Point[],
  space: SearchSpace,
): Float64Array {
  const passed = points.filter((_, row) => verdicts[row] === true);
  const failed = points.filter((_, row) => verdicts[row] === false);
  return Float64Array.from(verdicts, (verdict, row) => {
    if (verdict === undefined) return NaN;
    let nearest = Infinity;
    for (const other of verdict ? failed : passed)
      nearest = Math.min(nearest, space.distance(points[row], other));
    return (verdict ? 1 : -1) * (nearest < Infinity ? Math.max(nearest, 1e-9) : 1);
  });
}

/**
 * A standard deviation to add to the model's. The distances put the boundary midway between a pass and a fail,
 * and a smooth fit is sure of that; but it may lie anywhere in the gap.
 */
export function boundaryDoubt(distances: Float64Array, rows: number[]): number {
  return quantile(Float64Array.from(rows, (row) => Math.abs(distances[row])).sort(), 0.15) / 2;
}

/** Tells which candidates have the settings of a run that is under way or has failed. */
import type { ParsedProblem } from '../problem/problem.js';
import { MOST_DRIFT, roundedSetting } from '../problem/rounding.js';
import type { Observation, Point } from '../problem/types.js';

/** As a share of a range: a table keeps about six digits of a setting. */
const SAME_SETTING = 1e-6;

const isNear = (a: Point, b: Point, tolerance: number): boolean =>
  a.every((coordinate, index) => Math.abs(coordinate - b[index]) <= tolerance);

/**
 * A function from a point to the index of such a run, or −1. A run under way comes before a failed one.
 * Either of the two may have been copied from a terminal, which shows settings rounded.
 */
export function repeatFinder(
  problem: ParsedProblem,
  observations: readonly Observation[],
): (point: Point) => number {
  const { space } = problem;
  const runs = (['pending', 'failed'] as const).flatMap((state) =>
    [...observations.keys()].filter((run) => observations[run].state === state),
  );
  const isRoundingOf = (short: Point, long: Point): boolean =>
    isNear(short, space.toPoint(roundedSetting(problem, space.toValues(long)), 'a setting'), SAME_SETTING);
  const isSame = (a: Point, b: Point): boolean =>
    isNear(a, b, MOST_DRIFT) && (isNear(a, b, SAME_SETTING) || isRoundingOf(a, b) || isRoundingOf(b, a));
  return (point) => runs.find((run) => isSame(observations[run].point, point)) ?? -1;
}

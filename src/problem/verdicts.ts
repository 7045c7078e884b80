import { isPassFail, isWithin } from './bounds.js';
import type { ParsedProblem } from './problem.js';
import type { Constraint } from './types.js';

/** Where people put the limit of a verdict. Before any measurement, nothing else tells it from a quantity. */
const VERDICT_LIMITS = [0, 0.5, 1];

/**
 * The outputs that `pass` and `fail` are values of, each with the value of a pass: whichever of 0 and 1 meets
 * its limit. For any other output, `fail` must not count as a measurement.
 */
export function passValues(
  { constraints, objective }: ParsedProblem,
  valuesOf: (limit: Constraint) => readonly number[],
): Map<string, number> {
  const verdicts = constraints.filter((limit) => {
    const looksLikeOne = !limit.unit && [limit.min, limit.max].some((end) => VERDICT_LIMITS.includes(end));
    return limit.name !== objective.name && isPassFail(limit, [...valuesOf(limit), looksLikeOne ? 0 : NaN]);
  });
  return new Map(verdicts.map((limit) => [limit.name, Number(isWithin(limit, 1))]));
}

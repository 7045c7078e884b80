import type { Bounds } from '../../problem/bounds.js';
import type { ParsedProblem } from '../../problem/problem.js';
import type { Point } from '../../problem/types.js';
import type { Measurements } from './output.js';

/** Ties at this many different settings show an output that rests on its limit, and not a coincidence. */
const LEAST_TIES = 3;
/** As a share of the values' range: above rounding, and below what the search resolves. */
const TIE_TOLERANCE = 1e-10;

/**
 * Values that sit exactly on a lower limit, as counts and clipped outputs do, meet it. The model would give
 * them even odds, so its limit moves down by half of the finest step that the values show.
 */
function limitBelowTies(values: Float64Array, limit: number, points: readonly Point[]): number {
  const settings = new Set(points.filter((_, row) => values[row] === limit).map((point) => point.join()));
  if (settings.size === 0) return limit;
  const levels = Float64Array.from(new Set(values.filter(Number.isFinite))).sort();
  if (levels.length < 2) return limit;
  if (settings.size < LEAST_TIES) return limit - TIE_TOLERANCE * (levels[levels.length - 1] - levels[0]);
  return limit - Math.min(...levels.slice(1).map((level, index) => level - levels[index])) / 2;
}

/** A constraint with its limits beyond any ties. */
export function withTies(raw: Measurements, points: readonly Point[]): Measurements {
  const mirrored = raw.values.map((value) => -value);
  const limits = {
    min: limitBelowTies(raw.values, raw.min, points),
    max: -limitBelowTies(mirrored, -raw.max, points),
  };
  const span = Math.max(...raw.rows.map((row) => Math.abs(raw.values[row] - raw.values[raw.rows[0]])));
  return {
    ...raw,
    ...limits,
    ...(widthOfTies(raw, limits) > 4 * TIE_TOLERANCE * span && { widened: limits }),
  };
}

function widthOfTies(stated: Bounds, widened: Bounds): number {
  return Math.max(stated.min - widened.min || 0, widened.max - stated.max || 0);
}

/**
 * Readings that scatter over several steps, to both sides of a limit, tie with it only by their rounding.
 * The true value must then meet the limit as it was stated. `noise` is in the output's unit.
 */
export function withoutChanceTies<Output extends Measurements>(
  output: Output,
  { constraints }: ParsedProblem,
  noise: number,
): Output {
  const { widened, values } = output;
  const stated = constraints.find(({ column }) => column === output.column);
  if (!widened || !stated || noise <= widthOfTies(stated, widened)) return output;
  const { min, max } = stated;
  const hasBothSides =
    values.some((value) => value > min && value < max) && values.some((value) => value < min || value > max);
  return hasBothSides ? { ...output, min, max } : output;
}

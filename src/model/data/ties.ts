import type { Point } from '../../problem/types.js';

/** Ties at this many different settings show an output that rests on its limit, and not a coincidence. */
const LEAST_TIES = 3;
/** As a share of the values' range: above rounding, and below what the search resolves. */
const TIE_TOLERANCE = 1e-10;

/**
 * Values that sit exactly on a lower limit, as counts and clipped outputs do, meet it. The model would give
 * them even odds, so its limit moves down by half of the finest step that the values show.
 */
export function limitBelowTies(values: Float64Array, limit: number, points: readonly Point[]): number {
  const settings = new Set(points.filter((_, row) => values[row] === limit).map((point) => point.join()));
  if (settings.size === 0) return limit;
  const levels = Float64Array.from(new Set(values.filter(Number.isFinite))).sort();
  if (levels.length < 2) return limit;
  if (settings.size < LEAST_TIES) return limit - TIE_TOLERANCE * (levels[levels.length - 1] - levels[0]);
  return limit - Math.min(...levels.slice(1).map((level, index) => level - levels[index])) / 2;
}

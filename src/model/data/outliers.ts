import { isWithin } from '../../problem/bounds.js';
import type { SearchSpace } from '../../problem/space.js';
import type { Point } from '../../problem/types.js';
import { nearestRankQuantile } from '../../support/vectors.js';
import { oriented, withValues, type Measurements } from './output.js';

/** A wild value is this many times further from the median than every tame one. */
const WILD_GAP = 100;
const LEAST_TAME_RUNS = 5;
/** How far a lone, wildly good objective leads the rest once it is pulled in, as a share of their range. */
const WILD_LEAD = 0.05;

/**
 * The runs whose values no smooth function could join to the rest: a diverged solver, a slipped
 * exponent, or 1e12 written for "failed". A warp only shrinks such a value; it would still set
 * the length-scales.
 */
function wildRuns(values: Float64Array, rows: number[], points: Point[], space: SearchSpace): number[] {
  const median = nearestRankQuantile(Float64Array.from(rows, (row) => values[row]).sort(), 0.5);
  const offset = (row: number): number => Math.abs(values[row] - median);
  const ordered = [...rows].sort((a, b) => offset(a) - offset(b));
  const reach = (row: number): number => space.distance(points[row], points[ordered[0]]);
  for (let tame = Math.max(LEAST_TAME_RUNS, Math.ceil(0.6 * rows.length)); tame < rows.length; tame++) {
    const tameOffset = offset(ordered[tame - 1]);
    if (!(tameOffset > 0 && offset(ordered[tame]) > WILD_GAP * tameOffset)) continue;
    // Runs clustered at an optimum also have values far closer to each other than to the rest.
    // So allow for growth up to the fourth power of the distance from the tame runs.
    const tameReach = Math.max(...ordered.slice(0, tame).map(reach));
    const allowed = (row: number): number => WILD_GAP * tameOffset * Math.max(1, reach(row) / tameReach) ** 4;
    const wild = ordered.slice(tame).filter((row) => offset(row) > allowed(row));
    if (wild.length > 0) return wild;
  }
  return [];
}

/**
 * Wildly bad values are left out. A wildly good one may be the very thing that the user is looking for: several
 * are kept as they are, and a lone one is pulled in to just beyond the rest, so that the search looks there.
 */
export function withoutWildValues(raw: Measurements, points: Point[], space: SearchSpace): Measurements {
  if (!raw.varies) return raw;
  const { values: turned, ...limits } = oriented(raw);
  const wild = wildRuns(turned, raw.rows, points, space);
  if (wild.length === 0) return raw;
  const tame = raw.rows.filter((row) => !wild.includes(row)).map((row) => turned[row]);
  const [least, most] = [Math.min(...tame), Math.max(...tame)];
  const isObjective = raw.role === 'objective';
  const good = wild.filter((row) => (isObjective ? turned[row] < least : isWithin(limits, turned[row])));
  const values = raw.values.slice();
  for (const row of wild) if (!good.includes(row)) values[row] = NaN;
  if (good.length === 1 && isObjective) values[good[0]] = raw.sign * (least - WILD_LEAD * (most - least));
  else if (good.length === 1 && tame.some((value) => isWithin(limits, value))) values[good[0]] = NaN;
  return withValues({ ...raw, outliers: wild.filter((row) => values[row] !== raw.values[row]) }, values);
}

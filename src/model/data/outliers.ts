import { isWithin } from '../../problem/bounds.js';
import type { SearchSpace } from '../../problem/space.js';
import { codesAmong, isApart, LEAST_INLIERS } from '../../problem/stray-values.js';
import type { Point } from '../../problem/types.js';
import { nearestRankQuantile } from '../../support/vectors.js';
import { oriented, withValues, type Measurements } from './output.js';

/** A wild value is this many times further from the median than every inlier. */
const WILD_GAP = 100;
/** How far a lone, wildly good objective leads the rest once it is pulled in, as a share of their range. */
const WILD_LEAD = 0.05;

/** A run's value of one output. */
export interface Cell {
  readonly column: number;
  readonly row: number;
}

/** The runs that hold a code for "no value". A few of −1 are such, far below measurements that are all positive. */
export function codedRuns({ values, rows }: Measurements): number[] {
  const all = rows.map((row) => values[row]);
  const rest = all.filter((value) => value !== -1);
  const isCode =
    rest.length < all.length &&
    rest.length >= 0.8 * all.length &&
    rest.every((value) => value > 0) &&
    isApart(-1, rest, 1);
  const codes = [...codesAmong(all), ...(isCode ? [-1] : [])];
  return rows.filter((row) => codes.includes(values[row]));
}

/** The runs whose values lie outside the output's range by more than noise could put them: a tenth of the others' span. */
export function impossibleRuns(raw: Measurements): number[] {
  const { values, rows, range } = without(raw, codedRuns(raw));
  const outside = rows.filter((row) => !isWithin(range, values[row]));
  if (outside.length === 0) return [];
  const inside = rows.map((row) => values[row]).filter((value) => isWithin(range, value));
  const slack = inside.length > 0 ? (Math.max(...inside) - Math.min(...inside)) / 10 : Infinity;
  return outside.filter((row) => !isWithin({ min: range.min - slack, max: range.max + slack }, values[row]));
}

/** The output without the values of some runs. */
export function without(raw: Measurements, rows: number[]): Measurements {
  if (rows.length === 0) return raw;
  const values = raw.values.map((value, row) => (rows.includes(row) ? NaN : value));
  return withValues({ ...raw, outliers: [...new Set([...raw.outliers, ...rows])] }, values);
}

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
  for (
    let inliers = Math.max(LEAST_INLIERS, Math.ceil(0.6 * rows.length));
    inliers < rows.length;
    inliers++
  ) {
    const inlierOffset = offset(ordered[inliers - 1]);
    if (!(inlierOffset > 0 && offset(ordered[inliers]) > WILD_GAP * inlierOffset)) continue;
    // Runs clustered at an optimum also have values far closer to each other than to the rest.
    // So allow for growth up to the fourth power of the distance from the inliers.
    const inlierReach = Math.max(...ordered.slice(0, inliers).map(reach));
    const allowed = (row: number): number =>
      WILD_GAP * inlierOffset * Math.max(1, reach(row) / inlierReach) ** 4;
    const wild = ordered.slice(inliers).filter((row) => offset(row) > allowed(row));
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
  const inliers = raw.rows.filter((row) => !wild.includes(row)).map((row) => turned[row]);
  const [least, most] = [Math.min(...inliers), Math.max(...inliers)];
  const isObjective = raw.role === 'objective';
  const good = wild.filter((row) => (isObjective ? turned[row] < least : isWithin(limits, turned[row])));
  const values = raw.values.slice();
  for (const row of wild) if (!good.includes(row)) values[row] = NaN;
  if (good.length === 1 && isObjective) values[good[0]] = raw.sign * (least - WILD_LEAD * (most - least));
  else if (good.length === 1 && inliers.some((value) => isWithin(limits, value))) values[good[0]] = NaN;
  return withValues(
    { ...raw, outliers: [...raw.outliers, ...wild.filter((row) => values[row] !== raw.values[row])] },
    values,
  );
}

import type { Random } from '../support/random.js';
import { haltonPoints } from './halton.js';
import type { Region } from './region.js';
import { repair } from './repair.js';
import type { Point } from './types.js';
import { Walk } from './walk.js';

const FIRST_BATCH = 256;
const LARGEST_BATCH = 8192;
/** Below this share of the box, a walk is quicker than discarding points. */
const LEAST_SHARE = 1 / 40;
/** Several walks reach the parts of a region that are not connected. */
const WALKS = 16;
/** The moves, for each parameter, in which a walk forgets its start. */
export const BURN_IN = 20;
const REPAIR_TRIES = 100;
/** When repairs fail, the random points tried before giving up. */
const LAST_RESORT_POINTS = 200_000;

/** Allowed points to walk from: those found already, and repairs of random ones. */
function startingPoints(region: Region, found: Point[], count: number, random: Random): Point[] {
  const starts = found.slice(0, count);
  for (const point of haltonPoints(region.axes, REPAIR_TRIES, random)) {
    if (starts.length === count) break;
    const repaired = repair(region, point, false);
    if (repaired) starts.push(repaired);
  }
  for (let tried = 0; starts.length === 0 && tried < LAST_RESORT_POINTS; tried += LARGEST_BATCH) {
    starts.push(
      ...haltonPoints(region.axes, LARGEST_BATCH, random).filter((point) => region.contains(point)),
    );
  }
  return starts;
}

/** The moves between two points that are taken from a walk. A small sample can afford nearly independent ones. */
export function movesBetween(dimension: number, count: number): number {
  return Math.max(3, Math.min(5 * dimension, Math.ceil((500 * dimension) / count)));
}

/** `count` points spread over the region, on the steps, or none if no allowed point is found. */
export function sampleRegion(region: Region, count: number, random: Random): Point[] {
  const { axes, reads } = region;
  if (reads.length === 0 || count === 0) return haltonPoints(axes, count, random);
  const found: Point[] = [];
  for (let tried = 0, batch = FIRST_BATCH; ;) {
    for (const point of haltonPoints(axes, batch, random)) {
      if (region.contains(point) && found.push(point) === count) return found;
    }
    tried += batch;
    if (found.length < LEAST_SHARE * tried) break;
    batch = Math.min(LARGEST_BATCH, Math.ceil((1.2 * (count - found.length) * tried) / found.length) + 16);
  }

  const starts = startingPoints(region, found, Math.min(WALKS, count), random);
  if (starts.length === 0) return [];
  const walks = starts.map((start) => new Walk(region, start, random));
  for (const walk of walks) walk.advance(BURN_IN * reads.length);
  const moves = movesBetween(reads.length, count);
  // Parameters that no rule mentions keep their quasi-random values.
  return haltonPoints(axes, count, random).map((point, row) => {
    const walk = walks[row % walks.length];
    walk.advance(moves);
    for (const index of reads) point[index] = walk.point[index];
    return point;
  });
}

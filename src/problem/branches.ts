/**
 * Rules with an `or` or a count make a region of several branches. A branch takes one part of each `or`, and
 * settles which conditions of each count hold, so that only plain comparisons are left. These have slopes,
 * and can be projected onto and walked along even where they leave no volume.
 */
import type { Region } from './region.js';
import { assume, isCount, join, type Comparison, type Condition, type Junction } from './rules/condition.js';
import type { Point } from './types.js';

/** One condition of a count, as it stands at a point. */
interface Flip {
  /** Among the count's terms. */
  readonly position: number;
  readonly holds: boolean;
  /** The condition or its opposite: the side that the point is on, and the other. */
  readonly near: Condition;
  readonly far: Condition;
  /** What crossing to the far side adds to the count. */
  readonly change: number;
  readonly distance: number;
}

/** Of the size of a count's terms. Sums of weights such as 0.1 are not exact. */
const COUNT_ROUNDING = 1e-10;

/** About how far a point is from meeting a condition, negative inside; Infinity if no move helps. */
function gap(region: Region, condition: Condition, point: Point): number {
  switch (condition.kind) {
    case 'and':
      return Math.max(...condition.parts.map((part) => gap(region, part, point)));
    case 'or':
      return Math.min(...condition.parts.map((part) => gap(region, part, point)));
    case 'choice':
      return region.contains(point, condition) ? -Infinity : Infinity;
    default: {
      if (isCount(condition)) return gap(region, nearestCase(region, condition, point), point);
      const isMet = region.contains(point, condition);
      if (!isMet && Number.isNaN(region.pinOf(condition)?.coordinate)) return Infinity;
      const { value, length } = region.tangent(condition, point);
      const distance = Math.abs(value) / length;
      if (Number.isNaN(distance)) return isMet ? -Infinity : Infinity;
      return isMet ? -distance : distance;
    }
  }
}

const byDistance = (a: { distance: number }, b: { distance: number }): number =>
  a.distance === b.distance ? 0 : a.distance - b.distance;

/** The parts of an `or` that a move could meet, nearest first. */
export function partsInReach(region: Region, { parts }: Junction, point: Point): Condition[] {
  return parts
    .map((part) => ({ part, distance: gap(region, part, point) }))
    .filter(({ distance }) => distance < Infinity)
    .sort(byDistance)
    .map(({ part }) => part);
}

/** The conditions of a count, the easiest to change first. */
export function flipsOf(region: Region, count: Comparison, point: Point): Flip[] {
  const flips: Flip[] = [];
  count.difference.terms!.forEach(({ sign, of: { indicator } }, position) => {
    if (!indicator) return;
    const { condition, opposite, weight } = indicator;
    const holds = region.contains(point, condition);
    const [near, far] = holds ? [condition, opposite] : [opposite, condition];
    const change = (holds ? -sign : sign) * weight;
    flips.push({ position, holds, near, far, change, distance: gap(region, far, point) });
  });
  return flips.sort(byDistance);
}

/** How far a count's value is from what its comparison asks; 0 if it is met. */
function excessOf({ kind }: Comparison, value: number, size: number): number {
  const rounding = COUNT_ROUNDING * size;
  if (kind === '!=') return Number(Math.abs(value) <= rounding);
  if (kind === '<') return value < -rounding ? 0 : value + 2 * rounding || 1;
  const excess = kind === '==' ? Math.abs(value) : value;
  return excess > rounding ? excess : 0;
}

/**
 * A count as plain conditions, with the easiest changes that make it hold. With `wallsOnly`, it leaves out
 * those that the count has room to spare for.
 */
function nearestCase(region: Region, count: Comparison, point: Point, wallsOnly = false): Condition {
  const flips = flipsOf(region, count, point);
  const truths = new Map(flips.map(({ position, holds }) => [position, holds]));
  const tangent = region.tangent(assume(count, truths), point);
  const excess = (value: number): number => excessOf(count, value, tangent.size);
  let { value } = tangent;
  const sides = flips.map(({ position, holds, near, far, change, distance }) => {
    // The count's other terms, as in `5 * (a > 0) + a <= 8`, may get there by a shorter move.
    const isWorthIt = excess(value + change) < excess(value) && distance < excess(value) / tangent.length;
    if (!isWorthIt) return { side: near, change };
    truths.set(position, !holds);
    value += change;
    return { side: far, change: -change };
  });
  const isOneSided = count.kind === '<=' || count.kind === '<';
  const needed = sides.filter(({ change }) =>
    wallsOnly ? excess(value + change) > 0 : change > 0 || !isOneSided,
  );
  return join('and', [...needed.map(({ side }) => side), assume(count, truths)]);
}

/** Narrower conditions that together make up one that a point breaks, the most promising first. */
export function alternatives(region: Region, broken: Condition, point: Point): Condition[] {
  if (broken.kind === 'or') return partsInReach(region, broken, point);
  if (!('difference' in broken)) return [];
  const nearest = nearestCase(region, broken, point);
  const isOneSided = broken.kind === '<=' || broken.kind === '<';
  if (isOneSided && gap(region, nearest, point) === Infinity) return [];
  const flip = flipsOf(region, broken, point).find(
    ({ change, distance }) => distance < Infinity && (change < 0 || !isOneSided),
  );
  if (!flip) return [nearest];
  const given = (side: Condition, truth: boolean): Condition =>
    join('and', [side, assume(broken, new Map([[flip.position, truth]]))]);
  return [nearest, given(flip.far, !flip.holds), given(flip.near, flip.holds)];
}

/** The comparisons of the branch that is nearest to a point. `wallsOnly` is as for a count's nearest case. */
export function nearestBranch(region: Region, point: Point, wallsOnly = false): Comparison[] {
  const branch: Comparison[] = [];
  let here = point;
  const visit = (condition: Condition): void => {
    if (condition.kind === 'and') return condition.parts.forEach(visit);
    if (condition.kind === 'or') return partsInReach(region, condition, here).slice(0, 1).forEach(visit);
    if (!('difference' in condition)) return;
    if (!isCount(condition)) return void branch.push(condition);
    visit(nearestCase(region, condition, here, wallsOnly));
    // Later rules must agree with what the count has settled.
    here = here.slice();
    for (const pin of branch.map((each) => region.pinOf(each))) {
      if (pin && pin.coordinate >= 0) here[pin.index] = pin.coordinate;
    }
  };
  visit(region.condition);
  return branch;
}

/** What tells branches apart: the parts of each `or`, and both sides of each condition in a count. */
export function optionsOf(condition: Condition): Condition[] {
  if ('parts' in condition) {
    return [...(condition.kind === 'or' ? condition.parts : []), ...condition.parts.flatMap(optionsOf)];
  }
  if (!('difference' in condition)) return [];
  return condition.difference.terms!.flatMap(({ of: { indicator } }) =>
    indicator ? [indicator.condition, indicator.opposite] : [],
  );
}

/** The outward normals of the rules whose boundary is within `tolerance` of a point. */
export function activeNormals(region: Region, point: Point, tolerance: number): Float64Array[] {
  return nearestBranch(region, point, true).flatMap((comparison) => {
    const { value, normal, length } = region.tangent(comparison, point);
    if (comparison.kind === '!=' || !(length > 0)) return [];
    if (comparison.kind === '==') return [normal, normal.map((each) => 0 - each)];
    return value >= -tolerance * length ? [normal] : [];
  });
}

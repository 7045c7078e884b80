/** The discrete moves from a point: those that no gradient leads to. */
import type { Axis } from './axis.js';
import { rangeOptions } from './branch-sampling.js';
import { flipsOf } from './branches.js';
import { distinct } from './design.js';
import type { Region } from './region.js';
import { onPins, projectFree, repair } from './repair.js';
import { conjunctsOf, isCount, type Comparison, type Condition } from './rules/condition.js';
import type { Point } from './types.js';

function steps(axis: Axis, from: Point, index: number): Point[] {
  if (axis.levels === Infinity) return [];
  const level = axis.levelAt(from[index]);
  const levels = axis.isChoice
    ? Array.from({ length: axis.levels }, (_, other) => other)
    : [level - 1, level + 1];
  return levels
    .filter((other) => other !== level && other >= 0 && other < axis.levels)
    .map((other) => from.with(index, axis.atLevel(other)));
}

/**
 * The points of the region one step, or one choice, away. Where a rule forbids a step, a second step may make
 * up for it, and so may a move of the `adjustable` continuous parameters.
 */
export function stepNeighbours(region: Region, point: Point, adjustable: readonly number[]): Point[] {
  const { axes, ranges } = region;
  const found: Point[] = [];
  const madeUp: Point[] = [];
  axes.forEach((axis, index) => {
    for (const moved of steps(axis, point, index)) {
      if (region.contains(moved)) {
        found.push(moved);
        continue;
      }
      // On a rule such as a + b + c == 1, no single step is allowed.
      const pairs = ranges.flatMap((other) => (other === index ? [] : steps(axes[other], moved, other)));
      madeUp.push(...pairs.filter((pair) => region.contains(pair)));
      const adjusted = adjustable.length > 0 && projectFree(region, moved, adjustable);
      if (adjusted) madeUp.push(onPins(region, adjusted));
    }
  });
  return [...found, ...distinct(madeUp)];
}

/** The point with one counted parameter in the place of another, as when a mixture changes an ingredient. */
function swaps(region: Region, count: Comparison, point: Point): Point[] {
  const flips = flipsOf(region, count, point).filter(
    ({ near: { reads } }) => reads.length === 1 && region.ranges.includes(reads[0]),
  );
  const indexesWhere = (truth: boolean): number[] =>
    flips.filter(({ holds }) => holds === truth).map(({ near }) => near.reads[0]);
  return indexesWhere(true).flatMap((a) =>
    indexesWhere(false).map((b) => point.with(a, point[b]).with(b, point[a])),
  );
}

/** The nearest points of the region on other branches. */
export function branchNeighbours(region: Region, point: Point): Point[] {
  // The nearest point with `a > 0` has a trace of a, which is no other branch in effect.
  const isAdjacent = (option: Condition): boolean =>
    (option.kind === '<' || option.kind === '!=') && region.tangent(option, point).value === 0;
  const others = rangeOptions(region).filter(
    (option) => !region.contains(point, option) && !isAdjacent(option),
  );
  const counts = conjunctsOf(region.condition).filter(isCount) as Comparison[];
  return [
    ...others.flatMap((option) => repair(region.and(option), point, false) ?? []),
    ...counts
      .flatMap((count) => swaps(region, count, point))
      .flatMap((each) => repair(region, each, false) ?? []),
  ];
}

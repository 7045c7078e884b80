/** Sampling by branch and not by volume, for rules such as `a == 0 or a >= 3` and "at most 3 of 10 above 0". */
import { Random } from '../support/random.js';
import { nearestBranch, optionsOf, partsInReach } from './branches.js';
import { haltonPoints } from './halton.js';
import { Region } from './region.js';
import { projectFree, repair } from './repair.js';
import { conjunctsOf, isCount, join, type Condition } from './rules/condition.js';
import { BURN_IN, movesBetween } from './sampling.js';
import type { Point } from './types.js';
import { Walk } from './walk.js';

/** A first design of ten or twenty runs would likely miss a branch with less of the box than this. */
const THIN_SHARE = 1 / 20;
const PROBES = 256;
/** The starts from which a thin branch must be out of reach to count as empty. */
const REPAIR_TRIES = 4;
/** Each draw of a branch costs a repair. Beyond this many, a draw gives several points. */
const FULL_DRAWS = 128;
const MOST_POINTS_PER_DRAW = 4;
/** A repair that fails is slow, and after this many the rules probably leave no room. */
const HOPELESS_DRAWS = 16;
/** Several walks reach the parts of a branch that are not connected. */
const WALKS_PER_BRANCH = 4;

/** The options that depend on a range. Choices are spread evenly without any help. */
export function rangeOptions(region: Region): Condition[] {
  return optionsOf(region.condition).filter(({ reads }) =>
    reads.some((index) => region.ranges.includes(index)),
  );
}

/** For each point, the options that it takes, by their place among `rangeOptions`. */
export function branchLabels(region: Region, points: readonly Point[]): number[][] {
  const options = rangeOptions(region);
  return points.map((point) => [...options.keys()].filter((label) => region.contains(point, options[label])));
}

/** Whether sampling by volume would miss a part of an `or`, or the cases of a count. */
export function hasThinBranch(region: Region): boolean {
  const options = rangeOptions(region);
  if (options.length === 0) return false;
  const probes = haltonPoints(region.axes, PROBES, new Random());
  const isThin = (condition: Condition): boolean =>
    probes.filter((point) => region.contains(point, condition)).length < THIN_SHARE * PROBES;
  if (conjunctsOf(region.condition).some(isCount) && isThin(region.condition)) return true;
  return options.some((option) => {
    if (!isThin(option)) return false;
    const narrowed = region.and(option);
    return probes.slice(0, REPAIR_TRIES).some((point) => repair(narrowed, point, true));
  });
}

/** A condition with one part of each `or`, drawn with equal chances from those that the point's choices permit. */
function drawParts(region: Region, condition: Condition, point: Point, random: Random): Condition[] {
  return conjunctsOf(condition).flatMap((each) => {
    if (each.kind !== 'or') return [each];
    const parts = partsInReach(region, each, point);
    return parts.length === 0 ? [] : drawParts(region, parts[random.integer(parts.length)], point, random);
  });
}

/** An allowed point on a random branch. A count needs no draw: its nearest case to a random point is random. */
function drawStart(region: Region, point: Point, random: Random): Point | undefined {
  for (const fork of conjunctsOf(region.condition).filter(({ kind }) => kind === 'or')) {
    const part = new Region(region.axes, [
      { condition: join('and', drawParts(region, fork, point, random)) },
    ]);
    point = projectFree(part, point, part.ranges) ?? point;
  }
  return repair(region, point, false);
}

/** A walk that keeps to the branch of its start. */
class BranchWalk {
  private readonly walk: Walk;
  private readonly dimension: number;
  /** The parameters that the branch decides. Any value of the others will do. */
  private readonly decided: number[];

  constructor(
    private readonly region: Region,
    private readonly start: Point,
    random: Random,
  ) {
    const comparisons = nearestBranch(region, start);
    const branch = new Region(
      region.axes,
      comparisons.map((condition) => ({ condition })),
    );
    const pinned = comparisons.map((each) => region.pinOf(each)?.index);
    const movable = branch.ranges.filter((index) => !pinned.includes(index));
    this.decided = region.reads.filter(
      (index) => region.axes[index].isChoice || branch.reads.includes(index),
    );
    this.dimension = movable.length;
    this.walk = new Walk(branch, start, random, movable);
    this.walk.advance(BURN_IN * this.dimension);
  }

  /** Moves a point of the box onto the branch, as one of a sample of `count`. */
  next(point: Point, count: number): Point {
    this.walk.advance(movesBetween(this.dimension, count));
    for (const index of this.decided) point[index] = this.walk.point[index];
    if (!this.region.contains(point)) for (const index of this.region.reads) point[index] = this.start[index];
    return point;
  }
}

/** `count` allowed points with a fair share on each branch, or none if no allowed point is found. */
export function sampleBranches(region: Region, count: number, random: Random): Point[] {
  const { axes, reads, ranges } = region;
  const choices = reads.filter((index) => axes[index].isChoice);
  // Along an equality, a walk may be unable to change a step, so each start must then count.
  const sharesWalks = ranges.every((index) => axes[index].levels === Infinity);
  const draws = Math.max(Math.min(count, FULL_DRAWS), Math.ceil(count / MOST_POINTS_PER_DRAW));
  const byBranch = new Map<string, BranchWalk>();
  const walks: BranchWalk[] = [];
  for (const [row, point] of haltonPoints(axes, draws, random).entries()) {
    if (walks.length === 0 && row === HOPELESS_DRAWS) break;
    const start = drawStart(region, point, random);
    if (!start) continue;
    const key = [
      sharesWalks ? row % WALKS_PER_BRANCH : row,
      choices.map((index) => start[index]),
      branchLabels(region, [start]),
    ].join(';');
    if (!byBranch.has(key)) byBranch.set(key, new BranchWalk(region, start, random));
    walks.push(byBranch.get(key)!);
  }
  if (walks.length === 0) return [];
  return haltonPoints(axes, count, random).map((point, row) => walks[row % walks.length].next(point, count));
}

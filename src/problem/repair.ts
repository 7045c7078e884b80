import { Random } from '../support/random.js';
import { clamp, dot } from '../support/vectors.js';
import { alternatives, nearestBranch } from './branches.js';
import { nearestPoint, type Plane } from './projection.js';
import type { Region } from './region.js';
import { conjunctsOf, isCount, type Comparison, type Condition } from './rules/condition.js';
import type { Point } from './types.js';

/**
 * How far inside an inequality a repaired point lands, as a share of the size of its terms. The rule
 * then holds in whatever order a user's own program adds them up.
 */
const MARGIN = 1e-12;
const NEWTON_STEPS = 25;
/** The levels on either side of the nearest that rounding tries. */
const ROUNDING_REACH = 20;

const PROBES = 300;
const BISECTIONS = 20;

const seededBy = (point: Point): Random =>
  new Random(...point.map((coordinate) => Math.round(coordinate * 2 ** 20)));

/**
 * The last resort, where slopes mislead or there are none, as in `n % 2 == 0`: random moves of growing
 * size, then back towards the start, one coordinate at a time, for as long as the rules hold.
 */
function probe(region: Region, start: Point): Point | undefined {
  const { axes, reads } = region;
  const random = seededBy(start);
  const point = start.slice();
  for (let tried = 1; !region.contains(point); tried++) {
    if (tried > PROBES) return undefined;
    const size = (2 * tried) / PROBES;
    for (const index of reads) {
      const { isChoice, top } = axes[index];
      const move = random.uniform() < 0.5 ? 0 : size * random.normal() * (isChoice ? top : 1);
      point[index] = axes[index].snap(start[index] + move);
    }
  }
  for (const index of reads) {
    let [allowed, broken] = [point[index], start[index]];
    for (let step = 0; step < BISECTIONS && allowed !== broken; step++) {
      const next = step === 0 ? broken : (allowed + broken) / 2;
      point[index] = axes[index].snap(next);
      if (region.contains(point)) allowed = next;
      else broken = next;
    }
    point[index] = axes[index].snap(allowed);
  }
  return point;
}

/** One search for an allowed point near a given one. */
class Repair {
  /** The projections left. It bounds the search over steps and choices, which is NP-hard. */
  private effort: number;
  /** The same for the search over branches. */
  private branchings: number;

  constructor(private readonly region: Region) {
    this.effort = this.branchings = 200 + 10 * region.reads.length;
  }

  /** The comparisons as planes over the free coordinates, or undefined if one is broken beyond their reach. */
  private planes(
    comparisons: Comparison[],
    point: Point,
    free: readonly number[],
    margin: number,
  ): Plane[] | undefined {
    const planes: Plane[] = [];
    const here = Float64Array.from(free, (index) => point[index]);
    for (const comparison of comparisons) {
      const { kind } = comparison;
      const tangent = this.region.tangent(comparison, point);
      const normal = Float64Array.from(free, (index) => tangent.normal[index]);
      const length = Math.sqrt(dot(normal, normal));
      if (!(length > 0 && Number.isFinite(length + tangent.value))) {
        if (this.region.contains(point, comparison)) continue;
        return undefined;
      }
      const inset = kind === '==' ? 0 : (kind === '<' ? MARGIN : margin) * (tangent.size + length);
      for (let index = 0; index < normal.length; index++) normal[index] /= length;
      planes.push({
        normal,
        offset: dot(normal, here) - (tangent.value + inset) / length,
        isEquality: kind === '==',
      });
    }
    return planes;
  }

  /** Moves the free coordinates onto the comparisons. The first step is exact for linear ones. */
  private newton(start: Point, comparisons: Comparison[], free: readonly number[]): Point | undefined {
    const { axes } = this.region;
    const top = Float64Array.from(free, (index) => axes[index].top);
    const point = start.slice();
    for (const index of free) point[index] = clamp(point[index], 0, axes[index].top);
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const from = Float64Array.from(free, (index) => (step === 0 ? start : point)[index]);
      const project = (margin: number): Float64Array | undefined => {
        const planes = this.planes(comparisons, point, free, margin);
        return planes && nearestPoint(from, planes, top);
      };
      // A rule may leave room only on its very boundary.
      const nearest = project(MARGIN) ?? project(0);
      if (nearest === undefined) return undefined;
      free.forEach((index, position) => {
        const value = nearest[position];
        point[index] = value < 1e-14 ? 0 : value > top[position] - 1e-14 ? top[position] : value;
      });
      if (comparisons.every((each) => this.region.contains(point, each))) return point;
    }
    return undefined;
  }

  /** The nearest point that meets plain comparisons. Those that pin a coordinate are met exactly. */
  private meet(start: Point, branch: readonly Comparison[], movable: readonly number[]): Point | undefined {
    const { region } = this;
    const isMet = (point: Point): boolean => branch.every((each) => region.contains(point, each));
    let [from, free] = [start, movable];
    const comparisons = branch.filter((comparison) => {
      const pin = region.pinOf(comparison);
      if (!pin || !free.includes(pin.index) || Number.isNaN(pin.coordinate)) return comparison.kind !== '!=';
      if (from === start) from = start.slice();
      from[pin.index] = pin.coordinate;
      free = free.filter((index) => index !== pin.index);
      return false;
    });
    const point = this.newton(from, comparisons, free);
    if (!point || isMet(point)) return point;
    // Any small move leaves the hole of a `!=`.
    free.forEach(
      (index, position) => (point[index] += (1e-7 / (position + 1)) * (point[index] < 0.5 ? 1 : -1)),
    );
    const moved = this.newton(point, comparisons, free);
    return moved && isMet(moved) ? moved : undefined;
  }

  /** Depth first: meets the plain comparisons, and then tries each way to meet a condition that is still broken. */
  private branch(start: Point, conditions: readonly Condition[], free: readonly number[]): Point | undefined {
    const { region } = this;
    if (this.branchings-- <= 0) return undefined;
    const plain = conditions.filter((each): each is Comparison => 'difference' in each && !isCount(each));
    const point = this.meet(start, plain, free);
    const broken = point && conditions.find((each) => !region.contains(point, each));
    if (!broken) return point;
    const others = conditions.filter((each) => each !== broken);
    for (const alternative of alternatives(region, broken, point)) {
      const found = this.branch(start, [...others, ...conjunctsOf(alternative)], free);
      if (found) return found;
    }
    return undefined;
  }

  /** A point near `start` that meets the rules, moving only the free coordinates and ignoring their steps. */
  project(start: Point, free: readonly number[]): Point | undefined {
    const { region } = this;
    this.effort--;
    const inside = start.slice();
    for (const index of free) inside[index] = clamp(start[index], 0, region.axes[index].top);
    // A point that only just meets an equality is projected too, or a search would creep to its tolerance.
    if (region.contains(inside) && (region.equalities.length === 0 || free.length === 0)) return inside;
    if (free.length === 0) return undefined;
    const point = this.meet(start, nearestBranch(region, inside), free);
    if (point && region.contains(point)) return point;
    const conditions = conjunctsOf(region.condition);
    const forks = conditions.filter((each) => each.kind === 'or' || isCount(each));
    const isRuledOut = conditions.some((each) => each.kind === 'choice' && !region.contains(inside, each));
    return forks.length === 0 || isRuledOut ? undefined : this.branch(start, conditions, free);
  }

  /** Fixes the stepped coordinates of a projected point one at a time, letting the others make up for each. */
  private round(projected: Point, free: readonly number[]): Point | undefined {
    const { axes } = this.region;
    const stepped = free.filter((index) => axes[index].levels < Infinity);
    if (stepped.length === 0) return projected;
    const snapped = projected.slice();
    for (const index of stepped) snapped[index] = axes[index].snap(projected[index]);
    if (this.region.contains(snapped)) return snapped;
    // The coarsest goes first, since finer ones can make up for it.
    const index = stepped.reduce((a, b) => (axes[b].levels < axes[a].levels ? b : a));
    const axis = axes[index];
    const others = free.filter((other) => other !== index);
    const nearest = axis.levelAt(projected[index]);
    const side = projected[index] >= snapped[index] ? 1 : -1;
    // The levels on either side, nearest first. A side is given up once the others cannot make up for it.
    const queue = [
      { level: nearest, step: -side },
      { level: nearest + side, step: side },
    ];
    for (let next; (next = queue.shift()) && this.effort > 0;) {
      const { level, step } = next;
      if (level < 0 || level >= axis.levels || Math.abs(level - nearest) > ROUNDING_REACH) continue;
      const moved = this.project(projected.with(index, axis.atLevel(level)), others);
      const point = moved && this.round(moved, others);
      if (point) return point;
      if (moved || Math.abs(level - nearest) < 2) queue.push({ level: level + step, step });
    }
    return undefined;
  }

  /** Keeps the choices if it can; otherwise changes one choice of each broken rule at a time. */
  run(start: Point, relaxed: boolean): Point | undefined {
    const { axes, reads, condition } = this.region;
    const free = this.region.ranges;
    const rules = condition.kind === 'and' ? condition.parts : [condition];
    const point = start.slice();
    let random: Random | undefined;
    while (this.effort > 0) {
      const projected = this.project(point, free);
      const repaired = projected && !relaxed ? this.round(projected, free) : projected;
      if (repaired) return repaired;
      const broken = rules.filter((rule) => !this.region.contains(point, rule));
      const choicesOf = (list: readonly number[]): number[] =>
        list.filter((index) => axes[index].isChoice && axes[index].levels > 1);
      const blamed = choicesOf(broken.flatMap((rule) => rule.reads));
      const choices = blamed.length > 0 ? blamed : choicesOf(reads);
      if (choices.length === 0) return undefined;
      random ??= seededBy(point);
      const index = choices[random.integer(choices.length)];
      point[index] = (point[index] + 1 + random.integer(axes[index].levels - 1)) % axes[index].levels;
    }
    return undefined;
  }
}

/** Puts a point that only just meets `x == 2.5 or …` right on it, lest a suggestion read 2.5000000001. */
export function onPins(region: Region, point: Point): Point {
  for (const { index, coordinate } of region.equalityPins) {
    if (Math.abs(point[index] - coordinate) > 1e-9 || point[index] === coordinate) continue;
    const pinned = point.with(index, coordinate);
    if (region.contains(pinned)) point = pinned;
  }
  return point;
}

/** A point of the region near a given one, inside the box, and on the steps unless `relaxed`. */
export function repair(region: Region, point: Point, relaxed: boolean): Point | undefined {
  const { axes, ranges } = region;
  if (point.some(Number.isNaN)) return undefined;
  const settled = point.map((coordinate, index) =>
    relaxed && !axes[index].isChoice ? clamp(coordinate, 0, axes[index].top) : axes[index].snap(coordinate),
  );
  if (region.equalities.length === 0 && region.contains(settled)) return onPins(region, settled);
  const start = settled.slice();
  // Projecting the clamped point would not give the nearest one.
  for (const index of ranges) if (Number.isFinite(point[index])) start[index] = point[index];
  const found =
    new Repair(region).run(start, relaxed) ?? (region.contains(settled) ? settled : probe(region, settled));
  return found && onPins(region, found);
}

/** The nearest point of the region that differs only in the free ranges, ignoring their steps. */
export function projectFree(region: Region, point: Point, free: readonly number[]): Point | undefined {
  return new Repair(region).project(point, free);
}

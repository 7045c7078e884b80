import type { Random } from '../support/random.js';
import { dot } from '../support/vectors.js';
import { nearestBranch } from './branches.js';
import { Span } from './projection.js';
import type { Region } from './region.js';
import { repair } from './repair.js';
import type { Point } from './types.js';

/** A failed try halves the interval on average, so this reaches widths of about 1e-6. */
const SHRINKS = 20;
/** Moves between two looks at the rules' directions, which change only if a rule is curved or has an `or`. */
const MOVES_PER_LOOK = 100;
const CURVED_STEP = 0.3;

/**
 * A hit-and-run walk through the region. Each move takes a line through a few coordinates, along every
 * equality, and draws a point on it by shrinking an interval. For linear rules, it tends to uniform.
 */
export class Walk {
  readonly point: Point;
  private readonly trial: Point;
  /** The ranges among the `movable`. */
  private readonly ranges: number[];
  private equalities: Float64Array[] = [];
  private inequalities: Float64Array[] = [];
  private fixed: number[] = [];
  private isCurved = false;
  private moves = 0;

  constructor(
    private readonly region: Region,
    start: Point,
    private readonly random: Random,
    private readonly movable = region.reads.filter((index) => region.axes[index].levels > 1),
  ) {
    this.point = start.slice();
    this.trial = start.slice();
    this.ranges = movable.filter((index) => !region.axes[index].isChoice);
  }

  private look(): void {
    [this.equalities, this.inequalities, this.fixed, this.isCurved] = [[], [], [], false];
    const { region, point, ranges } = this;
    for (const comparison of nearestBranch(region, point)) {
      const moving = comparison.reads.filter((index) => ranges.includes(index));
      if (moving.length === 0) continue;
      const { normal, length } = region.tangent(comparison, point);
      if (!(length > 0)) continue;
      const isEquality = comparison.kind === '==';
      (isEquality ? this.equalities : this.inequalities).push(normal.map((each) => each / length));
      // A straight move also leaves an equality when it is rounded to unevenly spaced values.
      const bends = (index: number): boolean =>
        region.axes[index].isListed || region.axes[index].slope(0) !== region.axes[index].slope(1);
      if (isEquality && (!comparison.difference.slopes || moving.some(bends))) this.isCurved = true;
      if (isEquality && moving.length === 1) this.fixed.push(moving[0]);
    }
  }

  /** A direction through `first` and a partner for each normal that it must keep to. */
  private line(first: number): { moved: number[]; direction: ArrayLike<number> } {
    const { random, inequalities } = this;
    const kept = [...this.equalities];
    // Along a thin slab, or a simplex's face, only moves parallel to it get far.
    if (inequalities.length > 0 && random.uniform() < 0.5)
      kept.push(inequalities[random.integer(inequalities.length)]);
    const moved = [first];
    const touched: Float64Array[] = [];
    for (
      let next;
      (next = kept.find((normal) => !touched.includes(normal) && moved.some((index) => normal[index] !== 0)));
    ) {
      const normal = next;
      touched.push(normal);
      const partners = this.ranges.filter((index) => normal[index] !== 0 && !moved.includes(index));
      if (partners.length > 0) moved.push(partners[random.integer(partners.length)]);
    }
    if (moved.length === 1) return { moved, direction: [1] };
    if (touched.length === 1) return { moved, direction: [touched[0][moved[1]], -touched[0][first]] };
    const span = new Span();
    for (const normal of touched) span.add(span.split(Float64Array.from(moved, (index) => normal[index])));
    const { rest } = span.split(Float64Array.from(moved, () => random.normal()));
    return dot(rest, rest) > 1e-12 ? { moved, direction: rest } : { moved: [first], direction: [1] };
  }

  /** A step along a curved equality's tangent, reflected off the box, and then back onto the curve. */
  private follow(first: number): void {
    const { point, trial } = this;
    const { moved, direction } = this.line(first);
    const distance = (CURVED_STEP * this.random.normal()) / Math.sqrt(dot(direction, direction));
    trial.set(point);
    moved.forEach((index, position) => {
      trial[index] = 1 - Math.abs(1 - Math.abs(point[index] + distance * direction[position]));
    });
    point.set(repair(this.region, trial, false) ?? point);
  }

  private slide(first: number): void {
    const { region, point, trial, random } = this;
    // Alone in an equality, a coordinate could only creep within its tolerance.
    if (this.fixed.includes(first)) return;
    const { moved, direction } = this.line(first);
    let [low, high] = [-Infinity, Infinity];
    for (let position = 0; position < moved.length; position++) {
      if (direction[position] === 0) continue;
      const index = moved[position];
      const { top, levels } = region.axes[index];
      // Half a step past each end gives the end levels their fair share.
      const overhang = top / (2 * (levels - 1));
      const toBottom = (-overhang - point[index]) / direction[position];
      const toTop = (top + overhang - point[index]) / direction[position];
      low = Math.max(low, Math.min(toBottom, toTop));
      high = Math.min(high, Math.max(toBottom, toTop));
    }
    trial.set(point);
    for (let shrink = 0; shrink < SHRINKS; shrink++) {
      const distance = low + (high - low) * random.uniform();
      for (let position = 0; position < moved.length; position++) {
        const index = moved[position];
        trial[index] = region.axes[index].snap(point[index] + distance * direction[position]);
      }
      if (region.contains(trial)) return point.set(trial);
      if (distance < 0) low = distance;
      else high = distance;
    }
  }

  private switchChoice(index: number): void {
    const { region, trial } = this;
    trial.set(this.point);
    trial[index] = this.random.integer(region.axes[index].levels);
    if (trial[index] === this.point[index] || !region.contains(trial)) return;
    this.point.set(trial);
    // Another choice may bring other rules to bear.
    this.moves = 0;
  }

  /** `moves` counts straight moves. A move along a curved equality needs a projection, and counts for more. */
  advance(moves: number): void {
    const { region, movable } = this;
    for (let move = 0; move < moves && movable.length > 0; move += this.isCurved ? 10 : 1) {
      if (this.moves++ % MOVES_PER_LOOK === 0 || this.isCurved) this.look();
      const index = movable[this.random.integer(movable.length)];
      if (region.axes[index].isChoice) this.switchChoice(index);
      else if (this.isCurved) this.follow(index);
      else this.slide(index);
    }
  }
}

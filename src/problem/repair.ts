import { Random } from '../support/random.js';
import { clamp, dot } from '../support/vectors.js';
import { nearestPoint, type Plane } from './projection.js';
import type { Region } from './region.js';
import type { Comparison } from './rules/condition.js';
import type { Point } from './types.js';

/**
 * How far inside an inequality a repaired point lands, as a share of the size of its terms. The rule
 * then holds in whatever order a user's own program adds them up.
 */
const MARGIN = 1e-12;
const NEWTON_STEPS = 25;
/** Tries at other parts of an `or`, when the nearest are out of reach. */
const OTHER_BRANCHES = 6;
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

  constructor(private readonly region: Region) {
    this.effort = 200 + 10 * region.reads.length;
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

  /** A point near `start` that meets the rules, moving only the free coordinates and ignoring their steps. */
  project(start: Point, free: readonly number[]): Point | undefined {
    const { region } = this;
    this.effort--;
    const inside = start.slice();
    for (const index of free) inside[index] = clamp(start[index], 0, region.axes[index].top);
    // A point that only just meets an equality is projected too, or a search would creep to its tolerance.
    if (region.contains(inside) && (region.equalities.length === 0 || free.length === 0)) return inside;
    if (free.length === 0) return undefined;
    let random: Random | undefined;
    let hasBranches = false;
    const pick = (count: number): number => {
      hasBranches ||= count > 1;
      return random?.integer(count) ?? 0;
    };
    for (let attempt = 0; attempt <= (hasBranches ? OTHER_BRANCHES : 0); attempt++) {
      const near = region.comparisonsNear(inside, pick);
      const comparisons = near.filter(({ kind }) => kind !== '!=');
      const point = this.newton(start, comparisons, free);
      if (point && region.contains(point)) return point;
      if (point && comparisons.length < near.length) {
        // Any small move leaves the hole of a `!=`.
        const nudged = point.slice();
        free.forEach(
          (index, position) => (nudged[index] += (1e-7 / (position + 1)) * (point[index] < 0.5 ? 1 : -1)),
        );
        const moved = this.newton(nudged, comparisons, free);
        if (moved && region.contains(moved)) return moved;
      }
      random ??= new Random();
    }
    return undefined;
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
    const free = reads.filter((index) => !axes[index].isChoice);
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

/** A point of the region near a given one, inside the box, and on the steps unless `relaxed`. */
export function repair(region: Region, point: Point, relaxed: boolean): Point | undefined {
  const { axes, reads } = region;
  if (point.some(Number.isNaN)) return undefined;
  const settled = point.map((coordinate, index) =>
    relaxed && !axes[index].isChoice ? clamp(coordinate, 0, axes[index].top) : axes[index].snap(coordinate),
  );
  if (region.equalities.length === 0 && region.contains(settled)) return settled;
  const start = settled.slice();
  // Projecting the clamped point would not give the nearest one.
  for (const index of reads) {
    if (!axes[index].isChoice && Number.isFinite(point[index])) start[index] = point[index];
  }
  return (
    new Repair(region).run(start, relaxed) ?? (region.contains(settled) ? settled : probe(region, settled))
  );
}

/** The nearest point of the region that differs only in the free ranges, ignoring their steps. */
export function projectFree(region: Region, point: Point, free: readonly number[]): Point | undefined {
  return new Repair(region).project(point, free);
}

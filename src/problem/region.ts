import type { Axis } from './axis.js';
import {
  equalitiesOf,
  holds,
  join,
  sizeOf,
  type Comparison,
  type Condition,
  type Rule,
} from './rules/condition.js';
import type { Values } from './rules/expression.js';
import type { Point } from './types.js';

/** A comparison near a point: its difference is about value + normal · (x − point). */
export interface Tangent {
  readonly value: number;
  /** In coordinates, and zero for choices. */
  readonly normal: Float64Array;
  readonly length: number;
  /** The size of the comparison's terms, which sets its rounding error. */
  readonly size: number;
}

const DIFFERENCE_STEP = 1e-6;

/** A central difference, or one side's at the edge of a function's domain and at a kink, as abs(a − b) has. */
function slopeFrom(ahead: number, behind: number): number {
  if (!Number.isFinite(ahead)) return Number.isFinite(behind) ? behind : 0;
  const isKink = Math.abs(ahead + behind) < 1e-3 * Math.abs(ahead);
  return isKink || !Number.isFinite(behind) ? ahead : (ahead + behind) / 2;
}

/** The geometry of the rules, in coordinates. It ignores the box and the steps. */
export class Region {
  readonly condition: Condition;
  /** The parameters that some rule depends on. */
  readonly reads: readonly number[];
  /** The equalities that every point of it meets. */
  readonly equalities: readonly Comparison[];
  /** The last point decoded, in values and in coordinates: a walk changes only a few at a time. */
  private readonly values: Values;
  private readonly decoded: Point;

  constructor(
    readonly axes: readonly Axis[],
    rules: readonly Pick<Rule, 'condition'>[],
  ) {
    this.condition = join(
      'and',
      rules.map(({ condition }) => condition),
    );
    this.reads = this.condition.reads;
    this.equalities = equalitiesOf(this.condition);
    this.values = new Float64Array(axes.length).fill(NaN);
    this.decoded = this.values.slice();
  }

  /** Valid until the next call. */
  private valuesAt(point: Point, reads: readonly number[]): Values {
    const { axes, values, decoded } = this;
    for (const index of reads) {
      if (point[index] === decoded[index]) continue;
      decoded[index] = point[index];
      values[index] = axes[index].toNumber(point[index]);
    }
    return values;
  }

  contains(point: Point, condition = this.condition): boolean {
    return holds(condition, this.valuesAt(point, condition.reads));
  }

  tangent(comparison: Comparison, point: Point): Tangent {
    const { evaluate, reads, slopes } = comparison.difference;
    const values = this.valuesAt(point, reads);
    const value = evaluate(values);
    const normal = new Float64Array(point.length);
    let squares = 0;
    reads.forEach((index, position) => {
      const slope = this.axes[index].slope(point[index]);
      if (slope === 0) return;
      if (slopes) {
        normal[index] = slopes[position] * slope;
      } else {
        const centre = values[index];
        values[index] = centre + DIFFERENCE_STEP * slope;
        const ahead = (evaluate(values) - value) / DIFFERENCE_STEP;
        values[index] = centre - DIFFERENCE_STEP * slope;
        const behind = (value - evaluate(values)) / DIFFERENCE_STEP;
        values[index] = centre;
        normal[index] = slopeFrom(ahead, behind);
      }
      squares += normal[index] ** 2;
    });
    return { value, normal, length: Math.sqrt(squares), size: sizeOf(comparison, values) };
  }

  /** About how far a point is from meeting a condition, negative inside; Infinity if no move helps. */
  private gap(condition: Condition, point: Point): number {
    switch (condition.kind) {
      case 'and':
        return Math.max(...condition.parts.map((part) => this.gap(part, point)));
      case 'or':
        return Math.min(...condition.parts.map((part) => this.gap(part, point)));
      case 'choice':
        return this.contains(point, condition) ? -Infinity : Infinity;
      default: {
        const { value, length } = this.tangent(condition, point);
        const distance = Math.abs(value) / length;
        if (Number.isNaN(distance)) return this.contains(point, condition) ? -Infinity : Infinity;
        return this.contains(point, condition) ? -distance : distance;
      }
    }
  }

  /**
   * The comparisons that bound the region near a point. Of the parts of an `or` it takes the nearest,
   * or the one that `pick` chooses from those within reach.
   */
  comparisonsNear(point: Point, pick?: (count: number) => number, condition = this.condition): Comparison[] {
    switch (condition.kind) {
      case 'and':
        return condition.parts.flatMap((part) => this.comparisonsNear(point, pick, part));
      case 'or': {
        const ranked = condition.parts
          .map((part) => ({ part, gap: this.gap(part, point) }))
          .filter(({ gap }) => gap < Infinity)
          .sort((a, b) => (a.gap === b.gap ? 0 : a.gap - b.gap));
        if (ranked.length === 0) return [];
        return this.comparisonsNear(point, pick, ranked[pick?.(ranked.length) ?? 0].part);
      }
      case 'choice':
        return [];
      default:
        return [condition];
    }
  }

  /** The outward normals of the rules whose boundary is within `tolerance` of a point. */
  activeNormals(point: Point, tolerance: number): Float64Array[] {
    return this.comparisonsNear(point).flatMap((comparison) => {
      const { value, normal, length } = this.tangent(comparison, point);
      if (comparison.kind === '!=' || !(length > 0)) return [];
      if (comparison.kind === '==') return [normal, normal.map((each) => 0 - each)];
      return value >= -tolerance * length ? [normal] : [];
    });
  }
}

import { clamp } from '../support/vectors.js';
import type { Axis } from './axis.js';
import {
  conjunctsOf,
  equalitiesOf,
  holds,
  isCount,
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
  /** In coordinates, and zero for choices and held parameters. */
  readonly normal: Float64Array;
  readonly length: number;
  /** The size of the comparison's terms, which sets its rounding error. */
  readonly size: number;
}

/** The one coordinate that a comparison leaves to a parameter, as `x == 2` does, or `x <= 0` where 0 is its `min`. */
export interface Pin {
  readonly index: number;
  /** NaN when it leaves none. */
  readonly coordinate: number;
}

const DIFFERENCE_STEP = 1e-6;
/** Of a value. In a very narrow range, a smaller step would be lost in rounding. */
const LEAST_CHANGE = 1e-11;
/** A limit this near to a bound, in coordinates, is on it but for rounding. */
const ON_BOUND = 1e-13;

/** A central difference, or one side's at the edge of a function's domain and at a kink, as abs(a − b) has. */
function slopeFrom(ahead: number, behind: number): number {
  if (!Number.isFinite(ahead)) return Number.isFinite(behind) ? behind : 0;
  const isKink = Math.abs(ahead + behind) < 1e-3 * Math.abs(ahead);
  return isKink || !Number.isFinite(behind) ? ahead : (ahead + behind) / 2;
}

/** The geometry of the rules, in coordinates. It ignores the steps, and only `pinOf` knows the box. */
export class Region {
  readonly condition: Condition;
  /** The parameters that some rule depends on. */
  readonly reads: readonly number[];
  /** Those of them that are ranges, and not held. */
  readonly ranges: readonly number[];
  /** The equalities that every point of it meets. */
  readonly equalities: readonly Comparison[];
  /** The last point decoded, in values and in coordinates: a walk changes only a few at a time. */
  private readonly values: Values;
  private readonly decoded: Point;
  private readonly pins = new WeakMap<Comparison, Pin | undefined>();
  private allPins?: Pin[];

  constructor(
    readonly axes: readonly Axis[],
    rules: readonly Pick<Rule, 'condition'>[],
  ) {
    const conditions = rules.map(({ condition }) => condition);
    // Counts come first, since the branch that one takes settles many an `or`.
    this.condition = join('and', [
      ...conditions.filter(isCount),
      ...conditions.filter((each) => !isCount(each)),
    ]);
    this.reads = this.condition.reads;
    this.ranges = this.reads.filter((index) => !axes[index].isChoice && axes[index].levels > 1);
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
      if (slope === 0 || this.axes[index].levels === 1) return;
      if (slopes) {
        normal[index] = slopes[position] * slope;
      } else {
        const centre = values[index];
        const step = Math.max(DIFFERENCE_STEP, (LEAST_CHANGE * Math.abs(centre)) / slope);
        values[index] = centre + step * slope;
        const ahead = (evaluate(values) - value) / step;
        values[index] = centre - step * slope;
        const behind = (value - evaluate(values)) / step;
        values[index] = centre;
        normal[index] = slopeFrom(ahead, behind);
      }
      squares += normal[index] ** 2;
    });
    return { value, normal, length: Math.sqrt(squares), size: sizeOf(comparison, values) };
  }

  /** The region that also meets a condition. */
  and(condition: Condition): Region {
    return new Region(
      this.axes,
      [condition, ...conjunctsOf(this.condition)].map((each) => ({ condition: each })),
    );
  }

  /** The pins of the equalities in all branches. Steps and listed values are exact without them. */
  get equalityPins(): readonly Pin[] {
    const pinsIn = (condition: Condition): Pin[] => {
      if ('parts' in condition) return condition.parts.flatMap(pinsIn);
      const pin = condition.kind === '==' ? this.pinOf(condition) : undefined;
      return pin && pin.coordinate >= 0 && this.axes[pin.index].levels === Infinity ? [pin] : [];
    };
    return (this.allPins ??= pinsIn(this.condition));
  }

  pinOf(comparison: Comparison): Pin | undefined {
    if (!this.pins.has(comparison)) this.pins.set(comparison, this.findPin(comparison));
    return this.pins.get(comparison);
  }

  private findPin({ kind, difference: { evaluate, reads, slopes } }: Comparison): Pin | undefined {
    const varying = reads.filter((index) => this.axes[index].levels > 1);
    const [index] = varying;
    const slope = slopes?.[reads.indexOf(index)];
    if (varying.length !== 1 || !slope || kind === '!=') return undefined;
    const axis = this.axes[index];
    const values = Float64Array.from(this.axes, (other) => (other === axis ? 0 : other.toNumber(0)));
    const coordinate = axis.toCoordinate(-evaluate(values) / slope);
    // A log scale has no coordinate for a limit below 0.
    const limit = Number.isNaN(coordinate) ? -Infinity : coordinate;
    if (kind === '==') {
      const inside = clamp(limit, 0, axis.top);
      return { index, coordinate: Math.abs(limit - inside) <= ON_BOUND ? inside : NaN };
    }
    const [end, room] = slope > 0 ? [0, limit] : [axis.top, axis.top - limit];
    if (room > ON_BOUND) return undefined;
    return { index, coordinate: room < -ON_BOUND || (kind === '<' && room <= 0) ? NaN : end };
  }
}

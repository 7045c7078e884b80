import { axisOf, decimals, type Axis } from './axis.js';
import type { Bounds } from './bounds.js';
import { Region } from './region.js';
import { projectFree } from './repair.js';
import { holds, type Condition, type Rule } from './rules/condition.js';
import type { Values } from './rules/expression.js';
import type { Parameter, Point } from './types.js';

/** The most that rounding excuses, as a share of a range. Without it, a 4 could stand for 3.5 in a range of 0 to 5. */
const MOST_ROUNDING = 0.01;
/** Arithmetic, ours or a spreadsheet's, may change a value with all its digits by this share of its range. */
const ARITHMETIC = 1e-12;

const exactly = (value: number): Bounds => ({ min: value, max: value });

/** A condition that also admits the value that it singles out: 5, in `x < 5` and in `x != 5`. */
function withBoundary(condition: Condition): Condition {
  if ('parts' in condition) return { ...condition, parts: condition.parts.map(withBoundary) };
  if (condition.kind === '!=') return { kind: 'choice', test: () => true, reads: [] };
  return condition.kind === '<' ? { ...condition, kind: '<=' } : condition;
}

/** Judges a recorded run by the settings that would be written with the same digits. */
export class LastDigits {
  constructor(
    private readonly parameters: readonly Parameter[],
    private readonly axes: readonly Axis[],
  ) {}

  /** A point in the terms of the rules. Coordinates round, so a run on a boundary is judged on what was written. */
  written(point: Point): Values {
    return point.map((coordinate, index) =>
      this.axes[index].isChoice ? coordinate : Number(this.axes[index].toValue(coordinate)),
    );
  }

  /** Half a unit of the last digit either way. A zero is exact, and so is what can be a step or a listed value. */
  private intervalOf(index: number, coordinate: number): Bounds {
    const axis = this.axes[index];
    if (axis.isChoice) return exactly(coordinate);
    const value = Number(axis.toValue(coordinate));
    const range = axis.slope(coordinate);
    const lastDigit = value === 0 ? 0 : 0.5 * 10 ** -decimals(value) + ARITHMETIC * range;
    const error = Math.min(lastDigit, MOST_ROUNDING * range);
    const level = axis.levels < Infinity ? Number(axis.toValue(axis.snap(coordinate))) : NaN;
    return Math.abs(level - value) <= error + ARITHMETIC * range
      ? exactly(level)
      : { min: value - error, max: value + error };
  }

  /** The part of a value's interval that is within its parameter's bounds, if any. */
  withinBounds(index: number, coordinate: number): Bounds | undefined {
    const [parameter, interval] = [this.parameters[index], this.intervalOf(index, coordinate)];
    if (parameter.kind === 'choice') return interval;
    const [min, max] = [Math.max(interval.min, parameter.min), Math.min(interval.max, parameter.max)];
    return min <= max ? { min, max } : undefined;
  }

  /** For each parameter, the part of its interval that could be asked for; undefined if one has none. */
  askable(point: Point): Bounds[] | undefined {
    const intervals: Bounds[] = [];
    for (const [index, axis] of this.axes.entries()) {
      const interval = this.withinBounds(index, point[index]);
      if (!interval) return undefined;
      if (!axis.isChoice && axis.levels < Infinity) {
        const level = axis.toValue(axis.snap(point[index]));
        if (interval.min !== level || interval.max !== level) return undefined;
      }
      intervals.push(interval);
    }
    return intervals;
  }

  /** Whether some setting within the intervals, by default those of a run's digits, meets the rules. */
  canMeet(rules: readonly Rule[], point: Point, intervals?: readonly Bounds[]): boolean {
    const values = this.written(point);
    const broken = rules.filter(({ condition }) => !holds(condition, values));
    if (broken.length === 0) return true;
    // The very value that a rule excludes is not a near miss.
    if (broken.some(({ condition }) => holds(withBoundary(condition), values))) return false;
    const box = this.axes.map((axis, index) => {
      if (axis.isChoice) return axis;
      const { min, max } = intervals?.[index] ?? this.intervalOf(index, point[index]);
      return axisOf({
        kind: 'range',
        name: '',
        min,
        max,
        values: min === max ? [min] : undefined,
        log: false,
      });
    });
    const region = new Region(box, rules);
    const centre = point.map((coordinate, index) => (box[index].isChoice ? coordinate : box[index].top / 2));
    return projectFree(region, centre, region.ranges) !== undefined;
  }
}

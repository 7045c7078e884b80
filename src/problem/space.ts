import { CorboError } from '../support/errors.js';
import { didYouMean } from '../support/nearest.js';
import type { Random } from '../support/random.js';
import { axisOf, type Axis } from './axis.js';
import { branchLabels, hasThinBranch, sampleBranches } from './branch-sampling.js';
import { activeNormals } from './branches.js';
import { distinct, fillFarthest, latinHypercube, squaredDistance } from './design.js';
import { LastDigits } from './last-digits.js';
import { branchNeighbours, stepNeighbours } from './neighbours.js';
import { Region } from './region.js';
import { projectFree, repair } from './repair.js';
import { holds, type Comparison, type Rule } from './rules/condition.js';
import { sampleRegion } from './sampling.js';
import type { Choice, Parameter, Point } from './types.js';
import { faultOf } from './value-faults.js';
import { atPlace, own, quote } from './values.js';

/** The largest grid that is listed in full when sampling cannot be relied on to find all of it. */
const LISTED_GRID = 200_000;
/** How far a recorded value may be from one that meets an equality, whatever its digits, as a share of its range. */
const RECORDING_ERROR = 0.005;
/** A coordinate this near to a step's is on it but for the arithmetic. */
const ON_STEP = 1e-12;

/** Where the search may go: the parameters' box, their steps and the rules. It keeps no state between calls. */
export class SearchSpace {
  readonly dimension: number;
  /** The number of parameters that are not held. */
  readonly freeDimension: number;
  /** The number of points before the rules: Infinity with a continuous parameter. */
  readonly size: number;
  readonly axes: readonly Axis[];
  private readonly region: Region;
  private readonly equalities: Region;
  private readonly digits: LastDigits;
  private isThin?: boolean;
  /** For each choice parameter, its indexes by text. */
  private readonly indexes: readonly (Map<string, number> | undefined)[];

  constructor(
    readonly parameters: readonly Parameter[],
    private readonly rules: readonly Rule[] = [],
    private readonly rulesPlace = 'the problem',
  ) {
    this.dimension = parameters.length;
    this.axes = parameters.map(axisOf);
    this.freeDimension = this.axes.filter(({ levels }) => levels > 1).length;
    this.digits = new LastDigits(parameters, this.axes);
    this.size = this.axes.reduce((size, { levels }) => size * levels, 1);
    this.region = new Region(this.axes, rules);
    this.equalities = new Region(
      this.axes,
      this.region.equalities.map((condition) => ({ condition })),
    );
    this.indexes = parameters.map((each) =>
      each.kind === 'choice'
        ? new Map(each.choices.map((choice, index) => [String(choice), index]))
        : undefined,
    );
  }

  /** One parameter's coordinate for a value, which may lie outside its bounds. */
  coordinate(parameter: number, value: unknown, place: () => string): number {
    const indexes = this.indexes[parameter];
    if (indexes) {
      const index = typeof value === 'object' || value === undefined ? undefined : indexes.get(String(value));
      if (index !== undefined) return index;
    } else if (typeof value === 'number') {
      const coordinate = this.axes[parameter].toCoordinate(value);
      if (Number.isFinite(coordinate)) return coordinate;
    }
    throw new CorboError('data', atPlace(place(), faultOf(this.parameters[parameter], value)));
  }

  /** The point of values by name. Nothing is clamped or rounded. */
  toPoint(values: Record<string, unknown>, place: string): Point {
    return Float64Array.from(this.parameters, ({ name }, index) => {
      const value = own(values, name);
      if (value === undefined) {
        const others = Object.keys(values).filter(
          (key) => !this.parameters.some((each) => each.name === key),
        );
        const nearest = didYouMean(name, others);
        if (nearest) throw new CorboError('data', atPlace(place, `${quote(name)} has no value.${nearest}`));
      }
      return this.coordinate(index, value, () => place);
    });
  }

  /** The values of a point by name, exact on bounds and steps. */
  toValues(point: Point): Record<string, Choice> {
    return Object.fromEntries(
      this.parameters.map(({ name }, index) => [name, this.axes[index].toValue(point[index])]),
    );
  }

  /** Clamped to the box and rounded to the steps. */
  snap(point: Point): Point {
    const snapped = new Float64Array(this.dimension);
    for (let index = 0; index < this.dimension; index++) snapped[index] = this.axes[index].snap(point[index]);
    return snapped;
  }

  /** Whether a point is inside the box, is on the steps and breaks no rule. */
  allows(point: Point): boolean {
    for (let index = 0; index < this.dimension; index++) {
      const axis = this.axes[index];
      if (!(Math.abs(axis.snap(point[index]) - point[index]) <= (axis.levels < Infinity ? ON_STEP : 0)))
        return false;
    }
    return this.region.contains(point);
  }

  /** Whether a past run could be asked for again: it is an allowed point, or the rounding of one. */
  isReachable(point: Point): boolean {
    if (this.allows(point)) return true;
    const intervals = this.digits.askable(point);
    if (!intervals) return false;
    return !this.brokenRule(point) || this.digits.canMeet(this.rules, point, intervals);
  }

  /** Whether a past run's value lies outside its parameter's bounds by more than its rounding. */
  isOutside(parameter: number, coordinate: number): boolean {
    const isInside = coordinate >= 0 && coordinate <= this.axes[parameter].top;
    return !isInside && !this.digits.withinBounds(parameter, coordinate);
  }

  /** Whether a past run meets the rules but for rounding, inside the box or outside it. */
  meetsRules(point: Point): boolean {
    return !this.brokenRule(point) || this.digits.canMeet(this.rules, point);
  }

  /** The first rule that a past run breaks by more than its rounding. */
  missedRule(point: Point): Rule | undefined {
    if (this.meetsRules(point)) return undefined;
    return this.rules.find((rule) => !this.digits.canMeet([rule], point)) ?? this.brokenRule(point);
  }

  /** The first rule that a candidate breaks, inside the box or outside it. Only an equality forgives rounding. */
  brokenRule(point: Point): Rule | undefined {
    if (this.region.contains(point)) return undefined;
    const values = this.digits.written(point);
    const broken = this.rules.find(({ condition }) => !holds(condition, values));
    return broken && this.hasEqualities && this.isRoundedMixture(point) ? undefined : broken;
  }

  /** Whether a run misses an equality only as 0.333 + 0.333 + 0.333 misses 1. */
  private isRoundedMixture(point: Point): boolean {
    const isFar = (equality: Comparison): boolean => {
      const { value, length } = this.region.tangent(equality, point);
      return Math.abs(value) > RECORDING_ERROR * length * Math.sqrt(this.dimension);
    };
    // Millions of candidates may pass through here, and this test is far cheaper than a projection.
    if (this.region.equalities.some(isFar)) return false;
    const stepped = [...this.axes.keys()].filter((index) => this.axes[index].levels < Infinity);
    // A rule may count the ingredients, so those that are absent may have to stay so.
    const absent = this.region.ranges.filter((index) => this.axes[index].toNumber(point[index]) === 0);
    return [stepped, ...(absent.length > 0 ? [[...stepped, ...absent]] : [])].some((held) => {
      const balanced = this.balance(point, held);
      return (
        this.region.contains(balanced) &&
        balanced.every((coordinate, index) => Math.abs(coordinate - point[index]) <= RECORDING_ERROR)
      );
    });
  }

  /**
   * An allowed point near a given one, or undefined if none is found. For linear rules on continuous
   * parameters it is the nearest. With `relaxed`, steps are not rounded.
   */
  repair(point: Point, relaxed = false): Point | undefined {
    return repair(this.region, point, relaxed);
  }

  /** Whether some rule is an equality, so that a parameter cannot change alone. */
  get hasEqualities(): boolean {
    return this.equalities.ranges.length > 0;
  }

  /** Whether an `or` or a count has a branch with little or no volume, which only `neighbours` may lead to. */
  get hasThinBranch(): boolean {
    return (this.isThin ??= hasThinBranch(this.region));
  }

  /** A point with the ranges that are not `held` moved to keep the equalities, or as it was if they cannot be. */
  balance(point: Point, held: readonly number[]): Point {
    if (!this.hasEqualities) return point;
    const free = this.equalities.ranges.filter((index) => !held.includes(index));
    return projectFree(this.equalities, point, free) ?? point;
  }

  /** The outward normals of the rules within `tolerance` of a point. An equality gives both signs. */
  activeNormals(point: Point, tolerance: number): Float64Array[] {
    return activeNormals(this.region, point, tolerance);
  }

  /** Well-spread allowed points. In a small grid they repeat. */
  sample(count: number, random: Random): Point[] {
    const onBranches = this.hasThinBranch ? sampleBranches(this.region, count, random) : [];
    const points = onBranches.length > 0 ? onBranches : sampleRegion(this.region, count, random);
    if (points.length === count) return points;
    const all = this.enumerate(LISTED_GRID);
    if (all?.length) return Array.from({ length: count }, () => all[random.integer(all.length)].slice());
    throw this.noRoom(random);
  }

  /** Blames the first rule that cannot be met together with those before it. */
  private noRoom(random: Random): CorboError {
    const isEmpty = (rules: readonly Rule[]): boolean =>
      sampleRegion(new Region(this.axes, rules), 1, random).length === 0;
    let [met, unmet] = [0, this.rules.length];
    while (unmet - met > 1) {
      const middle = (met + unmet) >> 1;
      if (isEmpty(this.rules.slice(0, middle))) unmet = middle;
      else met = middle;
    }
    const rule = this.rules[met];
    const company = met === 0 || isEmpty([rule]) ? '' : ' together with the rules before it';
    const message = `no setting was found that meets the rule ${quote(rule.text)}${company}. Loosen it, or check the parameters' bounds and steps.`;
    return new CorboError('problem', atPlace(this.rulesPlace, message));
  }

  /** Distinct allowed points that fill the space, as a Latin hypercube where the rules permit. Fewer if it is smaller. */
  design(count: number, random: Random): Point[] {
    // A hypercube never lands on a thin branch, and would leave it no share.
    const cube = this.hasThinBranch
      ? []
      : distinct(latinHypercube(this.axes, count, random)).filter((point) => this.region.contains(point));
    if (cube.length === count) return cube;
    const pool = this.sample(Math.max(200, Math.min(10 * count, 2000), 2 * count), random);
    const labels = this.hasThinBranch ? branchLabels(this.region, pool) : undefined;
    const points = fillFarthest(this.axes, cube, pool, count, labels);
    const all = points.length < count ? this.enumerate(LISTED_GRID) : undefined;
    return all
      ? fillFarthest(
          this.axes,
          points,
          random.permutation(all.length).map((row) => all[row]),
          count,
        )
      : points;
  }

  /** The allowed points one step, one choice or one thin branch away. */
  neighbours(point: Point): Point[] {
    const { axes, region, hasThinBranch } = this;
    // Elsewhere a relaxed search finds these moves, but it crosses no gap between branches or listed values.
    const hasGaps = hasThinBranch || region.ranges.some((index) => axes[index].isListed);
    const adjustable = hasGaps ? region.ranges.filter((index) => axes[index].levels === Infinity) : [];
    const near = stepNeighbours(region, point, adjustable);
    const all = hasThinBranch ? distinct([...near, ...branchNeighbours(region, point)]) : near;
    return all.filter((each) => this.allows(each) && this.distance(each, point) > 0);
  }

  /** Every allowed point, if the grid has at most `limit`. */
  enumerate(limit: number): Point[] | undefined {
    if (this.size > limit || this.size === Infinity) return undefined;
    const points: Point[] = [];
    const point = new Float64Array(this.dimension);
    const visit = (index: number): void => {
      if (index === this.dimension) {
        if (this.region.contains(point)) points.push(point.slice());
        return;
      }
      for (let level = 0; level < this.axes[index].levels; level++) {
        point[index] = this.axes[index].atLevel(level);
        visit(index + 1);
      }
    };
    visit(0);
    return points;
  }

  /** Euclidean, where a different choice counts 1. */
  distance(a: Point, b: Point): number {
    return Math.sqrt(squaredDistance(this.axes, a, b));
  }
}

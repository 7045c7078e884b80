import { CorboError } from '../support/errors.js';
import { didYouMean } from '../support/nearest.js';
import type { Random } from '../support/random.js';
import { axisOf, type Axis } from './axis.js';
import { distinct, fillFarthest, latinHypercube, squaredDistance } from './design.js';
import { Region } from './region.js';
import { projectFree, repair } from './repair.js';
import { holds, type Comparison, type Rule } from './rules/condition.js';
import { sampleRegion } from './sampling.js';
import type { Choice, Parameter, Point } from './types.js';
import { atPlace, nearestOrAll, own, quote, show } from './values.js';

/** The largest grid that is listed in full when sampling cannot be relied on to find all of it. */
const LISTED_GRID = 200_000;
/** How far a past run's recorded value may be from its true one, as a share of its range. */
const RECORDING_ERROR = 0.005;

/** Where the search may go: the parameters' box, their steps and the rules. It keeps no state between calls. */
export class SearchSpace {
  readonly dimension: number;
  /** The number of points before the rules: Infinity with a continuous parameter. */
  readonly size: number;
  private readonly axes: readonly Axis[];
  private readonly region: Region;
  private readonly equalities: Region;
  /** For each choice parameter, its indexes by text. */
  private readonly indexes: readonly (Map<string, number> | undefined)[];

  constructor(
    readonly parameters: readonly Parameter[],
    private readonly rules: readonly Rule[] = [],
    private readonly rulesPlace = 'the problem',
  ) {
    this.dimension = parameters.length;
    this.axes = parameters.map(axisOf);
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
    throw new CorboError('data', atPlace(place(), this.faultOf(this.parameters[parameter], value)));
  }

  private faultOf(parameter: Parameter, value: unknown): string {
    const name = quote(parameter.name);
    if (value === undefined || value === null) return `${name} has no value. Give one for every parameter.`;
    if (parameter.kind === 'choice') {
      const nearest = nearestOrAll(
        typeof value === 'object' ? '' : String(value),
        parameter.choices.map(String),
        'choices',
      );
      return `${name} is ${show(value)}, which is not among its choices.${nearest} Correct it, or add it to the problem.`;
    }
    if (parameter.log && typeof value === 'number' && value <= 0) {
      return `${name} is ${value}, which its log scale cannot hold. Give a value above 0, or remove the scale.`;
    }
    return `${name} is ${show(value)}. Give a finite number.`;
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

  /** Whether a point is inside the box and breaks no rule. */
  allows(point: Point): boolean {
    for (let index = 0; index < this.dimension; index++) {
      const { isChoice, top } = this.axes[index];
      if (!(point[index] >= 0 && point[index] <= (isChoice ? top : 1))) return false;
    }
    return this.region.contains(point);
  }

  /** Whether a past run breaks no rule, inside the box or outside it. New points are held to `allows`. */
  meetsRules(point: Point): boolean {
    return this.brokenRule(point) === undefined;
  }

  /** The first rule that a run breaks, inside the box or outside it. */
  brokenRule(point: Point): Rule | undefined {
    if (this.region.contains(point)) return undefined;
    // Coordinates round, so a run on a boundary is judged again on the values that were written.
    const values = point.map((coordinate, index) =>
      this.axes[index].isChoice ? coordinate : Number(this.axes[index].toValue(coordinate)),
    );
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
    const balanced = this.balance(point, stepped);
    return (
      this.region.contains(balanced) &&
      balanced.every((coordinate, index) => Math.abs(coordinate - point[index]) <= RECORDING_ERROR)
    );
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
    return this.equalities.reads.length > 0;
  }

  /** A point with the ranges that are not `held` moved to keep the equalities, or as it was if they cannot be. */
  balance(point: Point, held: readonly number[]): Point {
    if (!this.hasEqualities) return point;
    const free = this.equalities.reads.filter((index) => !held.includes(index) && !this.axes[index].isChoice);
    return projectFree(this.equalities, point, free) ?? point;
  }

  /** The outward normals of the rules within `tolerance` of a point. An equality gives both signs. */
  activeNormals(point: Point, tolerance: number): Float64Array[] {
    return this.region.activeNormals(point, tolerance);
  }

  /** Well-spread allowed points. In a small grid they repeat. */
  sample(count: number, random: Random): Point[] {
    const points = sampleRegion(this.region, count, random);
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
    const cube = distinct(latinHypercube(this.axes, count, random)).filter((point) =>
      this.region.contains(point),
    );
    if (cube.length === count) return cube;
    const pool = this.sample(Math.max(200, Math.min(10 * count, 2000), 2 * count), random);
    const points = fillFarthest(this.axes, cube, pool, count);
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

  /** The allowed points one step, or one choice, away. Where a rule forbids a step, others make up for it. */
  neighbours(point: Point): Point[] {
    const found: Point[] = [];
    const blocked: { moved: Point; index: number }[] = [];
    const steps = (from: Point, index: number): Point[] => {
      const axis = this.axes[index];
      if (axis.levels === Infinity) return [];
      const level = axis.levelAt(from[index]);
      const levels = axis.isChoice
        ? Array.from({ length: axis.levels }, (_, other) => other)
        : [level - 1, level + 1];
      return levels
        .filter((other) => other !== level && other >= 0 && other < axis.levels)
        .map((other) => from.with(index, axis.atLevel(other)));
    };
    for (let index = 0; index < this.dimension; index++) {
      for (const moved of steps(point, index)) {
        if (this.allows(moved)) found.push(moved);
        else blocked.push({ moved, index });
      }
    }
    // On a rule such as a + b + c == 1, no single step is allowed.
    const ranges = this.region.reads.filter((index) => !this.axes[index].isChoice);
    const pairs = blocked.flatMap(({ moved, index }) =>
      ranges
        .flatMap((other) => (other === index ? [] : steps(moved, other)))
        .filter((pair) => this.allows(pair)),
    );
    return [...found, ...distinct(pairs)];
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

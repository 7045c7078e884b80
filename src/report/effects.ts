/** What each parameter does, according to the model. */
import { axisOf } from '../problem/axis.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { Parameter, Point } from '../problem/types.js';
import { Random } from '../support/random.js';
import { average, indexes } from '../support/vectors.js';
import type { Forecaster, Forecasts } from './forecast.js';
import type { Output } from './outputs.js';
import { marginOf, type Run } from './runs.js';

/** The coordinates that one parameter takes in a chart, ascending. */
export interface Sweep {
  readonly parameter: Parameter;
  readonly index: number;
  readonly coordinates: readonly number[];
  /** Whether it has few enough values to show each on its own. */
  readonly isDiscrete: boolean;
}

export interface Slice {
  readonly sweep: Sweep;
  readonly forecasts: Forecasts;
  readonly meetsRules: readonly boolean[];
}

/** Forecasts on a grid, with `x` running fastest. */
export interface Surface {
  readonly x: Sweep;
  readonly y: Sweep;
  readonly meetsRules: readonly boolean[];
  readonly forecasts: Forecasts;
}

export interface Influence {
  readonly index: number;
  /** For each of the outputs shown. Over the parameters, each output's shares add up to 1. */
  readonly shares: readonly number[];
}

export interface Effects {
  /** The run that the slices and the surface pass through. */
  readonly anchor: Run;
  /** The objective and the tightest constraints, if they vary. */
  readonly outputs: readonly Output[];
  /** The most influential parameter first. */
  readonly influences: readonly Influence[];
  readonly slices: readonly Slice[];
  readonly surface?: Surface;
}

const MOST_OUTPUTS = 4;
const MOST_SLICES = 24;
const MOST_LEVELS = 12;
const MOST_CHOICES = 16;
const SLICE_POINTS = 61;
const SURFACE_POINTS = { few: 81, many: 41 };
const MANY_RUNS = 500;
/** A map is left out if the rules allow less than this share of it. */
const LEAST_ALLOWED_SHARE = 0.03;
/** Points scored × runs², which is what scoring costs. This much takes about a second. */
const INFLUENCE_BUDGET = 5e9;

/** Sobol's total effects by Jansen's estimator: the mean squared change when one parameter is drawn anew. */
async function influencesOf(
  { space }: ParsedProblem,
  forecaster: Forecaster,
  outputs: readonly Output[],
  runs: number,
): Promise<Influence[]> {
  const count = Math.round(
    Math.max(64, Math.min(512, 10_000 / space.dimension, INFLUENCE_BUDGET / (space.dimension * runs ** 2))),
  );
  const random = new Random();
  const bases = space.sample(count, random);
  const others = random.permutation(count).map((row) => bases[row]);
  const redrawn = indexes(space.dimension).flatMap((index) =>
    bases.map((point, row) => space.balance(point.with(index, others[row][index]), [index])),
  );
  const forecasts = await forecaster.at([...bases, ...redrawn]);
  const shares = outputs.map((output) => {
    // On the model's own scale, a few extreme predictions cannot decide the ranking.
    const values = forecasts.latent(output);
    const changes = indexes(space.dimension).map((index) =>
      average(bases.map((_, row) => (values[(index + 1) * count + row] - values[row]) ** 2)),
    );
    const total = changes.reduce((sum, change) => sum + change);
    return changes.map((change) => change / total || 0);
  });
  // The objective counts twice as much as the constraint that a parameter moves most.
  const weight = ({ shares: [first, ...rest] }: Influence): number => first + Math.max(0, ...rest) / 2;
  // A held parameter does not vary within the bounds, so its share would say nothing of its effect.
  return indexes(space.dimension)
    .filter((index) => space.axes[index].levels > 1)
    .map((index) => ({ index, shares: shares.map((each) => each[index]) }))
    .sort((a, b) => weight(b) - weight(a));
}

/** The choices to show: all, or else the anchor's and those most used. */
function choicesOf(levels: number, index: number, anchor: Run, runs: readonly Run[]): number[] {
  const uses = new Float64Array(levels);
  for (const run of runs) uses[run.point[index]]++;
  uses[anchor.point[index]] = runs.length + 1;
  return indexes(levels)
    .sort((a, b) => uses[b] - uses[a])
    .slice(0, MOST_CHOICES)
    .sort((a, b) => a - b);
}

function sweepOf(
  parameter: Parameter,
  index: number,
  count: number,
  anchor: Run,
  runs: readonly Run[],
): Sweep {
  const axis = axisOf(parameter);
  const here = anchor.point[index];
  if (axis.isChoice)
    return { parameter, index, isDiscrete: true, coordinates: choicesOf(axis.levels, index, anchor, runs) };
  // The anchor may lie outside today's bounds.
  const [low, high] = [Math.min(0, here), Math.max(1, here)];
  const isDiscrete = axis.levels <= MOST_LEVELS;
  const regular = isDiscrete
    ? indexes(axis.levels).map((level) => axis.atLevel(level))
    : indexes(count).map((step) => low + ((high - low) * step) / (count - 1));
  const coordinates = [...regular.filter((each) => Math.abs(each - here) > 1e-9), here].sort((a, b) => a - b);
  return { parameter, index, isDiscrete, coordinates };
}

export async function effectsOf(
  problem: ParsedProblem,
  forecaster: Forecaster,
  allOutputs: readonly Output[],
  anchor: Run,
  runs: readonly Run[],
): Promise<Effects | undefined> {
  const slack = ({ isObjective, column, limit, spread }: Output): number =>
    isObjective ? -Infinity : marginOf(limit!, anchor.outputs[column]) / spread || 0;
  const outputs = allOutputs
    .filter(({ spread }) => spread > 0)
    .sort((a, b) => slack(a) - slack(b))
    .slice(0, MOST_OUTPUTS)
    .sort((a, b) => a.column - b.column);
  if (outputs.length === 0 || problem.space.freeDimension === 0) return undefined;
  const influences = await influencesOf(problem, forecaster, outputs, runs.length);
  const sweeps = (count: number): Sweep[] =>
    influences
      .slice(0, MOST_SLICES)
      .map(({ index }) => sweepOf(problem.parameters[index], index, count, anchor, runs))
      .filter(({ coordinates }) => coordinates.length > 1);

  const slices: Slice[] = [];
  for (const sweep of sweeps(SLICE_POINTS)) {
    const points = sweep.coordinates.map((coordinate) =>
      problem.space.balance(anchor.point.with(sweep.index, coordinate), [sweep.index]),
    );
    slices.push({
      sweep,
      forecasts: await forecaster.at(points),
      meetsRules: points.map((point) => !problem.space.brokenRule(point)),
    });
  }
  const pair = sweeps(SURFACE_POINTS[runs.length > MANY_RUNS ? 'many' : 'few']).slice(0, 2);
  if (pair.length < 2) return { anchor, outputs, influences, slices };
  // The names of choices are easier to read down the side.
  const [x, y] = pair[0].parameter.kind === 'choice' ? pair.toReversed() : pair;
  const points = y.coordinates.flatMap((up): Point[] =>
    x.coordinates.map((across) =>
      problem.space.balance(anchor.point.with(x.index, across).with(y.index, up), [x.index, y.index]),
    ),
  );
  const meetsRules = points.map((point) => !problem.space.brokenRule(point));
  // Under a rule such as `a + b == 1` only a line of the map is allowed, and the slices show that.
  if (average(meetsRules.map(Number)) < LEAST_ALLOWED_SHARE) return { anchor, outputs, influences, slices };
  return {
    anchor,
    outputs,
    influences,
    slices,
    surface: { x, y, meetsRules, forecasts: await forecaster.at(points) },
  };
}

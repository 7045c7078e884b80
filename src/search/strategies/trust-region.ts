/**
 * Local steps, in a box around a good run and with a model of the runs near it. One stationary process cannot
 * fit both the landscape and the last basin: far, bad runs set its scale, and hide the gains that are left.
 *
 * The box reaches as far as the d-th nearest run. So it shrinks while runs near its centre fail, grows while the
 * centre moves, and needs no counters: a table and a study get the same box from the same runs.
 */
import { withRole } from '../../model/data/dataset.js';
import { fitLocally } from '../../model/local.js';
import type { FitMemory } from '../../model/selection/memory.js';
import type { Point } from '../../problem/types.js';
import { indexes, nearestRankQuantile } from '../../support/vectors.js';
import { boxAround, withinBox } from '../domains/box.js';
import { MOST_TO_ENUMERATE } from '../maximiser/maximise.js';
import { contextOf } from './context.js';
import type { Context, Strategy } from './strategy.js';

/** Half the side, as a share of each range. It is SCBO's first side. */
const MOST_RADIUS = 0.4;
/** The local model has at least this many runs for each parameter, and all within this many radii. */
const [RUNS_PER_PARAMETER, REACH] = [1.5, 2];
/** Gains, as shares of the way from the median run to the best: one that is not worth a restart's time, and none. */
const [SMALL_GAIN, NO_GAIN] = [1e-3, 1e-8];
/** A run starts another basin if no better one is among this many nearest, or within this distance. */
const [NEIGHBOURS, LEAST_SEPARATION] = [3, 0.05];

interface State {
  /** Of the local fits around the best run, and around another. */
  readonly memories: (FitMemory | undefined)[];
  /** What the last step around the best run was expected to gain. */
  readonly gain: number;
  /** The rows of its last two steps around the best run. */
  readonly steps: number[];
  /** The other runs around which little was left to gain. */
  readonly exhausted: number[];
}

/** A journal can be edited by hand. */
function isState(state: State | undefined): state is State {
  return [state?.memories, state?.steps, state?.exhausted].every(Array.isArray) && state!.gain >= 0;
}

/** The root mean square over the parameters, each as a share of its range. */
function distance({ surrogate: { problem } }: Context, a: Point, b: Point): number {
  return problem.space.distance(a, b) / Math.sqrt(problem.space.freeDimension);
}

/** The runs that measured the objective, nearest to a point first, without those at it. */
function neighboursOf(context: Context, centre: Point): { row: number; distance: number }[] {
  const [{ rows }] = withRole(context.surrogate, 'objective');
  return rows
    .map((row) => ({ row, distance: distance(context, context.surrogate.points[row], centre) }))
    .filter((other) => other.distance > 0)
    .sort((a, b) => a.distance - b.distance);
}

/** The best run, after the first, that beats the runs around it: Törn's topographical minimum. */
function nextBasin(context: Context, exhausted: number[]): number | undefined {
  const [{ points, problem }, { ranking }] = [context.surrogate, context.goal];
  return ranking.slice(0, ranking.length / 2).find((row, rank) => {
    if (rank === 0 || exhausted.includes(row) || !problem.space.allows(points[row])) return false;
    const better = ranking.slice(0, rank);
    return neighboursOf(context, points[row])
      .filter((other, place) => place < NEIGHBOURS || other.distance < LEAST_SEPARATION)
      .every((other) => !better.includes(other.row));
  });
}

/** The search around a run, by a model that leaves out the runs that are better. */
function localContext(
  context: Context,
  row: number,
  memory?: FitMemory,
): { local?: Context; memory?: FitMemory } {
  const { surrogate, goal, settings } = context;
  const [{ points }, { space }] = [surrogate, surrogate.problem];
  const [centre, d] = [points[row], space.freeDimension];
  const better = goal.ranking.slice(0, goal.ranking.indexOf(row));
  const near = neighboursOf(context, centre).filter((other) => !better.includes(other.row));
  if (near.length <= d) return {};
  const radius = Math.min(MOST_RADIUS, near[d - 1].distance);
  const closest = near.slice(0, d).map((other) => points[other.row]);
  const domain = withinBox(context.domain, boxAround(space, centre, radius, closest));
  const reach = Math.max(
    REACH * radius,
    (near[Math.ceil(RUNS_PER_PARAMETER * d) + 1] ?? near.at(-1)).distance,
  );
  const rows = indexes(points.length).filter(
    (other) => !better.includes(other) && distance(context, points[other], centre) <= reach,
  );
  // A range that is filled evenly reaches √3 times its root mean square.
  const window = boxAround(space, centre, Math.sqrt(3) * reach, []);
  const fit =
    rows.length < points.length
      ? fitLocally(surrogate, rows, window, settings, memory)
      : { surrogate, memory };
  return { local: contextOf({ surrogate: fit.surrogate, settings }, domain), memory: fit.memory };
}

/** What the local step is expected to gain, between 0 and 1. */
function gainOf(context: Context, local: Context | undefined, centre: Point): number {
  const step = local?.maximum();
  if (!local || !step) return 0;
  // With no feasible run, a step that the model doubts still comes closer, unless it is vanishingly short.
  if (local.goal.aim !== 'improvement')
    return Math.min(1, Math.exp(step.value) + distance(context, step.point, centre) ** 2);
  const [{ rows, values, sign }] = withRole(context.surrogate, 'objective');
  const sorted = Float64Array.from(rows, (row) => sign * values[row]).sort();
  return Math.min(
    1,
    local.goal.expectedGain(step.value) / (nearestRankQuantile(sorted, 0.5) - sorted[0]) || 0,
  );
}

/** Whether the d-th nearest run is within half of the distance at which an even design would have it. */
function isCrowded(context: Context, centre: Point): boolean {
  const [near, d] = [neighboursOf(context, centre), context.surrogate.problem.space.freeDimension];
  return near.length > d && near[d - 1].distance < (MOST_RADIUS / 2) * (d / near.length) ** (1 / d);
}

/** A small finite space has no neighbourhoods to speak of, and laws hold everywhere. */
function isApt({ goal, surrogate: { problem, outputs, laws } }: Context): boolean {
  const isKnown = outputs.filter(({ varies }) => varies).length === laws.length;
  return goal.isInformed && goal.aim !== 'result' && problem.space.size > MOST_TO_ENUMERATE && !isKnown;
}

/**
 * Whichever finds a new best run, it or the global step, keeps the turn; otherwise they alternate. After d runs with no new
 * best, and with little left to gain, it restarts around the next basin: for half of its turns, and then for all.
 */
export const trustRegion: Strategy<State> = {
  name: 'trust-region',
  propose(context, remembered) {
    const { surrogate, goal } = context;
    const { points, problem } = surrogate;
    const [best] = goal.ranking;
    if (!isApt(context) || !problem.space.isReachable(points[best])) return {};
    const state = isState(remembered) ? remembered : { memories: [], gain: 1, steps: [], exhausted: [] };
    // A table has no order to take turns by, and its first suggestion should use all that the runs show.
    if (state !== remembered && !isCrowded(context, points[best])) return { state };
    const sinceBest = points.length - 1 - best;
    const isWinning = sinceBest < 2 && state.steps.includes(best) && state.gain > NO_GAIN;
    if (!isWinning && sinceBest % 2 === 0) return {};
    const hasStalled = sinceBest > Math.max(1, problem.space.freeDimension);
    const restarts = hasStalled && state.gain < (sinceBest % 4 === 1 ? SMALL_GAIN : NO_GAIN);
    const centre = restarts ? nextBasin(context, state.exhausted) : best;
    if (centre === undefined) return {};

    const { local, memory } = localContext(context, centre, state.memories[Number(restarts)]);
    const gain = gainOf(context, local, points[centre]);
    const isSpent = gain < (restarts ? SMALL_GAIN : NO_GAIN);
    const step = isSpent ? {} : { point: local!.maximum()!.point, context: local };
    const [first, second] = state.memories;
    const steps = [...state.steps.slice(-1), points.length];
    if (!restarts) return { ...step, state: { ...state, gain, steps, memories: [memory, second] } };
    const exhausted = isSpent ? [...state.exhausted, centre] : state.exhausted;
    return { ...step, state: { ...state, exhausted, memories: [first, memory] } };
  },
};

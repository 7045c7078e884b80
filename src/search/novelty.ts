import { isCheapRun } from '../model/lost-runs.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { Observation, Point } from '../problem/types.js';
import type { Random } from '../support/random.js';
import { argMax } from '../support/vectors.js';

/** The least distances from other runs, as shares of the box. */
export type Clearance = Readonly<Record<'finished' | 'pending', number>>;

/** Closer than this, as a share of the box, two settings are the same run. */
export const SAME_RUN = 1e-8;
/** A run any closer to a pending one would teach little that the pending one will not. */
const USUAL: Clearance = { finished: 0, pending: 0.05 };
const FILLING_CANDIDATES = 512;
/** A finite space up to this size is searched whole before it is called used up. */
const MOST_TO_EXHAUST = 200_000;

/** Whether a point has not been run, apart from its cheap constraints. */
export function isNew(point: Point, problem: ParsedProblem, observations: Observation[]): boolean {
  return observations.every(
    (run) => problem.space.distance(point, run.point) > SAME_RUN || isCheapRun(run, problem),
  );
}

/** Whether a point is new, and also keeps its distance from the other runs. */
export function isClear(
  point: Point,
  problem: ParsedProblem,
  observations: Observation[],
  clearance = USUAL,
): boolean {
  const crowds = (run: Observation): boolean =>
    problem.space.distance(point, run.point) < clearance[run.state === 'pending' ? 'pending' : 'finished'];
  return !observations.some(crowds) && isNew(point, problem, observations);
}

/**
 * The new point that is farthest from every run, or undefined when the space is used up.
 * `logWeights` gives the log of each candidate's chance of being of use.
 */
export function emptiestPoint(
  problem: ParsedProblem,
  observations: Observation[],
  random: Random,
  logWeights?: (points: Point[]) => ArrayLike<number>,
): Point | undefined {
  const { space } = problem;
  const fresh = (points: Point[] = []): Point[] =>
    points.filter((point) => isNew(point, problem, observations));
  let candidates = fresh(space.enumerate(FILLING_CANDIDATES) ?? space.sample(FILLING_CANDIDATES, random));
  if (candidates.length === 0) {
    const rest = space.enumerate(MOST_TO_EXHAUST) ?? space.sample(8 * FILLING_CANDIDATES, random);
    const taken = new Set(
      observations.filter((run) => !isCheapRun(run, problem)).map(({ point }) => point.join()),
    );
    candidates = fresh(rest.filter((point) => !taken.has(point.join())).slice(0, 8 * FILLING_CANDIDATES));
  }
  if (candidates.length === 0) return undefined;
  const weights = logWeights?.(candidates);
  const merits = candidates.map((point, index) => {
    let nearest = Math.sqrt(space.dimension);
    for (const run of observations) nearest = Math.min(nearest, space.distance(point, run.point));
    return Math.log(nearest + SAME_RUN) + (weights?.[index] ?? 0);
  });
  return candidates[argMax(merits)];
}

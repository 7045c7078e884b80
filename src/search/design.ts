/** The runs before there is a model, and when the model takes over. */
import { isCheapRun } from '../model/data/completion.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { SearchSpace } from '../problem/space.js';
import type { Observation, Point } from '../problem/types.js';
import { Random } from '../support/random.js';
import { isNew, type History } from './domains/clearance.js';
import { wholeSpace } from './domains/domain.js';
import { fullRun, type NextRun } from './next-run.js';
import { cheapConstraints } from './strategies/cheap.js';
import { maximinPoint } from './strategies/space-filling.js';

export const LEAST_RESULTS_TO_FIT = 2;
/**
 * A study first completes its own design. A table's runs follow no design, and its owner wants predictions,
 * so there the model takes over as soon as its advice beats spreading the runs out.
 */
export const LEAST_RESULTS_IN_A_TABLE = 4;

/** The number of runs that measured something. */
export function countResults(observations: Observation[]): number {
  return observations.filter(({ state, outputs }) => state !== 'pending' && outputs.some(Number.isFinite))
    .length;
}

/** Enough runs to estimate a length-scale for each parameter, and few enough to leave the budget to the search. */
export function defaultInitial(problem: ParsedProblem): number {
  const dimension = problem.space.freeDimension;
  // Cheap runs then map the constraints, and the design need only start the objective.
  if (cheapConstraints(problem).constraints.length > 0) return dimension + 2;
  return Math.min(Math.max(5, 2 * dimension + 2), dimension + 10);
}

export function isDesignComplete({ problem, observations }: History, initial: number): boolean {
  const fullRuns = observations.filter((run) => !isCheapRun(run, problem)).length;
  return fullRuns >= initial && countResults(observations) >= LEAST_RESULTS_TO_FIT;
}

const lastDesigns = new WeakMap<SearchSpace, { size: number; seed: number; points: Point[] }>();

/** Each run of the initial design asks for the whole of it, so the last one is kept. */
function designOf(space: SearchSpace, size: number, seed: number): Point[] {
  const last = lastDesigns.get(space);
  if (last?.size === size && last.seed === seed) return last.points;
  const points = space.design(size, new Random(seed));
  lastDesigns.set(space, { size, seed, points });
  return points;
}

/** The initial design's next point while the runs so far are its own, and else the point farthest from them. */
export function designRun(history: History, seed: number, initial: number): NextRun | undefined {
  const { problem, observations } = history;
  const { space } = problem;
  const design = observations.length < initial ? designOf(space, initial, seed) : [];
  const isOnDesign = observations.every(
    ({ point }, row) => design[row] && space.distance(point, design[row]) < 1e-6,
  );
  const planned = isOnDesign ? design.at(observations.length) : undefined;
  const point =
    planned && isNew(history, planned)
      ? planned
      : maximinPoint(history, wholeSpace(space), new Random(seed, observations.length));
  return point && fullRun(problem, point);
}

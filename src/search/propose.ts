import type { Memory } from '../model/memory.js';
import { isCheapRun } from '../model/lost-runs.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { SearchSpace } from '../problem/space.js';
import type { Observation, Point } from '../problem/types.js';
import { Random } from '../support/random.js';
import { cheapOutputs } from './cheap.js';
import { checkSettings, countResults, fitModel, LEAST_RUNS_TO_FIT } from './fitted.js';
import { nextRun, type NextRun } from './next-run.js';
import { emptiestPoint, isNew } from './novelty.js';
import type { Settings } from './options.js';

export type { Memory };

export interface ProposalRequest {
  readonly problem: ParsedProblem;
  /** Every run so far, the pending ones included. */
  readonly observations: Observation[];
  readonly settings: Settings;
  /** The size of the initial design, counting runs that are already there. */
  readonly initial: number;
  /** From the last proposal. */
  readonly memory?: Memory;
}

export interface Proposal {
  readonly point: Point;
  /** All outputs, or only the cheap constraints. */
  readonly measure: string[];
  readonly cost: number;
  readonly memory?: Memory;
}

/** Enough runs to estimate a length-scale for each parameter, and few enough to leave the budget to the search. */
export function defaultInitial(problem: ParsedProblem): number {
  const { space } = problem;
  // Cheap runs then map the constraints, and the design need only start the objective.
  if (cheapOutputs(problem).outputs.length > 0) return space.dimension + 2;
  return Math.min(Math.max(5, 2 * space.dimension + 2), space.dimension + 10);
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

/** The initial design's next point while the runs so far are its own, and else the emptiest place. */
export function fillSpace(
  problem: ParsedProblem,
  observations: Observation[],
  seed: number,
  initial: number,
): NextRun | undefined {
  const { space } = problem;
  const design = observations.length < initial ? designOf(space, initial, seed) : [];
  const isOnDesign = observations.every(
    ({ point }, row) => design[row] && space.distance(point, design[row]) < 1e-6,
  );
  const planned = isOnDesign ? design.at(observations.length) : undefined;
  const point =
    planned && isNew(planned, problem, observations)
      ? planned
      : emptiestPoint(problem, observations, new Random(seed, observations.length));
  return point && { point, isCheap: false };
}

export function outputsToMeasure(problem: ParsedProblem, { isCheap }: NextRun): string[] {
  return [
    ...new Set(
      isCheap ? cheapOutputs(problem).outputs.map((output) => problem.outputs[output]) : problem.outputs,
    ),
  ];
}

/** The next run, as a pure function of the request; undefined when the space is used up. */
export function propose({
  problem,
  observations,
  settings,
  initial,
  memory,
}: ProposalRequest): Proposal | undefined {
  checkSettings(problem, settings);
  const fullRuns = observations.filter((run) => !isCheapRun(run, problem)).length;
  const fitted =
    fullRuns >= initial && countResults(observations) >= LEAST_RUNS_TO_FIT
      ? fitModel(problem, observations, settings, { memory })
      : undefined;
  const run = fitted ? nextRun(fitted) : fillSpace(problem, observations, settings.seed, initial);
  if (!run) return undefined;
  const cost = run.isCheap ? cheapOutputs(problem).cost : 1;
  return { point: run.point, measure: outputsToMeasure(problem, run), cost, memory: fitted?.memory };
}

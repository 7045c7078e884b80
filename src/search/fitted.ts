import { blurred } from '../acquisition/eci/blur.js';
import type { Criterion } from '../acquisition/eci/criterion.js';
import type { Slacks } from '../acquisition/eci/slacks.js';
import type { Goal } from '../acquisition/goals/goal.js';
import { fitSurrogate, type OnProgress } from '../model/fit.js';
import { posteriorGraph } from '../model/posterior.js';
import type { FitMemory } from '../model/selection/memory.js';
import type { Surrogate } from '../model/surrogate.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { Observation } from '../problem/types.js';
import { CorboError } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import { Random } from '../support/random.js';
import { selectBackend, type Float64Backend } from '../tensor/index.js';
import type { Domain } from './domains/domain.js';
import type { Maximisation } from './maximiser/maximisation.js';
import type { Settings } from './options.js';

/** A surrogate with the settings that it was fitted under. */
export interface Fitted {
  readonly surrogate: Surrogate;
  readonly settings: Settings;
  /** What is left of the budget, in full runs, if there is one. */
  readonly runsLeft?: number;
}

/** About what a fit and a search cost together, counted in candidates scored. */
const CANDIDATES_IN_A_SEARCH = 5000;

/** The backend for scoring some candidates under a model of some runs. */
export function backendFor({ backend, threads }: Settings, runs: number, candidates: number): Float64Backend {
  return selectBackend({ backend, threads, flops: 2 * runs ** 2 * candidates });
}

/** Refuses, before any work, settings that cannot serve a problem. */
export function checkSettings(problem: ParsedProblem, settings: Settings): void {
  const limits = problem.constraints.flatMap(({ min, max }) => [min, max]).filter(Number.isFinite).length;
  if (settings.acquisition === 'paper' && limits > 1) {
    throw new CorboError(
      'option',
      `The acquisition "paper" (Proposition 1) covers one limit, and this problem has ${limits}. Use "exact".`,
    );
  }
  if (settings.backend === 'tensorflow') backendFor(settings, 0, 0);
}

export function fitModel(
  problem: ParsedProblem,
  observations: Observation[],
  settings: Settings,
  context: { memory?: FitMemory; onProgress?: OnProgress } = {},
): Fitted & { memory: FitMemory } {
  checkSettings(problem, settings);
  checkLimit(observations.length, LIMITS.runs, 'runs', 'Keep the latest or the best of them.');
  const backend = backendFor(settings, observations.length, CANDIDATES_IN_A_SEARCH);
  return { settings, ...backend.run(() => fitSurrogate(problem, observations, settings, context)) };
}

/** The backend that suits a search of the fitted model. */
export function searchBackend({ surrogate, settings }: Fitted): Float64Backend {
  return backendFor(settings, surrogate.points.length, CANDIDATES_IN_A_SEARCH);
}

/** The task of maximising a criterion. Its random numbers follow from the seed and the number of runs. */
export function maximisationOf(
  fitted: Fitted,
  goal: Goal,
  criterion: Criterion,
  domain: Domain,
  slacks: Slacks,
): Maximisation {
  const { surrogate, settings } = fitted;
  const { features, points } = surrogate;
  const posteriorAt = posteriorGraph(surrogate);
  return {
    graph: (x, blur) =>
      criterion(blur ? blurred(surrogate, posteriorAt(x), blur, settings.acquisition) : posteriorAt(x)),
    slacks: { ...slacks, graph: (x) => slacks.graph(posteriorAt(x)) },
    domain,
    anchors: goal.ranking.map((row) => points[row]),
    features,
    backend: searchBackend(fitted),
    runs: points.length,
    random: new Random(settings.seed, points.length),
  };
}

import { blurred } from '../acquisition/blur.js';
import type { Search } from '../acquisition/maximise.js';
import type { Memory } from '../model/memory.js';
import { posteriorGraph, type Posterior } from '../model/posterior.js';
import { fitSurrogate, type OnProgress } from '../model/fit-surrogate.js';
import type { Surrogate } from '../model/surrogate.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { Observation } from '../problem/types.js';
import { CorboError } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import { Random } from '../support/random.js';
import { selectBackend, type Float64Backend, type Tensor } from '../tensor/index.js';
import type { Settings } from './options.js';

/** A surrogate with the settings that it was fitted under. */
export interface Fitted {
  readonly surrogate: Surrogate;
  readonly settings: Settings;
}

/** About what a fit and a search cost together, counted in candidates scored. */
const CANDIDATES_IN_A_SEARCH = 5000;

export const LEAST_RUNS_TO_FIT = 2;

/** The number of runs that measured something. */
export function countResults(observations: Observation[]): number {
  return observations.filter(({ state, outputs }) => state !== 'pending' && outputs.some(Number.isFinite))
    .length;
}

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
  context: { memory?: Memory; onProgress?: OnProgress } = {},
): Fitted & { memory: Memory } {
  checkSettings(problem, settings);
  checkLimit(observations.length, LIMITS.runs, 'runs', 'Keep the latest or the best of them.');
  const backend = backendFor(settings, observations.length, CANDIDATES_IN_A_SEARCH);
  return { settings, ...backend.run(() => fitSurrogate(problem, observations, settings, context)) };
}

/** Runs `work` on the backend that suits a search of the fitted model. */
export function withBackend<T>({ surrogate, settings }: Fitted, work: (backend: Float64Backend) => T): T {
  const backend = backendFor(settings, surrogate.points.length, CANDIDATES_IN_A_SEARCH);
  return backend.run(() => work(backend));
}

/** A search of some function of the posterior. Its random numbers follow from the seed and the number of runs. */
export function searchOf(
  { surrogate, settings }: Fitted,
  backend: Float64Backend,
  ranking: number[],
  valueOf: (x: Tensor, posterior: Posterior) => Tensor,
): Search {
  const { problem, features, points } = surrogate;
  const posterior = posteriorGraph(surrogate);
  return {
    backend,
    features,
    space: problem.space,
    runs: points.length,
    anchors: ranking.map((row) => points[row]),
    random: new Random(settings.seed, points.length),
    graph: (x, blur) =>
      valueOf(x, blur ? blurred(surrogate, posterior(x), blur, settings.acquisition) : posterior(x)),
    hasEdges: surrogate.responses.slice(1).some(({ varies }) => varies),
  };
}

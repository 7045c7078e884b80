/**
 * The three models, as arrangements of processes.
 *
 *   independent   a process for each output
 *   separable     one process for all outputs: covariance Σ ⊗ R
 *   conditional   a process for each constraint z_j, and y = Σ β_j z_j + δ with a process for δ
 */
import type { ParsedProblem } from '../problem/problem.js';
import type { Observation, Point } from '../problem/types.js';
import { CorboError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { Random } from '../support/random.js';
import { indexes } from '../support/vectors.js';
import { read, scoped, type KernelName } from '../tensor/index.js';
import { Features } from './features.js';
import type { Shape } from './form.js';
import type { FitContext } from './hyperparameters.js';
import { effortFor, recall, type Memory } from './memory.js';
import { predictor, solve, type Process } from './process.js';

import { toResponses, type Response, type Responses } from './responses.js';
import { patternsOf, sampleOf } from './samples.js';
import { refine, search, type Tuning } from './tuning.js';
import { standardise, toLatent, type Scaling } from './warp.js';

export interface SurrogateOptions {
  readonly model: 'conditional' | 'separable' | 'independent';
  readonly kernel: KernelName;
  readonly noise: 'fit' | 'none';
  readonly warp: 'auto' | 'none';
  readonly seed: number;
}

export type OnProgress = (stage: string, fraction: number) => void;

/** For `separable`: the correlation between some responses, from the runs that measured them all. */
export interface Coupling {
  readonly outputs: number[];
  readonly rows: number[];
  readonly correlation: number[][];
}

export interface Surrogate extends Responses, FitContext {
  readonly problem: ParsedProblem;
  readonly observations: Observation[];
  readonly points: Point[];
  /** By response. */
  readonly scalings: Scaling[];
  /** By response and run. A regressor has its posterior mean where it is missing. */
  readonly latents: Float64Array[];
  /** Each comes after the processes of its regressors. A response that never varies has none. */
  readonly processes: Process[];
  readonly coupling?: Coupling;
}

/** With two complete runs, the estimate of ρ is always ±1. */
const LEAST_RUNS_FOR_CORRELATION = 3;

/** The responses that share hyperparameters. The objective's group is last, after its regressors. */
function groupsOf(responses: Response[], model: SurrogateOptions['model']): number[][] {
  const varying = indexes(responses.length).filter((output) => responses[output].varies);
  const shared = varying.filter((output) =>
    model === 'separable' ? !responses[output].isPassFail : output === 0,
  );
  const alone = varying.filter((output) => !shared.includes(output)).map((output) => [output]);
  return shared.length > 0 ? [...alone, shared] : alone;
}

function checkSize(groups: number[][], responses: Response[]): void {
  const sizes = groups.flatMap((outputs) => patternsOf(outputs, responses).map(({ rows }) => rows.length));
  const bytes = sizes.reduce((sum, size) => sum + 8 * size ** 2, 0);
  if (bytes <= LIMITS.factorBytes) return;
  const gigabytes = (count: number): string => `${(count / 2 ** 30).toFixed(1)} GB`;
  throw new CorboError(
    'limit',
    `A model of ${Math.max(...sizes)} runs and ${sizes.length} outputs needs ${gigabytes(bytes)} for its factors, ` +
      `and the limit is ${gigabytes(LIMITS.factorBytes)}. Use fewer runs, or the separable model, which needs one factor.`,
  );
}

/** Writes a regressor's posterior mean into the runs that lack it. */
function impute(surrogate: Surrogate, output: number): void {
  const latent = surrogate.latents[output];
  const gaps = surrogate.responses[0].rows.filter((row) => Number.isNaN(latent[row]));
  if (gaps.length === 0) return;
  scoped(() => {
    const x = surrogate.features.encode(gaps.map((row) => surrogate.points[row]));
    const [{ mean }] = predictor(processOf(surrogate, output)!, surrogate)(x);
    read(mean).forEach((value, index) => (latent[gaps[index]] = value));
  });
}

/** The constraints that the conditional objective may be regressed on. */
export function possibleRegressors({ responses }: Surrogate): number[] {
  return indexes(responses.length).filter((j) => j > 0 && responses[j].varies && !responses[j].isPassFail);
}

export function processOf({ processes }: Surrogate, output: number): Process | undefined {
  return processes.find(({ outputs }) => outputs.includes(output));
}

/** Solves a process on a surrogate's latent values. Rows past the first `measured` are believed. */
export function solveProcess(
  surrogate: Surrogate,
  plan: Shape & Pick<Process, 'outputs' | 'rows' | 'hyperparameters'>,
  measured = plan.rows.length,
): Process {
  const { outputs, rows, logInputs, regressors, monomials } = plan;
  const targets = outputs.map((output) => surrogate.latents[output]);
  const solution = scoped(() =>
    solve(sampleOf(surrogate, rows, plan, targets), measured, plan.hyperparameters, surrogate),
  );
  return { outputs, rows, logInputs, regressors, monomials, ...solution };
}

function couplingOf(surrogate: Surrogate, outputs: number[]): Coupling | undefined {
  const { responses } = surrogate;
  const rows = responses[outputs[0]].rows.filter((row) =>
    outputs.every((j) => !Number.isNaN(responses[j].values[row])),
  );
  if (outputs.length < 2 || rows.length < LEAST_RUNS_FOR_CORRELATION) return undefined;
  const first = processOf(surrogate, outputs[0])!;
  const { covariance } =
    first.outputs.length === outputs.length ? first : solveProcess(surrogate, { ...first, outputs, rows });
  const q = outputs.length;
  const correlation = indexes(q).map((i) =>
    indexes(q).map((j) => {
      const scale = Math.sqrt(covariance[i * q + i] * covariance[j * q + j]);
      return i === j ? 1 : scale > 1e-20 ? Math.max(-1, Math.min(1, covariance[i * q + j] / scale)) : 0;
    }),
  );
  return { outputs, rows, correlation };
}

/** Fits a model. It runs inside a backend's `run`, and its result holds no tensor. */
export function fitSurrogate(
  problem: ParsedProblem,
  observations: Observation[],
  options: SurrogateOptions,
  { memory, onProgress }: { memory?: Memory; onProgress?: OnProgress } = {},
): { surrogate: Surrogate; memory: Memory } {
  const { responses, lost } = toResponses(problem, observations, options.warp === 'auto');
  const groups = groupsOf(responses, options.model);
  checkSize(groups, responses);
  const scalings = responses.map((response) => standardise(response, null));
  const latentOf = (output: number): Float64Array =>
    responses[output].values.map((value) => toLatent(value, scalings[output]));
  const surrogate: Surrogate = {
    problem,
    observations,
    responses,
    lost,
    scalings,
    features: new Features(problem.parameters),
    kernel: options.kernel,
    fitsNoise: options.noise === 'fit',
    restricted: options.model === 'conditional',
    points: observations.map(({ point }) => point),
    latents: indexes(responses.length).map(latentOf),
    processes: [],
  };

  const runs = observations.filter(({ state }) => state !== 'pending').length;
  const optionsKey = [options.model, options.kernel, options.noise, options.warp].join();
  const effort = effortFor(runs, optionsKey, memory);
  const tunings: Record<string, Tuning> = {};
  groups.forEach((outputs, index) => {
    const regressors =
      options.model === 'conditional' && outputs[0] === 0 ? possibleRegressors(surrogate) : [];
    for (const output of regressors) impute(surrogate, output);
    let evaluations = 0;
    const group = {
      ...surrogate,
      responses: outputs.map((output) => responses[output]),
      regressors,
      mayShape: options.model === 'conditional' && !responses[outputs[0]].isPassFail,
      mayWarp: options.warp === 'auto',
      // The number of evaluations is not known beforehand, so the fraction only nears the group's end.
      onEvaluation: () => onProgress?.('fitting', (index + 1 - 1 / (1 + evaluations++ / 60)) / groups.length),
    };
    const earlier =
      memory?.options === optionsKey ? recall(memory.tunings?.[outputs.join()], group) : undefined;
    const tuning =
      !earlier || effort === 'search'
        ? search(group, earlier, new Random(options.seed, runs, index))
        : effort === 'refine'
          ? refine(group, earlier)
          : earlier;
    tunings[outputs.join()] = tuning;
    outputs.forEach((output, position) => {
      scalings[output] = standardise(responses[output], tuning.form.warps[position]);
      surrogate.latents[output] = latentOf(output);
    });
    for (const pattern of patternsOf(outputs, responses)) {
      const { form, hyperparameters } = tuning;
      surrogate.processes.push(solveProcess(surrogate, { ...pattern, ...form, hyperparameters }));
    }
    onProgress?.('fitting', (index + 1) / groups.length);
  });

  const coupling = groups.length > 0 ? couplingOf(surrogate, groups[groups.length - 1]) : undefined;
  const refinedAt = effort === 'reuse' ? memory!.refinedAt : runs;
  const searchedAt = effort === 'search' ? runs : memory!.searchedAt;
  return {
    surrogate: { ...surrogate, coupling },
    memory: { options: optionsKey, refinedAt, searchedAt, tunings },
  };
}

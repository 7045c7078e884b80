/**
 * The three models, as arrangements of processes.
 *
 *   independent   a process for each output
 *   separable     one process for all outputs: covariance Σ ⊗ R
 *   conditional   a process for each constraint z_j, and y = Σ β_j z_j + δ with a process for δ
 */
import type { ParsedProblem } from '../problem/problem.js';
import type { Observation } from '../problem/types.js';
import { CorboError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { Random } from '../support/random.js';
import { indexes } from '../support/vectors.js';
import { read, scoped, type KernelName } from '../tensor/index.js';
import { Features } from './features.js';
import type { Group } from './group.js';
import { effortFor, recall, type Memory } from './memory.js';
import { predictor } from './process.js';
import { toResponses, type Response } from './responses.js';
import { patternsOf } from './samples.js';
import { possibleRegressors, processOf, solveProcess, type Coupling, type Surrogate } from './surrogate.js';
import { refine, search, type Tuning } from './tuning.js';
import { standardise, toLatent, type Warp } from './warp.js';

export interface SurrogateOptions {
  readonly model: 'conditional' | 'separable' | 'independent';
  readonly kernel: KernelName;
  readonly noise: 'fit' | 'none';
  readonly warp: 'auto' | 'none';
  readonly seed: number;
}

export type OnProgress = (stage: string, fraction: number) => void;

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
    `A model of ${Math.max(...sizes)} runs and ${sizes.length} factors needs ${gigabytes(bytes)}, ` +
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

function setScaling({ responses, scalings, latents }: Surrogate, output: number, warp: Warp | null): void {
  scalings[output] = standardise(responses[output], warp);
  latents[output] = responses[output].values.map((value) => toLatent(value, scalings[output]));
}

/** A surrogate with its responses, and no process yet. */
function unfitted(problem: ParsedProblem, observations: Observation[], options: SurrogateOptions): Surrogate {
  const surrogate: Surrogate = {
    ...toResponses(problem, observations, options.warp === 'auto'),
    problem,
    observations,
    points: observations.map(({ point }) => point),
    features: new Features(problem.parameters),
    kernel: options.kernel,
    fitsNoise: options.noise === 'fit',
    restricted: options.model === 'conditional',
    scalings: [],
    latents: [],
    processes: [],
  };
  surrogate.responses.forEach((_, output) => setScaling(surrogate, output, null));
  return surrogate;
}

function groupOf(surrogate: Surrogate, outputs: number[], { model, warp }: SurrogateOptions): Group {
  const responses = outputs.map((output) => surrogate.responses[output]);
  const regressors = model === 'conditional' && outputs[0] === 0 ? possibleRegressors(surrogate) : [];
  for (const output of regressors) impute(surrogate, output);
  const mayShape = model === 'conditional' && !responses[0].isPassFail;
  return { ...surrogate, responses, regressors, mayShape, mayWarp: warp === 'auto' };
}

function addProcesses(surrogate: Surrogate, outputs: number[], { form, hyperparameters }: Tuning): void {
  outputs.forEach((output, position) => setScaling(surrogate, output, form.warps[position]));
  for (const pattern of patternsOf(outputs, surrogate.responses)) {
    surrogate.processes.push(solveProcess(surrogate, { ...pattern, ...form, hyperparameters }));
  }
}

/** Fits a model, inside a backend's `run`. */
export function fitSurrogate(
  problem: ParsedProblem,
  observations: Observation[],
  options: SurrogateOptions,
  { memory, onProgress }: { memory?: Memory; onProgress?: OnProgress } = {},
): { surrogate: Surrogate; memory: Memory } {
  const surrogate = unfitted(problem, observations, options);
  const groups = groupsOf(surrogate.responses, options.model);
  checkSize(groups, surrogate.responses);

  const runs = observations.filter(({ state }) => state !== 'pending').length;
  const optionsKey = [options.model, options.kernel, options.noise, options.warp].join();
  const effort = effortFor(runs, optionsKey, memory);
  const tunings: Record<string, Tuning> = {};
  groups.forEach((outputs, index) => {
    let evaluations = 0;
    // The number of evaluations is not known beforehand, so the fraction only nears the group's end.
    const onEvaluation = (): void =>
      onProgress?.('fitting', (index + 1 - 1 / (1 + evaluations++ / 60)) / groups.length);
    const group = { ...groupOf(surrogate, outputs, options), onEvaluation };
    let tuning = memory?.options === optionsKey ? recall(memory.tunings?.[outputs.join()], group) : undefined;
    if (!tuning || effort === 'search') tuning = search(group, tuning, new Random(options.seed, runs, index));
    else if (effort === 'refine') tuning = refine(group, tuning);
    tunings[outputs.join()] = tuning;
    addProcesses(surrogate, outputs, tuning);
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

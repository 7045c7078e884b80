import type { ParsedProblem } from '../problem/problem.js';
import type { Observation } from '../problem/types.js';
import { CorboError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { Random } from '../support/random.js';
import { read, scoped, type KernelName } from '../tensor/index.js';
import { datasetOf, pendingRows, withOutput } from './data/dataset.js';
import type { Output } from './data/output.js';
import { encodeRows, patternsOf } from './gp/sample.js';
import {
  arrange,
  possibleParents,
  varyingNumbers,
  type ModelName,
  type Part,
} from './predictors/arrangement.js';
import { constantPredictor } from './predictors/constant.js';
import { couplingOf } from './predictors/coupling.js';
import type { Group, Tuning } from './selection/group.js';
import { effortFor, recall, type FitMemory } from './selection/memory.js';
import { findSlips } from './selection/slips.js';
import { refine, tuneAfresh } from './selection/tuning.js';
import { predictorOf, type Surrogate } from './surrogate.js';

export interface SurrogateOptions {
  readonly model: ModelName;
  readonly kernel: KernelName;
  readonly noise: 'fit' | 'none';
  readonly warp: 'auto' | 'none';
  readonly seed: number;
}

export type OnProgress = (stage: string, fraction: number) => void;

function checkSize(parts: Part[]): void {
  const sizes = parts.flatMap(({ outputs }) => patternsOf(outputs).map(({ rows }) => rows.length));
  const bytes = sizes.reduce((sum, size) => sum + 8 * size ** 2, 0);
  if (bytes <= LIMITS.factorBytes) return;
  const gigabytes = (count: number): string => `${(count / 2 ** 30).toFixed(1)} GB`;
  throw new CorboError(
    'limit',
    `A model of ${Math.max(...sizes)} runs and ${sizes.length} factors needs ${gigabytes(bytes)}, ` +
      `and the limit is ${gigabytes(LIMITS.factorBytes)}. Use fewer runs, or the separable model, which needs one factor.`,
  );
}

/** The surrogate with a parent's posterior mean at the runs that measured only its child. */
function imputed(surrogate: Surrogate, parent: Output, child: Output): Surrogate {
  const latent = surrogate.latents[parent.column].slice();
  const gaps = child.rows.filter((row) => Number.isNaN(latent[row]));
  if (gaps.length === 0) return surrogate;
  const means = scoped(() =>
    read(predictorOf(surrogate, parent).graph()(encodeRows(surrogate, gaps))[0].mean),
  );
  gaps.forEach((row, i) => (latent[row] = means[i]));
  return withOutput(surrogate, parent, latent);
}

/** Fits a model one part at a time, starting from what `memory` holds. It must be called inside a backend's `run`. */
export function fitSurrogate(
  problem: ParsedProblem,
  observations: Observation[],
  { model, kernel, noise, warp, seed }: SurrogateOptions,
  { memory, onProgress }: { memory?: FitMemory; onProgress?: OnProgress } = {},
): { surrogate: Surrogate; memory: FitMemory } {
  const [mayWarp, mayHaveTrend] = [warp === 'auto', model === 'conditional'];
  let raw = datasetOf(problem, observations, mayWarp ? [] : undefined);
  checkSize(arrange(raw, model));
  const context = { features: raw.features, kernel, fitsNoise: noise === 'fit', restricted: mayHaveTrend };
  const common = { context, mayWarp, mayHaveTrend, regressors: [], onEvaluation: (): void => undefined };
  const alone = (output: Output): Group => ({ ...common, data: raw, outputs: [output] });
  const { slips, verdicts } = findSlips(mayWarp ? varyingNumbers(raw) : [], alone, memory?.slips);
  if (slips.length > 0) raw = datasetOf(problem, observations, slips);

  const parts = arrange(raw, model);
  const finished = observations.length - pendingRows(raw).length;
  const options = [model, kernel, noise, warp].join();
  const effort = effortFor(finished, options, memory);
  const tunings: Record<string, Tuning> = {};

  const constants = raw.outputs.filter(({ varies }) => !varies).map(constantPredictor);
  let surrogate: Surrogate = { ...raw, model, predictors: constants };
  parts.forEach(({ outputs, fit }, index) => {
    const key = outputs.map(({ column }) => column).join();
    const tune = (group: Group): Tuning => {
      const earlier = memory?.options === options ? recall(memory.tunings?.[key], group) : undefined;
      if (!earlier || effort === 'search')
        tunings[key] = tuneAfresh(group, earlier, new Random(seed, finished, index));
      else tunings[key] = effort === 'refine' ? refine(group, earlier) : earlier;
      return tunings[key];
    };
    let evaluations = 0;
    // The number of evaluations is not known beforehand, so the fraction only nears the part's end.
    const onEvaluation = (): void =>
      onProgress?.('fitting', (index + 1 - 1 / (1 + evaluations++ / 60)) / parts.length);
    const parents = possibleParents(surrogate, outputs[0], model);
    for (const parent of parents) surrogate = imputed(surrogate, parent, outputs[0]);
    const regressors = parents.map(({ column }) => column);
    const { data, predictors } = fit({ ...common, data: surrogate, outputs, regressors, onEvaluation }, tune);
    const coupling = couplingOf(data, predictors) ?? surrogate.coupling;
    surrogate = { ...data, model, coupling, predictors: [...surrogate.predictors, ...predictors] };
    onProgress?.('fitting', (index + 1) / parts.length);
  });

  const refinedAt = effort === 'reuse' ? memory!.refinedAt : finished;
  const searchedAt = effort === 'search' ? finished : memory!.searchedAt;
  return {
    surrogate,
    memory: {
      options,
      refinedAt,
      searchedAt,
      tunings,
      ...(Object.keys(verdicts).length > 0 && { slips: verdicts }),
    },
  };
}

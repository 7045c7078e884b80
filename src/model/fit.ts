import type { ParsedProblem } from '../problem/problem.js';
import type { Box, Observation } from '../problem/types.js';
import { CorboError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { Random } from '../support/random.js';
import { read, scoped, type KernelName } from '../tensor/index.js';
import { datasetOf, pendingRows, withOutput, type Dataset } from './data/dataset.js';
import { typicalNoise } from './data/noise.js';
import type { Cell } from './data/outliers.js';
import type { Output } from './data/output.js';
import { keptFactor } from './gp/factor.js';
import type { FitContext } from './gp/hyperparameters.js';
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
import { polynomials, withExactLimits } from './predictors/polynomial.js';
import { fitPool, type PoolTuning } from './predictors/pool.js';
import type { ChooseTuning, Predictor } from './predictors/predictor.js';
import { withStatedNoise, type Group, type Tuning } from './selection/group.js';
import { findLaws, type FittedLaw } from './selection/laws.js';
import { effortFor, recall, recallPool, type FitMemory } from './selection/memory.js';
import { MOST_ALONE, tunePool } from './selection/pooling.js';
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

/** What a model of some of the runs takes from the model of them all. */
export interface Neighbourhood {
  /** The part of the space that it scales to the unit box. */
  readonly window: Box;
  /** They hold everywhere, and a few runs close together could not confirm them. */
  readonly laws: FittedLaw[];
  /** The values that the whole model left out. */
  readonly outliers: Cell[];
  /** The number of all runs, by which `memory` ages. */
  readonly runs: number;
}

export interface FitRequest {
  readonly memory?: FitMemory;
  readonly onProgress?: OnProgress;
  readonly part?: Neighbourhood;
}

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
  const means = scoped(() => read(predictorOf(surrogate, parent).graph()(encodeRows(surrogate, gaps)).mean));
  gaps.forEach((row, i) => (latent[row] = means[i]));
  return withOutput(surrogate, parent, latent);
}

/** The predictors of the outputs that need no process of their own: exact laws, and the most of many constraints. */
function fitShortcuts(
  common: Omit<Group, 'outputs'>,
  inherited: FittedLaw[],
  earlier: FitMemory | undefined,
  searches: boolean,
): { data: Dataset; predictors: Predictor[]; laws: FittedLaw[]; pool?: PoolTuning } {
  const { context, mayWarp, data: raw } = common;
  const outside = (some: FittedLaw[]): Output[] =>
    varyingNumbers(raw).filter(({ column }) => !some.some(({ output }) => output.column === column));
  const kept = inherited
    .map((law) => ({
      ...law,
      output: { ...raw.outputs[law.output.column], transform: law.output.transform },
    }))
    .filter(({ output }) => output.varies);
  const exact = outside(kept).filter((output) => typicalNoise(output) === 0);
  const found = findLaws(raw, exact, earlier?.laws, { searches, mayWarp });
  const laws = [...kept, ...found].map((law) => withExactLimits(raw, law));
  const data = laws.reduce((all, { output }) => withOutput(all, output), raw);
  const predictors = polynomials(laws, context);
  const groups = outside(laws)
    .filter(({ role, noise }) => role === 'constraint' && !noise)
    .map((output) => ({ ...common, data, outputs: [output] }));
  if (groups.length <= MOST_ALONE) return { data, predictors, laws };
  const recalled = recallPool(earlier?.pool, groups);
  const pool = recalled && !searches ? recalled : tunePool(groups, recalled);
  const pooled = fitPool(data, pool, context);
  return { data: pooled.data, predictors: [...predictors, ...pooled.predictors], laws, pool };
}

/** Fits a model one part at a time, starting from what `memory` holds. It must be called inside a backend's `run`. */
export function fitSurrogate(
  problem: ParsedProblem,
  observations: Observation[],
  { model, kernel, noise, warp, seed }: SurrogateOptions,
  { memory, onProgress, part }: FitRequest = {},
): { surrogate: Surrogate; memory: FitMemory } {
  const [mayWarp, mayHaveTrend] = [warp === 'auto', model === 'conditional'];
  let raw = datasetOf(problem, observations, mayWarp ? (part?.outliers ?? []) : undefined, part?.window);
  // The objective and the pool have a factor each.
  checkSize(arrange(raw, model).slice(mayHaveTrend ? -(MOST_ALONE + 2) : 0));
  const context: FitContext = {
    features: raw.features,
    kernel,
    fitsNoise: noise === 'fit',
    restricted: mayHaveTrend,
  };
  const common = { context, mayWarp, mayHaveTrend, regressors: [], onEvaluation: (): void => undefined };
  const alone = (output: Output): Group => withStatedNoise({ ...common, data: raw, outputs: [output] });
  const { slips, verdicts } = findSlips(mayWarp && !part ? varyingNumbers(raw) : [], alone, memory?.slips);
  if (slips.length > 0) raw = datasetOf(problem, observations, slips);

  const size = observations.length - pendingRows(raw).length;
  const finished = part?.runs ?? size;
  const stated = raw.outputs.filter((output) => typicalNoise(output) > 0).map(({ column }) => column);
  const options = [model, kernel, noise, warp, ...stated].join();
  const earlier = memory?.options === options ? memory : undefined;
  const effort = effortFor(finished, size, earlier);
  const tunings: Record<string, Tuning> = {};
  if (effort === 'reuse' && !part)
    common.context = { ...context, factorFor: (column) => keptFactor(problem, column) };

  const { data, predictors, laws, pool } = mayHaveTrend
    ? fitShortcuts({ ...common, data: raw }, part?.laws ?? [], earlier, effort === 'search')
    : { data: raw, predictors: [], laws: [], pool: undefined };
  const constants = raw.outputs.filter(({ varies }) => !varies).map(constantPredictor);
  let surrogate: Surrogate = { ...data, model, laws, predictors: [...constants, ...predictors] };
  const parts = arrange(surrogate, model).filter(({ outputs }) => !predictorOf(surrogate, outputs[0]));
  parts.forEach(({ outputs, fit }, index) => {
    const key = outputs.map(({ column }) => column).join();
    const tune = (group: Group, choose?: ChooseTuning): Tuning => {
      const recalled = recall(earlier?.tunings?.[key], group);
      if (choose) tunings[key] = choose(recalled, effort);
      else if (!recalled || effort === 'search')
        tunings[key] = tuneAfresh(group, recalled, new Random(seed, finished, index));
      else tunings[key] = effort === 'refine' ? refine(group, recalled) : recalled;
      return tunings[key];
    };
    let evaluations = 0;
    // The number of evaluations is not known beforehand, so the fraction only nears the part's end.
    const onEvaluation = (): void =>
      onProgress?.('fitting', (index + 1 - 1 / (1 + evaluations++ / 60)) / parts.length);
    const parents = possibleParents(surrogate, outputs[0]);
    for (const parent of parents) surrogate = imputed(surrogate, parent, outputs[0]);
    const regressors = parents.map(({ column }) => column);
    const { data, predictors } = fit({ ...common, data: surrogate, outputs, regressors, onEvaluation }, tune);
    const coupling = couplingOf(data, predictors) ?? surrogate.coupling;
    surrogate = { ...data, model, laws, coupling, predictors: [...surrogate.predictors, ...predictors] };
    onProgress?.('fitting', (index + 1) / parts.length);
  });
  if (parts.length === 0) onProgress?.('fitting', 1);

  const ownLaws = laws.filter(({ features }) => features === raw.features);
  return {
    surrogate,
    memory: {
      options,
      refinedAt: effort === 'reuse' ? earlier!.refinedAt : finished,
      searchedAt: effort === 'search' ? finished : earlier!.searchedAt,
      tunings,
      ...(pool && { pool }),
      ...(ownLaws.length > 0 && {
        laws: Object.fromEntries(ownLaws.map(({ output, law }) => [output.column, law])),
      }),
      ...(Object.keys(verdicts).length > 0 && { slips: verdicts }),
    },
  };
}

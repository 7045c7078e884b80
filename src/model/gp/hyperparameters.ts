import { box, descend, minimise, type Evaluation } from '../../support/quasi-newton.js';
import type { Random } from '../../support/random.js';
import { average } from '../../support/vectors.js';
import { constant, replayed, tf, type KernelName } from '../../tensor/index.js';
import type { Features } from '../data/features.js';
import type { Factorise } from './factor.js';
import { profileLoss, type CorrelationModel, type Sample } from './likelihood.js';

/** Lengths are in a point's coordinates, where each range is 1 long. */
export interface Hyperparameters {
  readonly logLengthScales: readonly number[];
  readonly logNugget: number;
}

/** What stays the same through a fit. */
export interface FitContext {
  readonly features: Features;
  readonly kernel: KernelName;
  readonly fitsNoise: boolean;
  /** Whether to use the restricted likelihood, which a trend of several terms needs, or the paper's. */
  readonly restricted: boolean;
  /** Given while a study keeps its hyperparameters, so that its factors only grow. */
  readonly factorFor?: (column: number) => Factorise;
}

export interface Estimate {
  readonly hyperparameters: Hyperparameters;
  /** The negative log of likelihood × prior, up to a constant. */
  readonly loss: number;
}

/** Rounding in a factorisation of a few hundred runs is about a hundredth of this. */
const LOG_LEAST_NUGGET = Math.log(1e-12);
const LOG_MOST_NUGGET = Math.log(10);
const LOG_NOISY_START = Math.log(0.02);
/** Against noise, in nats for each e-fold: a few exact runs can always be explained as noise instead. */
const NUGGET_PENALTY = 0.12;
const LOG_SHORTEST = Math.log(0.005);
const LOG_LONGEST = Math.log(1000);
/** The prior's standard deviations: of the level that the log length-scales share, and of each about that level. */
const [LEVEL_SD, OWN_SD] = [1.5, 1];
/** A descent starts below the prior's median: from above, rough data look like noise or a trend. */
const LOG_START_SHARE = Math.log(0.3);
/** In nats. */
const TOLERANCE = 0.02;

/** The prior's median length-scale is the box's diagonal. A shorter one makes a search look for detail in every corner. */
function logTypicalLength(dimension: number): number {
  return Math.log(dimension) / 2;
}

function pack({ logLengthScales, logNugget }: Hyperparameters): Float64Array {
  return Float64Array.of(...logLengthScales, logNugget);
}

function unpack(vector: Float64Array): Hyperparameters {
  return { logLengthScales: Array.from(vector.subarray(0, -1)), logNugget: vector[vector.length - 1] };
}

/** The first start takes the data for exact, the second (if noise is fitted) for noisy, and with `random` a third is drawn from the prior. */
export function startingPoints({ features, fitsNoise }: FitContext, random?: Random): Hyperparameters[] {
  const typical = features.parameters.map(
    () => logTypicalLength(features.parameters.length) + LOG_START_SHARE,
  );
  const starts = [{ logLengthScales: typical, logNugget: LOG_LEAST_NUGGET }];
  if (fitsNoise) starts.push({ logLengthScales: typical, logNugget: LOG_NOISY_START });
  if (random) {
    starts.push({
      logLengthScales: typical.map((mean) => mean + random.normal()),
      logNugget: LOG_LEAST_NUGGET,
    });
  }
  return starts;
}

export function inverseScalesOf({ logLengthScales }: Hyperparameters, features: Features): number[] {
  return features.owners.map((parameter) => Math.exp(-logLengthScales[parameter]));
}

export function correlationModel(
  hyperparameters: Hyperparameters,
  { features, kernel }: FitContext,
): CorrelationModel {
  const inverseScales = constant(inverseScalesOf(hyperparameters, features));
  return { inverseScales, nugget: constant(Math.exp(hyperparameters.logNugget)), kernel };
}

/**
 * The negative log prior, and its gradient. The log length-scales are normal about a shared level, so that a few
 * runs can show an output to be smooth without ruling out any one parameter. The nugget has a slope towards none.
 */
function priorLoss(vector: Float64Array): Evaluation {
  const d = vector.length - 1;
  const mean = average(vector.subarray(0, d));
  const [level, levelVariance] = [mean - logTypicalLength(d), LEVEL_SD ** 2 + OWN_SD ** 2 / d];
  const gradient = new Float64Array(d + 1);
  let value = level ** 2 / levelVariance / 2 + NUGGET_PENALTY * (vector[d] - LOG_LEAST_NUGGET);
  gradient[d] = NUGGET_PENALTY;
  for (let i = 0; i < d; i++) {
    value += ((vector[i] - mean) / OWN_SD) ** 2 / 2;
    gradient[i] = (vector[i] - mean) / OWN_SD ** 2 + level / levelVariance / d;
  }
  return { value, gradient };
}

function penalisedLoss(
  samples: Sample[],
  context: FitContext,
  onEvaluation: () => void,
): (vector: Float64Array) => Evaluation {
  const { features, kernel } = context;
  const losses = samples.map((sample) => profileLoss(sample, context.restricted));
  const differentiate = tf.valueAndGrads((inverseScales, nugget) =>
    losses.map((loss) => loss({ inverseScales, nugget, kernel })).reduce((sum, loss) => tf.add(sum, loss)),
  );
  const evaluate = replayed([[features.width], []], (...inputs) => {
    const { value, grads } = differentiate(inputs);
    return [value, ...grads];
  });
  return (vector) => {
    onEvaluation();
    const last = vector.length - 1;
    const inverseScales = features.owners.map((parameter) => Math.exp(-vector[parameter]));
    const nugget = Math.exp(vector[last]);
    const total = priorLoss(vector);
    const [[loss], slopes, [nuggetSlope]] = evaluate(inverseScales, [nugget]);
    total.value += loss;
    features.owners.forEach(
      (owner, column) => (total.gradient[owner] -= slopes[column] * inverseScales[column]),
    );
    total.gradient[last] += nuggetSlope * nugget;
    return total;
  };
}

/** The most probable hyperparameters that a descent from any of the starts reaches. */
export function fitHyperparameters(
  samples: Sample[],
  starts: Hyperparameters[],
  maxEvaluations: number,
  context: FitContext,
  onEvaluation: () => void,
): Estimate {
  const evaluate = penalisedLoss(samples, context, onEvaluation);
  const each = (value: number): number[] => context.features.parameters.map(() => value);
  let best: Estimate = { hyperparameters: starts[0], loss: Infinity };
  const [{ noise }] = samples;
  // With a stated noise no start is exact. The latent values have a variance of 1, so σ² starts there.
  const tried = starts.map((start) =>
    noise && start.logNugget <= LOG_LEAST_NUGGET ? { ...start, logNugget: Math.log(noise.variance) } : start,
  );
  for (const start of tried) {
    // A factorisation that fails at the start raises the least nugget, and the descent begins again.
    for (let least = LOG_LEAST_NUGGET; least < LOG_MOST_NUGGET; least += Math.log(100)) {
      const region = box(
        [...each(LOG_SHORTEST), least],
        [...each(LOG_LONGEST), context.fitsNoise ? LOG_MOST_NUGGET : least],
      );
      const options = { firstStep: 0.3, longestStep: 3, tolerance: TOLERANCE, maxEvaluations };
      const { x, value } = minimise(
        descend(region.project(pack(start)) ?? pack(start), region, options),
        evaluate,
      );
      if (value < best.loss) best = { hyperparameters: unpack(x), loss: value };
      if (Number.isFinite(value)) break;
    }
  }
  return best;
}

/** The posterior of a classifier's latent function, given its hyperparameters and all its runs. */
import { CorboError } from '../../support/errors.js';
import { constant, krige, read, scoped, solveTriangular, tf, type Tensor } from '../../tensor/index.js';
import type { Marginal } from '../data/transform.js';
import type { ClassifierHyperparameters } from './evidence.js';
import { basisOf, planeGraph, regressionLikelihood, type LatentModel } from './latent.js';
import { identity, propagation, weightPosterior, type Approximation } from './propagation.js';
import { inducingRuns, type Verdicts } from './verdicts.js';

/** It is plain arrays, so that a fitted model holds no tensor. The symbols are those of `propagation.ts`. */
export interface LatentPosterior extends Approximation {
  readonly verdicts: Verdicts;
  readonly hyperparameters: ClassifierHyperparameters;
  /** [M, D]: the inducing runs, divided by the length-scales. */
  readonly scaledRuns: Float64Array;
  /** [M, M]: the factor of their correlations. */
  readonly factor: Float64Array;
  /** [k, 1 + k]: the mean of w, then C⁻ᵀ, a root of its covariance. */
  readonly weights: Float64Array;
}

const EP_TOLERANCE = 0.005;

function latentModel(
  { features, kernel }: Verdicts,
  { logLengthScales, logPlaneScale }: ClassifierHyperparameters,
): LatentModel {
  const inverseScales = constant(features.owners.map((parameter) => Math.exp(-logLengthScales[parameter])));
  return { inverseScales, planeScale: constant(Math.exp(logPlaneScale)), kernel };
}

function runsOf({ x, signs, features }: Verdicts): Tensor {
  return constant(x, [signs.length, features.width]);
}

/** Every run has a site. The cost is that of the runs times the square of the inducing ones. */
export function solvePosterior(
  verdicts: Verdicts,
  hyperparameters: ClassifierHyperparameters,
): LatentPosterior {
  return scoped(() => {
    const { signs, hasAccidents } = verdicts;
    const model = latentModel(verdicts, hyperparameters);
    const { basis, residual, factor, runs } = basisOf(
      runsOf(verdicts),
      runsOf(inducingRuns(verdicts)),
      model,
    );
    const noise = read(residual).map((variance) => variance + Math.exp(hyperparameters.logNugget));
    const k = basis.shape[0];
    const sites = propagation(signs, k, hasAccidents, EP_TOLERANCE)(read(basis), noise);
    const [root, whitenedMean] = weightPosterior(basis, constant(sites.precisions), constant(sites.shifts));
    const weights = read(solveTriangular(root, tf.concat([whitenedMean, identity(k)], 1), true));
    if (!weights.every(Number.isFinite)) {
      throw new CorboError(
        'data',
        'No model fits the passes and fails. Check the runs for settings of extreme size.',
      );
    }
    return { ...sites, verdicts, hyperparameters, scaledRuns: read(runs), factor: read(factor), weights };
  });
}

/** Uploads a posterior, and returns the graph from features [m, D] to the marginal of f + ε. */
export function latentGraph(posterior: LatentPosterior): (x: Tensor) => Marginal {
  const { verdicts, hyperparameters, scaledRuns, factor, weights } = posterior;
  const { width } = verdicts.features;
  const inducing = scaledRuns.length / width;
  const columns = 2 + inducing + width;
  const model = latentModel(verdicts, hyperparameters);
  const terms = {
    ...model,
    runs: constant(scaledRuns, [inducing, width]),
    factor: constant(factor, [inducing, inducing]),
    weights: constant(weights.subarray(0, inducing * columns), [inducing, columns]),
    outputs: 1,
    scale: 1,
  };
  const planeWeights = constant(weights.subarray(inducing * columns), [1 + width, columns]);
  const [planeAt, nugget] = [planeGraph(model), constant(Math.exp(hyperparameters.logNugget))];
  return (x) => {
    const [mean, sd] = krige(x, tf.matMul(planeAt(x), planeWeights), terms);
    return { mean, sd: tf.sqrt(tf.add(tf.square(sd), nugget)) };
  };
}

/** The log evidence under other length-scales and another nugget, with the sites held as they were fitted. */
export function logEvidenceAt(
  { verdicts, hyperparameters, precisions, shifts, logEvidence }: LatentPosterior,
  given: { inverseScales: Tensor; nugget: Tensor },
): Tensor {
  const [x, fitted] = [runsOf(verdicts), latentModel(verdicts, hyperparameters)];
  const means = constant(
    shifts.map((shift, i) => shift / precisions[i]),
    [shifts.length, 1],
  );
  const noise = constant(precisions.map((precision) => 1 / precision));
  const otherNoise = tf.add(noise, tf.sub(given.nugget, constant(Math.exp(hyperparameters.logNugget))));
  const other = regressionLikelihood(x, means, otherNoise, { ...fitted, inverseScales: given.inverseScales });
  return tf.add(tf.sub(other, regressionLikelihood(x, means, noise, fitted)), constant(logEvidence));
}

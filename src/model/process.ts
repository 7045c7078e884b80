/**
 * Kriging for the outputs of one {@link Sample}, in the symbols of `likelihood.ts`. With R = L Lᵀ,
 * v = L⁻¹ r(x) and the trend's terms f(x):
 *
 *   mean(x) = f(x)ᵀ β̂ + vᵀ L⁻¹ E
 *   var(x)  = σ̂² (1 − ‖v‖² + uᵀ (Fᵀ R⁻¹ F)⁻¹ u),   u = f(x) − Fᵀ R⁻¹ r(x)
 *
 * The last term is the uncertainty of β̂. With f = 1 it is the paper's term for the estimated mean,
 * which is added, as in its section 3.
 */
import { CorboError } from '../support/errors.js';
import { indexes } from '../support/vectors.js';
import {
  cholesky,
  constant,
  krige,
  read,
  scoped,
  solveTriangular,
  tf,
  type Tensor,
} from '../tensor/index.js';
import {
  correlationModel,
  inverseScalesOf,
  type FitContext,
  type Hyperparameters,
} from './hyperparameters.js';
import { inputsGraph, termsGraph, type Shape } from './form.js';
import { correlationMatrix, ridgeMask, type Sample } from './likelihood.js';

/** All that predictions need, as plain arrays, so that a fitted model holds no tensor. */
export interface Solution {
  /** With the nugget that the factorisation needed. */
  readonly hyperparameters: Hyperparameters;
  /** [n, D]: the runs, divided by the length-scales. */
  readonly runs: Float64Array;
  /** [n, n]: L. */
  readonly factor: Float64Array;
  /** [n, q + p]: L⁻¹E, then −L⁻¹F T, where T Tᵀ = (Fᵀ R⁻¹ F)⁻¹. */
  readonly weights: Float64Array;
  /** [p, q + p]: β̂, then T. */
  readonly trend: Float64Array;
  /** [q, q]: Σ̂. */
  readonly covariance: Float64Array;
}

/** A fitted process: which responses it predicts, from which runs, and how. */
export interface Process extends Solution, Shape {
  readonly outputs: number[];
  readonly rows: number[];
}

/** A believed value has next to no noise, so that the uncertainty around it collapses even on noisy data. */
const MOST_BELIEVED_NUGGET = 1e-9;
/** On the latent scale. It keeps a standard deviation positive when the trend explains everything. */
const LEAST_VARIANCE = 1e-14;

function identity(size: number): Tensor {
  return constant(
    indexes(size * size).map((index) => (index % (size + 1) === 0 ? 1 : 0)),
    [size, size],
  );
}

function trySolve(
  sample: Sample,
  measured: number,
  hyperparameters: Hyperparameters,
  context: FitContext,
): Solution | undefined {
  const { x, columns, terms } = sample;
  const model = correlationModel(hyperparameters, context);
  const nugget = Math.exp(hyperparameters.logNugget);
  const nuggets = new Float64Array(x.shape[0])
    .fill(nugget)
    .fill(Math.min(nugget, Math.max(MOST_BELIEVED_NUGGET, 1e-6 * nugget)), measured);
  const factor = tf.tidy(() => cholesky(correlationMatrix(x, { ...model, nugget: constant(nuggets) })));
  const whitened = solveTriangular(factor, columns);
  const [F, Y] = tf.split(whitened, [terms, columns.shape[1]! - terms], 1);
  const trendFactor = cholesky(tf.mul(tf.matMul(F, F, true), ridgeMask(terms)));
  const T = solveTriangular(trendFactor, identity(terms), true);
  const Q = tf.matMul(F, T);
  const beta = tf.matMul(T, tf.matMul(Q, Y, true));
  const E = tf.sub(Y, tf.matMul(F, beta));
  const freedom = Math.max(1, context.restricted ? measured - terms : measured);
  const covariance = read(tf.matMul(E, E, true)).map((sum) => sum / freedom);
  if (!covariance.every(Number.isFinite)) return undefined;
  return {
    hyperparameters,
    runs: read(tf.mul(x, model.inverseScales)),
    factor: read(factor),
    weights: read(tf.concat([E, tf.neg(Q)], 1)),
    trend: read(tf.concat([beta, T], 1)),
    covariance,
  };
}

/**
 * Factors a sample once for all its outputs. Rows past the first `measured` are believed, not measured.
 * A failed factorisation raises the nugget.
 */
export function solve(
  sample: Sample,
  measured: number,
  hyperparameters: Hyperparameters,
  context: FitContext,
): Solution {
  for (let { logNugget } = hyperparameters; logNugget < Math.log(1e3); logNugget += Math.log(10)) {
    const solution = scoped(() => trySolve(sample, measured, { ...hyperparameters, logNugget }, context));
    if (solution) return solution;
  }
  throw new CorboError(
    'data',
    'No model fits these runs. Check them for values of extreme size, and rescale those.',
  );
}

/** σ̂ of one of a process's outputs. */
export function sigmaOf({ covariance, outputs }: Process, position = 0): number {
  return Math.sqrt(Math.max(covariance[position * (outputs.length + 1)], LEAST_VARIANCE));
}

/** β̂ of each regressor, for a process with one output. */
export function loadingsOf({ trend, regressors, monomials }: Process): number[] {
  return regressors.map((_, index) => trend[(index + 1) * (regressors.length + monomials.length + 2)]);
}

/** Latent means and standard deviations, each [m, 1]. */
export interface Marginal {
  readonly mean: Tensor;
  readonly sd: Tensor;
}

/** Uploads a process, and returns the graph from features [m, D] and regressors [m, J] to each output. */
export function predictor(
  process: Process,
  { features, kernel }: FitContext,
): (x: Tensor, regressors?: Tensor) => Marginal[] {
  const [n, q] = [process.rows.length, process.outputs.length];
  const p = 1 + process.regressors.length + process.monomials.length;
  const [inputsOf, termsOf] = [inputsGraph(features, process), termsGraph(features, process)];
  const state = {
    inverseScales: constant(inverseScalesOf(process.hyperparameters, features)),
    runs: constant(process.runs, [n, features.width]),
    factor: constant(process.factor, [n, n]),
    weights: constant(process.weights, [n, q + p]),
    outputs: q,
    scale: q === 1 ? sigmaOf(process) : 1,
    kernel,
  };
  const intercept = constant(process.trend.subarray(0, q + p), [1, q + p]);
  const slopes = p > 1 ? constant(process.trend.subarray(q + p), [p - 1, q + p]) : undefined;
  const sigmas = q > 1 ? indexes(q).map((position) => constant(sigmaOf(process, position))) : [];
  return (x, regressors) => {
    const inputs = inputsOf(x);
    const terms = termsOf(inputs, regressors);
    const [mean, sd] = krige(
      inputs,
      slopes && terms ? tf.add(tf.matMul(terms, slopes), intercept) : intercept,
      state,
    );
    if (q === 1) return [{ mean, sd }];
    return tf
      .split(mean, q, 1)
      .map((column, position) => ({ mean: column, sd: tf.mul(sd, sigmas[position]) }));
  };
}

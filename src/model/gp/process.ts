/**
 * Kriging for outputs that were measured at the same runs, in the symbols of `likelihood.ts`. With R = L Lᵀ,
 * v = L⁻¹ r(x) and the trend's terms f(x):
 *
 *   mean(x) = f(x)ᵀ β̂ + vᵀ L⁻¹ E
 *   var(x)  = σ̂² (1 − ‖v‖² + uᵀ (Fᵀ R⁻¹ F)⁻¹ u),   u = f(x) − Fᵀ R⁻¹ r(x)
 *
 * The last term is the uncertainty of β̂. With f = 1 it is the paper's term for the estimated mean,
 * which is added, as in its section 3.
 */
import { CorboError } from '../../support/errors.js';
import { indexes } from '../../support/vectors.js';
import {
  cholesky,
  constant,
  krige,
  read,
  scoped,
  solveTriangular,
  tf,
  type Tensor,
} from '../../tensor/index.js';
import type { Dataset } from '../data/dataset.js';
import { knownNoise } from '../data/noise.js';
import type { Marginal } from '../data/transform.js';
import { wholeFactor, type Factorise } from './factor.js';
import {
  correlationModel,
  inverseScalesOf,
  type FitContext,
  type Hyperparameters,
} from './hyperparameters.js';
import { ridgeMask } from './likelihood.js';
import { sampleOf, type Pattern } from './sample.js';
import { inputsGraph, termsGraph, type Trend } from './trend.js';

/** Which outputs a process predicts, from which runs, and how. */
export interface ProcessPlan extends Pattern {
  readonly trend: Trend;
  readonly hyperparameters: Hyperparameters;
  readonly context: FitContext;
}

/** A Gaussian process given its runs. It is plain arrays, so that a fitted model holds no tensor. */
export interface Process extends ProcessPlan {
  /** [n, D]: the runs, divided by the length-scales. */
  readonly scaledRuns: Float64Array;
  /** [n, n]: L. */
  readonly factor: Float64Array;
  /** [n, q + p]: L⁻¹E, then −L⁻¹F T, where T Tᵀ = (Fᵀ R⁻¹ F)⁻¹. */
  readonly weights: Float64Array;
  /** [p, q + p]: β̂, then T. */
  readonly coefficients: Float64Array;
  /** [q, q]: Σ̂. */
  readonly covariance: Float64Array;
}

/** A lost run's fantasy has next to no noise, so that nothing is left to gain there even on noisy data. */
const MOST_FANTASY_NUGGET = 1e-9;
/** On the latent scale. It keeps a standard deviation positive when the trend explains everything. */
const LEAST_VARIANCE = 1e-14;

function identity(size: number): Tensor {
  const entries = indexes(size * size).map((index) => (index % (size + 1) === 0 ? 1 : 0));
  return constant(entries, [size, size]);
}

function trySolve(
  data: Dataset,
  plan: ProcessPlan,
  measured: number,
  factorOf: Factorise,
): Process | undefined {
  const { outputs, rows, trend, hyperparameters, context } = plan;
  const targets = outputs.map(({ column }) => data.latents[column]);
  const { x, columns, terms, noise } = sampleOf(data, rows, trend, targets, knownNoise(outputs[0], rows));
  const { inverseScales } = correlationModel(hyperparameters, context);
  const nugget = Math.exp(hyperparameters.logNugget);
  const exact = Math.min(nugget, Math.max(MOST_FANTASY_NUGGET, 1e-6 * nugget));
  const shares = noise && read(noise.shares);
  const nuggets = Float64Array.from(rows, (row, i) => {
    const isLost = i >= measured && data.observations[row].state !== 'pending';
    return (isLost ? exact : nugget) * (shares?.[i] ?? 1);
  });
  const R = { scaledRuns: read(tf.mul(x, inverseScales)), nuggets, kernel: context.kernel };
  const lower = factorOf(R);
  const factor = constant(lower, [rows.length, rows.length]);
  // From here on, F, Y and E are whitened: they stand for L⁻¹F, L⁻¹Y and L⁻¹E. So β̂ = (FᵀF)⁻¹FᵀY, and Σ̂ = EᵀE / n.
  const [F, Y] = tf.split(solveTriangular(factor, columns), [terms, outputs.length], 1);
  const trendFactor = cholesky(tf.mul(tf.matMul(F, F, true), ridgeMask(terms)));
  const T = solveTriangular(trendFactor, identity(terms), true);
  const Q = tf.matMul(F, T);
  const beta = tf.matMul(T, tf.matMul(Q, Y, true));
  const E = tf.sub(Y, tf.matMul(F, beta));
  const freedom = Math.max(1, context.restricted ? measured - terms : measured);
  const covariance = read(tf.matMul(E, E, true)).map((sum) => sum / freedom);
  if (!covariance.every(Number.isFinite)) return undefined;
  return {
    ...plan,
    scaledRuns: R.scaledRuns,
    factor: lower,
    weights: read(tf.concat([E, tf.neg(Q)], 1)),
    coefficients: read(tf.concat([beta, T], 1)),
    covariance: noise ? Float64Array.of(noise.variance / nugget) : covariance,
  };
}

/**
 * Factors R once for all of a plan's outputs, and estimates β and Σ. Rows past the first `measured` are fantasies.
 * A failed factorisation raises the nugget, and starts afresh.
 */
export function solveProcess(
  data: Dataset,
  plan: ProcessPlan,
  factorOf: Factorise = wholeFactor,
  measured = plan.rows.length,
): Process {
  for (let { logNugget } = plan.hyperparameters; logNugget < Math.log(1e3); logNugget += Math.log(10)) {
    const hyperparameters = { ...plan.hyperparameters, logNugget };
    const process = scoped(() => trySolve(data, { ...plan, hyperparameters }, measured, factorOf));
    if (process) return process;
    factorOf = wholeFactor;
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
export function loadingsOf({ coefficients, trend: { regressors, monomials } }: Process): number[] {
  // A row holds a term's β̂ and then its row of T. The first is the constant's.
  const rowLength = 1 + (1 + regressors.length + monomials.length);
  return regressors.map((_, index) => coefficients[(index + 1) * rowLength]);
}

/** Uploads a process, and returns the graph from features [m, D] and regressors [m, J] to its outputs, [m, q]. */
export function krigingGraph(process: Process): (x: Tensor, regressors?: Tensor) => Marginal {
  const { trend, coefficients } = process;
  const { features, kernel } = process.context;
  const [n, q] = [process.rows.length, process.outputs.length];
  const p = 1 + trend.regressors.length + trend.monomials.length;
  const [inputsOf, termsOf] = [inputsGraph(features, trend), termsGraph(features, trend)];
  const state = {
    inverseScales: constant(inverseScalesOf(process.hyperparameters, features)),
    runs: constant(process.scaledRuns, [n, features.width]),
    factor: constant(process.factor, [n, n]),
    weights: constant(process.weights, [n, q + p]),
    outputs: q,
    scale: q === 1 ? sigmaOf(process) : 1,
    kernel,
  };
  const intercept = constant(coefficients.subarray(0, q + p), [1, q + p]);
  const slopes = p > 1 ? constant(coefficients.subarray(q + p), [p - 1, q + p]) : undefined;
  const sigmas = q > 1 && constant(indexes(q).map((position) => sigmaOf(process, position)));
  return (x, regressors) => {
    const inputs = inputsOf(x);
    const terms = termsOf(inputs, regressors);
    // f(x)ᵀβ̂ for the mean, and beside it f(x)ᵀT for the variance.
    const prior = slopes && terms ? tf.add(tf.matMul(terms, slopes), intercept) : intercept;
    const [mean, sd] = krige(inputs, prior, state);
    return { mean, sd: sigmas ? tf.mul(sd, sigmas) : sd };
  };
}

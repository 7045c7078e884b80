/**
 * The posterior covariance between points, in the symbols of `process.ts` and as a share of Σ:
 *
 *   c(x, a) = r(x, a) − v(x)ᵀ v(a) + t(x)ᵀ t(a),   t = Tᵀ u
 *
 * For a fixed a, the last two terms are linear in v(x) and f(x), as a mean is. So `krige` computes them.
 */
import { constant, correlation, krige, solveTriangular, tf, type Tensor } from '../../tensor/index.js';
import { inverseScalesOf } from './hyperparameters.js';
import type { Process } from './process.js';
import { inputsGraph, termsGraph } from './trend.js';

/** Features [m, D], and the parents' means there, [m, J]. */
export interface Sites {
  readonly x: Tensor;
  readonly regressors?: Tensor;
}

export interface Covariances {
  /** [m, K]: c(x, a) for each of K fixed points. */
  readonly cross: Tensor;
  /** [m, 1]: c(x, x). */
  readonly variance: Tensor;
}

/** Uploads a process, and returns the graph from any points to their covariances with some fixed ones. */
export function covarianceGraph(process: Process, fixed: Sites): (sites: Sites) => Covariances {
  const { trend, rows, outputs, context } = process;
  const { features, kernel } = context;
  const [n, q, p] = [rows.length, outputs.length, 1 + trend.regressors.length + trend.monomials.length];
  const [inputsOf, monomialsOf] = [inputsGraph(features, trend), termsGraph(features, trend)];
  const inverseScales = constant(inverseScalesOf(process.hyperparameters, features));
  const [runs, factor] = [
    constant(process.scaledRuns, [n, features.width]),
    constant(process.factor, [n, n]),
  ];
  const minusQ = tf.slice(constant(process.weights, [n, q + p]), [0, q]);
  const T = tf.slice(constant(process.coefficients, [p, q + p]), [0, q]);
  const trendGraph = (coefficients: Tensor): ((inputs: Tensor, regressors?: Tensor) => Tensor) => {
    const [intercept, slopes] = p > 1 ? tf.split(coefficients, [1, p - 1]) : [coefficients];
    return (inputs, regressors) =>
      slopes ? tf.add(tf.matMul(monomialsOf(inputs, regressors)!, slopes), intercept) : intercept;
  };

  const fixedInputs = inputsOf(fixed.x);
  const scaled = tf.mul(fixedInputs, inverseScales);
  const v = solveTriangular(factor, correlation(runs, scaled, kernel));
  const t = tf.add(trendGraph(T)(fixedInputs, fixed.regressors), tf.matMul(v, minusQ, true));
  const weights = tf.concat([tf.sub(tf.matMul(minusQ, t, false, true), v), minusQ], 1);
  const priorOf = trendGraph(tf.concat([tf.matMul(T, t, false, true), T], 1));
  const state = { inverseScales, runs, factor, weights, outputs: fixed.x.shape[0], scale: 1, kernel };
  return ({ x, regressors }) => {
    const inputs = inputsOf(x);
    const [linear, sd] = krige(inputs, priorOf(inputs, regressors), state);
    const prior = correlation(tf.mul(inputs, inverseScales), scaled, kernel);
    return { cross: tf.add(prior, linear), variance: tf.square(sd) };
  };
}

/**
 * The prior of the latent function whose sign decides a verdict:
 *
 *   f(x) = g(x) + h(x)ᵀ b,   g a process of variance 1,   h(x) = s · [1, (x − ½)/ℓ],   b standard normal
 *
 * The plane hᵀb lets a few runs teach a half-space, and carries a failing region on beyond the runs that found it.
 * A run passes if f(x) + ε > 0, where ε has the nugget for its variance. A tiny nugget makes a sharp boundary.
 */
import {
  cholesky,
  constant,
  correlation,
  gaussianForms,
  selfCorrelation,
  solveTriangular,
  tf,
  type KernelName,
  type Tensor,
} from '../../tensor/index.js';

export interface LatentModel {
  /** [D]: 1/ℓ. */
  readonly inverseScales: Tensor;
  /** []: s. */
  readonly planeScale: Tensor;
  readonly kernel: KernelName;
}

/** It lets runs at one setting be factored, and is well below the least nugget. */
const JITTER = 1e-10;

/** A graph from features [m, D] to h, [m, 1 + D]. */
export function planeGraph({ inverseScales, planeScale }: LatentModel): (x: Tensor) => Tensor {
  const width = inverseScales.size;
  const shift = new Float64Array(width * (1 + width));
  for (let column = 0; column < width; column++) shift[column * (2 + width) + 1] = 1;
  const scales = tf.mul(tf.concat([constant([1]), inverseScales]), planeScale);
  const slopes = tf.mul(constant(shift, [width, 1 + width]), scales);
  const offsets = tf.mul(constant(new Float64Array(1 + width).fill(-0.5).fill(1, 0, 1)), scales);
  return (x) => tf.add(tf.matMul(x, slopes), offsets);
}

/**
 * Writes f at n runs as Φᵀw, for k standard normal weights w: one for each of M inducing runs, and then b.
 * What that leaves of g, the `residual` variance, is taken as independent from run to run (FITC: Snelson and
 * Ghahramani 2006). It is zero at an inducing run, so the prior is exact when every run is one.
 */
export function basisOf(
  x: Tensor,
  inducing: Tensor,
  model: LatentModel,
): Record<'basis' | 'residual' | 'factor' | 'runs', Tensor> {
  const runs = tf.mul(inducing, model.inverseScales);
  const factor = cholesky(selfCorrelation(runs, constant(JITTER), model.kernel));
  const whitened = solveTriangular(factor, correlation(runs, tf.mul(x, model.inverseScales), model.kernel));
  return {
    basis: tf.concat([whitened, tf.transpose(planeGraph(model)(x))], 0),
    residual: tf.relu(tf.sub(constant(1), tf.sum(tf.square(whitened), 0))),
    factor,
    runs,
  };
}

/** The log-likelihood, up to a constant, of measurements [n, 1] of f with a noise variance [n] for each. */
export function regressionLikelihood(x: Tensor, values: Tensor, noise: Tensor, model: LatentModel): Tensor {
  const plane = planeGraph(model)(x);
  const own = selfCorrelation(tf.mul(x, model.inverseScales), noise, model.kernel);
  const [logDet, form] = gaussianForms(tf.add(own, tf.matMul(plane, plane, false, true)), values);
  return tf.mul(tf.add(logDet, tf.sum(form)), constant(-0.5));
}

/**
 * The likelihood of q outputs that share one correlation matrix (section 3 of the paper).
 *
 *   n runs, D feature columns, p trend terms, q outputs
 *   R  [n, n]  correlation between runs, with the nugget on its diagonal
 *   F  [n, p]  the trend's terms: a column of ones, then any regressors and monomials (see `form.ts`)
 *   Y  [n, q]  the outputs;   E = Y − F β̂, their residuals by generalised least squares
 *   S  [q, q]  Eᵀ R⁻¹ E, so that Σ̂ = S / n
 *
 * The covariance of Y is Σ ⊗ R, which is never built: its determinant is |Σ|ⁿ |R|^q, and the
 * quadratic form is tr(Σ⁻¹ S).
 */
import {
  cholesky,
  constant,
  diagonal,
  gaussianForms,
  selfCorrelation,
  solveTriangular,
  tf,
  type KernelName,
  type Tensor,
} from '../tensor/index.js';

/** Runs at which some outputs were all measured, as tensors. */
export interface Sample {
  /** [n, D] */
  readonly x: Tensor;
  /** [n, p + q]: F, then Y. */
  readonly columns: Tensor;
  /** p */
  readonly terms: number;
}

export interface CorrelationModel {
  /** [D]: 1 / length-scale. */
  readonly inverseScales: Tensor;
  /** [] or [n] */
  readonly nugget: Tensor;
  readonly kernel: KernelName;
}

/** Keeps a small matrix positive definite when one column is a linear function of the others (ρ = ±1). */
export const RIDGE = 1e-12;

/** A mask that raises the diagonal of a [size, size] matrix by the share {@link RIDGE}. */
export function ridgeMask(size: number): Tensor {
  const mask = new Float64Array(size * size).fill(1);
  for (let i = 0; i < size; i++) mask[i * size + i] += RIDGE;
  return constant(mask, [size, size]);
}

/** R */
export function correlationMatrix(x: Tensor, { inverseScales, nugget, kernel }: CorrelationModel): Tensor {
  return selfCorrelation(tf.mul(x, inverseScales), nugget, kernel);
}

/** log |R| and S. */
function residualForms({ x, columns, terms }: Sample, model: CorrelationModel): [Tensor, Tensor] {
  const [logDetR, forms] = gaussianForms(correlationMatrix(x, model), columns);
  const trendFactor = cholesky(tf.mul(tf.slice(forms, [0, 0], [terms, terms]), ridgeMask(terms)));
  const explained = solveTriangular(trendFactor, tf.slice(forms, [0, terms], [terms, -1]));
  return [logDetR, tf.sub(tf.slice(forms, [terms, terms]), tf.matMul(explained, explained, true))];
}

/**
 * The log-likelihood at the paper's estimates of the means and variances, for a given correlation
 * between the outputs ([q, q]; none for a single output).
 */
export function logLikelihood(sample: Sample, model: CorrelationModel, correlation?: Tensor): Tensor {
  const n = sample.x.shape[0];
  const [logDetR, S] = residualForms(sample, model);
  const q = S.shape[0];
  const sigma = tf.sqrt(tf.div(tf.maximum(diagonal(S), constant(Number.MIN_VALUE)), constant(n)));
  const scales = tf.mul(tf.expandDims(sigma, 1), sigma);
  const factor = cholesky(tf.mul(correlation ? tf.mul(scales, correlation) : scales, ridgeMask(q)));
  const trace = tf.sum(diagonal(solveTriangular(factor, solveTriangular(factor, S), true)));
  const logDetCovariance = tf.add(
    tf.mul(tf.sum(tf.log(diagonal(factor))), constant(2 * n)),
    tf.mul(logDetR, constant(q)),
  );
  return tf.mul(tf.addN([logDetCovariance, trace, constant(n * q * Math.log(2 * Math.PI))]), constant(-0.5));
}

/**
 * A graph for the negative log-likelihood at Σ̂, ρ̂ included, up to a constant of the sample's size:
 * (n/2) log |S| + (q/2) log |R|. The fit descends it, so it takes the short way: the last q pivots
 * of the Cholesky factor of [F Y]ᵀ R⁻¹ [F Y] are those of S.
 *
 * The `restricted` likelihood integrates the trend out: n − p for n, and (q/2) log |Fᵀ R⁻¹ F| more.
 */
export function profileLoss(
  { x, columns, terms }: Sample,
  restricted: boolean,
): (model: CorrelationModel) => Tensor {
  const [n, width] = columns.shape;
  const q = width - terms;
  const ridge = ridgeMask(width);
  const weights = new Float64Array(width);
  const pivotWeights = constant(restricted ? weights.fill(q).fill(n - terms, terms) : weights.fill(n, terms));
  const halfQ = constant(q / 2);
  return (model) => {
    const [logDetR, forms] = gaussianForms(correlationMatrix(x, model), columns);
    const pivots = diagonal(cholesky(tf.mul(forms, ridge)));
    return tf.add(tf.sum(tf.mul(tf.log(pivots), pivotWeights)), tf.mul(logDetR, halfQ));
  };
}

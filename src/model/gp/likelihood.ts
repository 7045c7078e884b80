/**
 * The likelihood of q outputs that share one correlation matrix (section 3 of the paper).
 *
 *   n runs, D feature columns, p trend terms, q outputs
 *   R  [n, n]  correlation between runs, with the nugget on its diagonal
 *   F  [n, p]  the trend's terms: a column of ones, then any regressors and monomials (see `trend.ts`)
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
} from '../../tensor/index.js';

/** Runs at which some outputs were all measured, as tensors. */
export interface Sample {
  /** [n, D] */
  readonly x: Tensor;
  /** [n, p + q]: F, then Y. */
  readonly columns: Tensor;
  /** p */
  readonly terms: number;
  /** If its one output has a stated noise: N̄, and N_i / N̄ as [n]. See `data/noise.ts`. */
  readonly noise?: { readonly variance: number; readonly shares: Tensor };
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
export function correlationMatrix(
  { x, noise }: Pick<Sample, 'x' | 'noise'>,
  { inverseScales, nugget, kernel }: CorrelationModel,
): Tensor {
  return selfCorrelation(tf.mul(x, inverseScales), noise ? tf.mul(nugget, noise.shares) : nugget, kernel);
}

/**
 * A graph for log |R| and the Cholesky factor of [F Y]ᵀ R⁻¹ [F Y], which hold all that the likelihood needs:
 * the factor's first p pivots are those of Fᵀ R⁻¹ F, and its last q rows and columns are the factor of S.
 */
function statisticsGraph(sample: Sample): (model: CorrelationModel) => [Tensor, Tensor] {
  const { columns } = sample;
  const ridge = ridgeMask(columns.shape[1]!);
  return (model) => {
    const [logDetR, forms] = gaussianForms(correlationMatrix(sample, model), columns);
    return [logDetR, cholesky(tf.mul(forms, ridge))];
  };
}

/**
 * The log-likelihood at the paper's estimates of the means and variances, for a given correlation
 * between the outputs ([q, q]; none for a single output).
 */
export function logLikelihood(sample: Sample, model: CorrelationModel, correlation?: Tensor): Tensor {
  const n = sample.x.shape[0];
  const [logDetR, whole] = statisticsGraph(sample)(model);
  const rootS = tf.slice(whole, [sample.terms, sample.terms]);
  const q = rootS.shape[0];
  const sigma = tf.sqrt(
    sample.noise
      ? tf.div(constant([sample.noise.variance]), model.nugget)
      : tf.div(tf.sum(tf.square(rootS), 1), constant(n)),
  );
  const scales = tf.mul(tf.expandDims(sigma, 1), sigma);
  const factor = cholesky(tf.mul(correlation ? tf.mul(scales, correlation) : scales, ridgeMask(q)));
  const trace = tf.sum(tf.square(solveTriangular(factor, rootS)));
  const logDetCovariance = tf.add(
    tf.mul(tf.sum(tf.log(diagonal(factor))), constant(2 * n)),
    tf.mul(logDetR, constant(q)),
  );
  return tf.mul(tf.addN([logDetCovariance, trace, constant(n * q * Math.log(2 * Math.PI))]), constant(-0.5));
}

/**
 * A graph for −{@link logLikelihood} at its best correlation ρ̂, up to a constant of the sample's size:
 * (n/2) log |S| + (q/2) log |R|. The fit descends it.
 *
 * The `restricted` likelihood integrates the trend out: n − p for n, and (q/2) log |Fᵀ R⁻¹ F| more.
 * A stated noise fixes σ² = N̄ / g, which costs (n/2) (r − 1 − log r) more, with r = σ̂² / σ².
 */
export function profileLoss(sample: Sample, restricted: boolean): (model: CorrelationModel) => Tensor {
  const { columns, terms } = sample;
  const [n, width] = columns.shape;
  const q = width - terms;
  const statistics = statisticsGraph(sample);
  // The logs of a factor's pivots sum to half the log of its matrix's determinant.
  const [trendWeight, outputWeight] = restricted ? [q, n - terms] : [0, n];
  const pivotWeights = constant(new Float64Array(width).fill(trendWeight).fill(outputWeight, terms));
  const halfQ = constant(q / 2);
  return (model) => {
    const [logDetR, factor] = statistics(model);
    const pivots = diagonal(factor);
    const loss = tf.add(tf.sum(tf.mul(tf.log(pivots), pivotWeights)), tf.mul(logDetR, halfQ));
    if (!sample.noise) return loss;
    const S = tf.sum(tf.square(tf.slice(pivots, [terms])));
    const r = tf.div(tf.mul(S, model.nugget), constant(outputWeight * sample.noise.variance));
    return tf.add(loss, tf.mul(tf.sub(tf.sub(r, constant(1)), tf.log(r)), constant(outputWeight / 2)));
  };
}

/**
 * The posterior under each of S fixed draws of what is not known at some points. With their covariance C = L Lᵀ and
 * u = L⁻¹ c(x), a draw Z of standard normals moves a field's mean by uᵀZ, and takes ‖u‖² from its variance.
 */
import { Random } from '../support/random.js';
import { indexes } from '../support/vectors.js';
import { cholesky, constant, read, solveTriangular, tf, type Tensor } from '../tensor/index.js';
import { sideBySide, type Block, type Posterior } from './posterior.js';
import type { Source } from './sources.js';
import { linkedTo, predictorOf, type Surrogate } from './surrogate.js';

/** S. Each draw's ECI is exact, so few are needed. */
export const DRAWS = 16;
/** As a share of each variance. Replicates would make C singular. */
const JITTER = 1e-4;
/** In a field's units: about the rounding error of a covariance. */
const LEAST_JITTER = 1e-13;
/** The share of a variance that rounding cannot take away. */
const LEAST_SHARE = 1e-6;

/** What is drawn of one source. */
export interface Unknown {
  readonly source: Source;
  /** The posterior at the points. */
  readonly at: Posterior;
  /** A measurement that is awaited, whose variance the posterior has already given up; or else the true value. */
  readonly isAwaited: boolean;
}

/** [rows, S]. Each row has a mean of 0 and a variance of 1, and the second half of the draws mirrors the first. */
function standardDraws(rows: number, random: Random): number[] {
  return indexes(rows).flatMap(() => {
    const half = indexes(DRAWS / 2).map(() => random.normal());
    const size = Math.hypot(...half) / Math.sqrt(half.length);
    return [1, -1].flatMap((sign) => half.map((value) => (sign * value) / size));
  });
}

/** From a posterior to the shifts of a source's fields, [m S, q], and the variance that they explain, [m, 1]. */
function shiftsGraph(
  { source, at, isAwaited }: Unknown,
  random: Random,
): ((posterior: Posterior) => Tensor[]) | undefined {
  const covariancesAt = source.covarianceGraph(at);
  const [k, q] = [at.x.shape[0], source.process.outputs.length];
  const covariance = read(covariancesAt(at).cross);
  const noise = isAwaited ? source.nugget : 0;
  for (let i = 0; i < k * k; i += k + 1) covariance[i] += JITTER * covariance[i] + LEAST_JITTER + noise;
  const identity = constant(
    indexes(k * k).map((i) => Number(i % (k + 1) === 0)),
    [k, k],
  );
  const whitening = tf.transpose(solveTriangular(cholesky(constant(covariance, [k, k])), identity));
  // Only rounding makes C indefinite, and then there is nothing to draw.
  if (!read(whitening).every(Number.isFinite)) return undefined;
  const draws = tf.reshape(tf.transpose(constant(standardDraws(k * q, random), [k, q, DRAWS]), [0, 2, 1]), [
    k,
    -1,
  ]);
  return (posterior) => {
    const u = tf.matMul(covariancesAt(posterior).cross, whitening);
    const shifts = tf.reshape(tf.matMul(u, draws), [-1, q]);
    return isAwaited ? [shifts] : [shifts, tf.sum(tf.square(u), 1, true)];
  };
}

/** Each row S times: [m, w] to [m S, w]. */
function repeated(rows: Tensor): Tensor {
  return tf.reshape(tf.tile(rows, [1, DRAWS]), [-1, rows.shape[1]!]);
}

/** A graph from the posterior at m points to that at each point under each draw, in m S rows. */
export function drawsGraph(surrogate: Surrogate, unknowns: Unknown[]): (posterior: Posterior) => Posterior {
  const random = new Random(surrogate.points.length);
  const parts = unknowns.flatMap((unknown) => {
    const shiftsAt = shiftsGraph(unknown, random);
    const q = unknown.source.process.outputs.length;
    const effects = surrogate.predictors.map(({ outputs }) => {
      const loadings = outputs.map((output) => unknown.source.loadingsOn(output));
      if (!loadings.some(Boolean)) return undefined;
      const matrix = constant(
        indexes(q).flatMap((i) => loadings.map((row) => row?.[i] ?? 0)),
        [q, outputs.length],
      );
      return { matrix, squares: tf.sum(tf.square(matrix), 0, true) };
    });
    return shiftsAt ? [{ shiftsAt, effects }] : [];
  });
  const least = constant(LEAST_SHARE);
  const betas = surrogate.outputs.map((output) => {
    const { loadings } = predictorOf(surrogate, output);
    return loadings.length > 0 ? constant(loadings) : undefined;
  });
  return (posterior) => {
    const drawn = parts.map(({ shiftsAt }) => shiftsAt(posterior));
    const blocks = posterior.blocks.map((block, index): Block => {
      let [mean, explained] = [repeated(block.mean), undefined as Tensor | undefined];
      parts.forEach(({ effects: { [index]: effect } }, part) => {
        if (!effect) return;
        const [shifts, share] = drawn[part];
        mean = tf.add(mean, tf.matMul(shifts, effect.matrix));
        const own = share && tf.mul(share, effect.squares);
        if (own) explained = explained ? tf.add(explained, own) : own;
      });
      if (!explained) return { ...block, mean, sd: repeated(block.sd) };
      const variance = tf.square(block.sd);
      return {
        ...block,
        mean,
        sd: repeated(tf.sqrt(tf.maximum(tf.sub(variance, explained), tf.mul(variance, least)))),
      };
    });
    const links = posterior.links.map((link, column) => {
      if (!link) return undefined;
      const [output, beta] = [surrogate.outputs[column], betas[column]];
      const z = sideBySide({ blocks }, linkedTo(surrogate, output));
      if (!beta) return { ...z, rho: repeated(link.rho) };
      // ρ = β σ_z / σ_y, but with the given ρ, which a blur may have changed.
      const before = repeated(tf.div(tf.mul(link.rho, sideBySide(posterior, [output]).sd), link.sd));
      return { ...z, rho: tf.div(tf.mul(before, z.sd), sideBySide({ blocks }, [output]).sd) };
    });
    return { x: repeated(posterior.x), blocks, links };
  };
}

/** log of the mean over draws of exp(values): [m S, 1] to [m, 1]. */
export function logMeanOverDraws(values: Tensor): Tensor {
  const byPoint = tf.reshape(values, [-1, DRAWS]);
  const top = tf.max(byPoint, 1, true);
  return tf.add(top, tf.log(tf.mean(tf.exp(tf.sub(byPoint, top)), 1, true)));
}

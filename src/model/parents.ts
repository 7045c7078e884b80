/**
 * An output with parents is y = Σ β_j z_j + δ, with the z_j and δ independent. The posterior, fantasies,
 * leave-one-out errors, the noise and the reported correlation all follow from the two rules here.
 */
import { indexes } from '../support/vectors.js';
import { constant, read, scoped, tf, type Tensor } from '../tensor/index.js';
import { gather } from './gp/sample.js';

/** How far y moves when each z_j moves: Σ β_j Δz_j. */
export function inheritedShift(loadings: readonly number[], parentShifts: number[]): number {
  return loadings.reduceRight((sum, beta, j) => sum + beta * parentShifts[j], 0);
}

/** σ_y² = Σ β_j² σ_j² + σ_δ², and ρ_j = β_j σ_j / σ_y. The shapes are [J], [m, J] and [m, 1]. */
export function inheritedSpread(
  loadings: Tensor,
  parentSds: Tensor,
  ownSd: Tensor,
): Record<'sd' | 'rho', Tensor> {
  const inherited = tf.mul(parentSds, loadings);
  const squares = tf.square(inherited);
  const sd = tf.sqrt(tf.add(loadings.size > 1 ? tf.sum(squares, 1, true) : squares, tf.square(ownSd)));
  return { sd, rho: tf.div(inherited, sd) };
}

/** {@link inheritedSpread} for plain arrays, each with a value for every point. */
export function readSpread(
  loadings: readonly number[],
  parentSds: ArrayLike<number>[],
  ownSd: ArrayLike<number>,
): Record<'sd' | 'rho', Float64Array> {
  if (loadings.length === 0) return { sd: Float64Array.from(ownSd), rho: new Float64Array() };
  const points = indexes(ownSd.length);
  return scoped(() => {
    const { sd, rho } = inheritedSpread(
      constant(loadings),
      gather(parentSds, points),
      gather([ownSd], points),
    );
    return { sd: read(sd), rho: read(rho) };
  });
}

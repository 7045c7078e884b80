/**
 * Chooses a trend's terms by their evidence, from the matrix [F Y]ᵀ R⁻¹ [F Y] of all the candidates. It compares
 * thousands of trends, so it updates the restricted `profileLoss` in closed form, one pivot at a time.
 */
import { addMultiple } from '../../support/vectors.js';
import { RIDGE } from '../gp/likelihood.js';

/** A term with less than this share of itself left is a combination of those already taken. */
const LEAST_NEW_SHARE = 1e-9;

/** The terms that n runs can bear, the constant included. The rest judge the trend, and set the length-scales. */
export function mostTerms(n: number): number {
  return Math.max(1, Math.floor(Math.min(n - 3, 0.67 * n)));
}

export interface Candidates {
  /** [size, size]: the terms, and then the outputs. */
  readonly products: Float64Array;
  readonly size: number;
  /** The negative log prior of each term. The first is the constant's. */
  readonly penalties: number[];
  readonly n: number;
  /** How many of the n runs differ. A replicate would seem to confirm any trend. */
  readonly settings: number;
}

interface Choice {
  /** The column of the output. */
  readonly target: number;
  /** How many of the terms to choose among. */
  readonly count: number;
  /** How far, in nats, the loss may rise above its best before the path is given up. */
  readonly patience: number;
}

export interface Selection {
  /** Indexes of candidate terms, without the constant. */
  readonly terms: number[];
  /** The negative log evidence, without the part that depends on R alone. */
  readonly loss: number;
}

/**
 * The terms of the negative log evidence that `profileLoss` drops as constant, but that differ between trends of
 * p terms. They come from σ̂² = S / (n − p). The factors of 2π cancel against a N(0, 1) prior on each coefficient.
 */
export function evidenceOffset(n: number, p: number): number {
  return ((n - p) / 2) * (1 - Math.log(n - p));
}

/**
 * Forward selection, as a Cholesky factorisation that pivots on the term which explains the most.
 * An exact polynomial shows its worth only when its last term is in, so the path is followed to its
 * end and the best point on it is kept.
 */
export function selectTerms(
  { products, size, penalties, n, settings }: Candidates,
  { target, count, patience }: Choice,
): Selection {
  const left = new Float64Array(count);
  for (let j = 0; j < count; j++) left[j] = products[j * size + j];
  const cross = products.slice(target * size, target * size + count);
  const least = RIDGE * products[target * size + target];
  let residual = products[target * size + target];
  const columns: Float64Array[] = [];
  const [path, logPivots]: number[][] = [[], []];
  let best: Selection = { terms: [], loss: Infinity };
  for (let next = 0, penalty = 0; next >= 0;) {
    const pivot = Math.sqrt(left[next]);
    const explained = cross[next] / pivot;
    const column = products.slice(next * size, next * size + count);
    for (const earlier of columns) addMultiple(column, earlier, -earlier[next]);
    for (let j = 0; j < count; j++) {
      column[j] /= pivot;
      left[j] -= column[j] ** 2;
      cross[j] -= column[j] * explained;
    }
    columns.push(column);
    path.push(next);
    logPivots.push(Math.log(pivot));
    residual -= explained ** 2;
    penalty += penalties[next];

    const p = path.length;
    const fitLoss =
      ((n - p) / 2) * Math.log(Math.max(residual, 0) + least) + logPivots.reduce((a, b) => a + b);
    const loss = fitLoss + evidenceOffset(n, p) + penalty;
    if (loss < best.loss) best = { terms: path.slice(1), loss };
    if (p + 1 > mostTerms(settings) || residual < least || loss > best.loss + patience) break;

    next = -1;
    for (let j = 1, most = 0; j < count; j++) {
      const gain = left[j] > LEAST_NEW_SHARE * products[j * size + j] ? cross[j] ** 2 / left[j] : 0;
      if (gain > most) [next, most] = [j, gain];
    }
  }
  return best;
}

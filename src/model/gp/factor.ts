/**
 * The Cholesky factor of R, extended by rows where its leading block is known. k more runs then cost n² k, not n³:
 *
 *   L = [ L₁₁  0 ; Bᵀ  chol(R₂₂ − BᵀB) ],   B = L₁₁⁻¹ R₁₂
 */
import {
  cholesky,
  constant,
  correlation,
  read,
  scoped,
  selfCorrelation,
  solveTriangular,
  tf,
  type KernelName,
} from '../../tensor/index.js';

/** What R is made of. */
export interface Correlations {
  /** [n, D]: the runs, divided by the length-scales. */
  readonly scaledRuns: Float64Array;
  /** [n]: what is added to the diagonal. */
  readonly nuggets: Float64Array;
  readonly kernel: KernelName;
}

/** Gives L, as [n, n]. */
export type Factorise = (R: Correlations) => Float64Array;

/** The factor of the first `known` runs, as the corner of a square matrix. */
export interface LeadingFactor {
  readonly factor: Float64Array;
  readonly known: number;
}

function rowsOf({ scaledRuns, nuggets }: Correlations, from: number, to: number): [tf.Tensor, tf.Tensor] {
  const width = scaledRuns.length / nuggets.length;
  const runs = constant(scaledRuns.subarray(from * width, to * width), [to - from, width]);
  return [runs, constant(nuggets.subarray(from, to))];
}

/** Of the first `count` runs. */
export function wholeFactor(R: Correlations, count = R.nuggets.length): Float64Array {
  return scoped(() => read(tf.tidy(() => cholesky(selfCorrelation(...rowsOf(R, 0, count), R.kernel)))));
}

export function extendedFactor(R: Correlations, { factor: leading, known }: LeadingFactor): Float64Array {
  const [n, stride] = [R.nuggets.length, Math.sqrt(leading.length)];
  const [factor, k] = [new Float64Array(n * n), n - known];
  for (let i = 0; i < known; i++) factor.set(leading.subarray(i * stride, i * stride + i + 1), i * n);
  // Ones on the rest of the diagonal let the whole matrix solve for B, with no copy of its corner.
  for (let i = known; i < n; i++) factor[i * n + i] = 1;
  const rows = scoped(() => {
    const [[all], [added, nuggets]] = [rowsOf(R, 0, n), rowsOf(R, known, n)];
    const solved = solveTriangular(constant(factor, [n, n]), correlation(all, added, R.kernel));
    const B = tf.slice(solved, [0, 0], [known, k]);
    const corner = cholesky(tf.sub(selfCorrelation(added, nuggets, R.kernel), tf.matMul(B, B, true)));
    return read(tf.concat([tf.transpose(B), corner], 1));
  });
  factor.set(rows, known * n);
  return factor;
}

/** Below this, a factorisation is a small part of a step. */
const LEAST_RUNS_TO_KEEP = 400;
const BLOCK = 32;

/** By output. They last as long as their study's problem, and share their arrays with its last model. */
const KEPT = new WeakMap<object, (Correlations & LeadingFactor)[]>();

/**
 * Extends the factor from the last step of a study. Rounding depends on where an extension starts, and a resumed
 * study must give the trials of an unbroken one. So it starts at a whole block, whether or not that was kept.
 */
export function keptFactor(problem: object, column: number): Factorise {
  return (R) => {
    const n = R.nuggets.length;
    if (n < LEAST_RUNS_TO_KEEP) return wholeFactor(R);
    const kept = KEPT.get(problem) ?? [];
    const [last, known] = [
      kept[column] as (typeof kept)[number] | undefined,
      BLOCK * Math.floor((n - 1) / BLOCK),
    ];
    const startsAlike = (a: Float64Array, b: Float64Array): boolean =>
      a.subarray(0, (known * a.length) / n).every((value, i) => value === b[i]);
    const isKept =
      last?.known === known &&
      last.kernel === R.kernel &&
      startsAlike(R.scaledRuns, last.scaledRuns) &&
      startsAlike(R.nuggets, last.nuggets);
    const factor = extendedFactor(R, isKept ? last : { factor: wholeFactor(R, known), known });
    kept[column] = { ...R, factor, known };
    KEPT.set(problem, kept);
    return factor;
  };
}

import { constant, read, scoped, solveTriangular, tf } from '../../tensor/index.js';
import { sigmaOf, type Process } from './process.js';

/** A run's latent value minus its prediction from the other runs, and that error's variance. By run. */
export type Errors = Readonly<Record<'error' | 'variance', Float64Array>>;

/** Columns of L⁻¹ taken at a time, so that thousands of runs need no second n × n matrix. */
const BLOCK = 256;

/** The diagonal of R⁻¹. */
function inverseDiagonal({ factor, rows }: Process): Float64Array {
  const n = rows.length;
  const lower = constant(factor, [n, n]);
  const result = new Float64Array(n);
  for (let start = 0; start < n; start += BLOCK) {
    const width = Math.min(BLOCK, n - start);
    const units = new Float64Array((n - start) * width);
    for (let column = 0; column < width; column++) units[column * width + column] = 1;
    tf.tidy(() => {
      // L⁻¹ is triangular too, so these columns are zero above row `start`.
      const block = solveTriangular(tf.slice(lower, [start, start]), constant(units, [n - start, width]));
      result.set(read(tf.sum(tf.square(block), 0)), start);
    });
  }
  return result;
}

/**
 * Dubrule's (1983) identities, with the trend estimated afresh for each run left out. For
 * P = R⁻¹ − R⁻¹F (FᵀR⁻¹F)⁻¹ FᵀR⁻¹, the error is (P y)_i / P_ii and its variance σ̂² / P_ii.
 */
export function processErrors(process: Process, runs: number): Errors[] {
  const { rows, outputs } = process;
  const [n, q] = [rows.length, outputs.length];
  const width = process.weights.length / n;
  const precision = scoped(() => inverseDiagonal(process));
  const solved = scoped(() =>
    read(solveTriangular(constant(process.factor, [n, n]), constant(process.weights, [n, width]), true)),
  );
  for (let i = 0; i < n; i++) {
    const least = 1e-12 * precision[i];
    for (let term = q; term < width; term++) precision[i] -= solved[i * width + term] ** 2;
    precision[i] = Math.max(precision[i], least);
  }
  return outputs.map((_, position) => {
    const errors = { error: new Float64Array(runs), variance: new Float64Array(runs) };
    rows.forEach((row, i) => {
      errors.error[row] = solved[i * width + position] / precision[i];
      errors.variance[row] = sigmaOf(process, position) ** 2 / precision[i];
    });
    return errors;
  });
}

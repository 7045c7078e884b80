/** Textbook formulas on nested arrays, which share nothing with the kernels. */
import type { KernelName } from '../../../src/tensor/index.js';
import type { Plain } from './tools.js';

export type Matrix = number[][];

export const toMatrix = ({ shape: [rows, columns], values }: Plain): Matrix =>
  Array.from({ length: rows }, (_, i) => values.slice(i * columns, (i + 1) * columns));
export const fromMatrix = (matrix: Matrix): Plain => ({
  shape: [matrix.length, matrix[0].length],
  values: matrix.flat(),
});

export const dot = (a: number[], b: number[]): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
export const transpose = (a: Matrix): Matrix => a[0].map((_, j) => a.map((row) => row[j]));

export function multiply(a: Matrix, b: Matrix): Matrix {
  const columns = transpose(b);
  return a.map((row) => columns.map((column) => dot(row, column)));
}

const FORMULAS: Record<KernelName, (r: number) => number> = {
  matern52: (r) => (1 + Math.sqrt(5) * r + (5 * r * r) / 3) * Math.exp(-Math.sqrt(5) * r),
  matern32: (r) => (1 + Math.sqrt(3) * r) * Math.exp(-Math.sqrt(3) * r),
  gaussian: (r) => Math.exp((-r * r) / 2),
};

export const KERNELS = Object.keys(FORMULAS) as KernelName[];

export function correlations(a: Matrix, b: Matrix, kernel: KernelName): Matrix {
  return a.map((p) => b.map((q) => FORMULAS[kernel](Math.hypot(...p.map((value, i) => value - q[i])))));
}

export const addDiagonal = (a: Matrix, value: number): Matrix =>
  a.map((row, i) => row.with(i, row[i] + value));

/** a⁻¹ b and log det a, by Gauss and Jordan's elimination. `a` needs no pivoting. */
export function eliminate(a: Matrix, b: Matrix): { solution: Matrix; logDet: number } {
  const rows = a.map((row, i) => [...row, ...b[i]]);
  let logDet = 0;
  rows.forEach((pivotRow, i) => {
    const pivot = pivotRow[i];
    logDet += Math.log(pivot);
    for (let j = i; j < pivotRow.length; j++) pivotRow[j] /= pivot;
    for (const row of rows) {
      const factor = row === pivotRow ? 0 : row[i];
      for (let j = i; j < row.length; j++) row[j] -= factor * pivotRow[j];
    }
  });
  return { solution: rows.map((row) => row.slice(a.length)), logDet };
}

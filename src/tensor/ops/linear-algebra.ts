import { registerGradient, runOp } from '../engine/dispatch.js';
import type { Tensor } from '../tf.js';
import { constant } from '../engine/values.js';
import { add, copy, mul, product, transposed } from './bare.js';
import { checkShape } from './shapes.js';

/** `{ a }` → [n, n] */
export const Cholesky = 'CorboCholesky';
/** `{ lower, b }, { transpose }` → [n, k] */
export const SolveTriangular = 'CorboSolveTriangular';
/** `{ a }` → [n] */
export const Diagonal = 'CorboDiagonal';

/** An n × n matrix with one value below its diagonal, another on it, and zeros above. */
function triangle(n: number, below: number, onDiagonal: number): Tensor {
  const values = new Float64Array(n * n);
  for (let row = 0; row < n; row++) {
    values.fill(below, row * n, row * n + row);
    values[row * n + row] = onDiagonal;
  }
  return constant(values, [n, n]);
}

/**
 * The lower triangular L with L Lᵀ = a, which is taken to be symmetric.
 * When `a` is not positive definite, every entry is NaN.
 */
export function cholesky(a: Tensor): Tensor {
  checkShape('cholesky', 'a', a, a.shape[0], a.shape[0]);
  return runOp(Cholesky, { a });
}

// da is the symmetric part of L⁻ᵀ P L⁻¹, where P is the lower triangle of Lᵀ dL with its diagonal halved.
registerGradient({
  kernelName: Cholesky,
  outputsToSave: [true],
  gradFunc: (dy: Tensor, [lower]) => ({
    a: () => {
      const halfP = mul(product(lower, dy, true, false), triangle(lower.shape[0], 0.5, 0.25));
      const half = solveTriangular(lower, transposed(solveTriangular(lower, halfP, true)), true);
      return add(half, transposed(half));
    },
  }),
});

/** L⁻¹ b, or L⁻ᵀ b, for `b` of shape [n, k]. What lies above the diagonal of `lower` is not read. */
export function solveTriangular(lower: Tensor, b: Tensor, transpose = false): Tensor {
  checkShape('solveTriangular', 'lower', lower, lower.shape[0], lower.shape[0]);
  checkShape('solveTriangular', 'b', b, lower.shape[0], undefined);
  return runOp(SolveTriangular, { lower, b }, { transpose });
}

registerGradient({
  kernelName: SolveTriangular,
  inputsToSave: ['lower'],
  outputsToSave: [true],
  gradFunc: (dy: Tensor, [lower, solution], { transpose }: { transpose: boolean }) => {
    const db = solveTriangular(lower, dy, !transpose);
    const [left, right] = transpose ? [solution, db] : [db, solution];
    return {
      lower: () => mul(product(left, right, false, true), triangle(lower.shape[0], -1, -1)),
      b: () => copy(db),
    };
  },
});

/** The diagonal [n] of a square matrix. */
export function diagonal(a: Tensor): Tensor {
  checkShape('diagonal', 'a', a, a.shape[0], a.shape[0]);
  return runOp(Diagonal, { a });
}

registerGradient({
  kernelName: Diagonal,
  gradFunc: (dy: Tensor) => ({ a: () => mul(triangle(dy.size, 0, 1), dy) }),
});

import { messageOf } from '../../../support/errors.js';
import { GaussianForms, GaussianFormsGrad } from '../../ops/gaussian-forms.js';
import { Cholesky, Diagonal, SolveTriangular } from '../../ops/linear-algebra.js';
import { tf } from '../../tf.js';
import { boolAttribute } from '../device.js';
import { fill, op, type Value } from '../value.js';
import { kernel, type Kernels } from './kernel.js';

/**
 * The factor, and the logarithm of its determinant, which is NaN on failure. Current kernels fill the lower
 * triangle with NaN, on the CPU and on the GPU, and older ones throw. Nothing is read back to find out.
 */
function factorise(a: Value): [Value, Value] {
  let lower: Value;
  try {
    lower = a.map('Cholesky');
  } catch (error) {
    if (!messageOf(error).includes('Cholesky decomposition was not successful')) throw error;
    lower = fill(a.shape, NaN);
  }
  return [lower, lower.map('MatrixDiagPart').map('Log').sum(0)];
}

export function solveTriangular(lower: Value, b: Value, transpose = false): Value {
  return op('MatrixTriangularSolve', [lower, b], [boolAttribute('adjoint', transpose)]);
}

export const linearAlgebraKernels: Kernels = {
  [tf.BatchMatMul]: kernel(({ a, b }, { transposeA, transposeB }: tf.BatchMatMulAttrs) =>
    op('BatchMatMulV2', [a, b], [boolAttribute('adj_x', transposeA), boolAttribute('adj_y', transposeB)]),
  ),
  [Cholesky]: kernel(({ a }) => {
    const [lower, logDet] = factorise(a);
    return logDet.map('IsFinite').choose(lower, NaN);
  }),
  [SolveTriangular]: kernel(({ lower, b }, { transpose }: { transpose: boolean }) =>
    solveTriangular(lower, b, transpose),
  ),
  [Diagonal]: kernel(({ a }) => a.map('MatrixDiagPart')),

  [GaussianForms]: kernel(({ r, b }) => {
    const [factor, logDet] = factorise(r);
    const solved = solveTriangular(factor, b);
    return [logDet.mul(2), solved.matMul(solved, true), factor, solved];
  }),
  [GaussianFormsGrad]: kernel(({ factor, solved, dLogDet, dForms }) => {
    const [n] = factor.shape;
    const inverse = solveTriangular(factor, op('MatrixSetDiag', [fill([n, n], 0), fill([n], 1)]));
    const a = solveTriangular(factor, solved, true);
    const dB = a.matMul(dForms.add(dForms.transpose()));
    return [
      inverse
        .matMul(inverse, true)
        .mul(dLogDet)
        .sub(dB.mul(0.5).matMul(a, false, true)),
      dB,
    ];
  }),
};

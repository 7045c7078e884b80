import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  cholesky,
  diagonal,
  gaussianForms,
  solveTriangular,
  tf,
  type Tensor,
} from '../../../src/tensor/index.js';
import { addDiagonal, correlations, eliminate, fromMatrix, multiply, toMatrix, transpose } from './dense.js';
import { evaluate, expectClose, expectGradients, uniform, type GetBackend, type Plain } from './tools.js';

/** On each side of every register tile, panel and chunk. */
const ORDERS = [1, 2, 5, 8, 15, 16, 17, 39, 64, 67, 131];

function positiveDefinite(n: number): Plain {
  const points = toMatrix(uniform([n, 3], n));
  return fromMatrix(addDiagonal(correlations(points, points, 'matern32'), 0.5));
}

const symmetric = (a: Tensor): Tensor => tf.mul(tf.add(a, tf.transpose(a)), 0.5);

function joinedForms(r: Tensor, b: Tensor): Tensor {
  return tf.concat(gaussianForms(r, b).map((part) => tf.reshape(part, [-1])));
}

export function checkLinearAlgebra(backend: GetBackend): void {
  describe('matMul', () => {
    const expectProduct = (m: number, k: number, n: number, flipA: boolean, flipB: boolean): void => {
      const [a, b] = [toMatrix(uniform([m, k], 1)), toMatrix(uniform([k, n], 2))];
      const inputs = [flipA ? transpose(a) : a, flipB ? transpose(b) : b].map(fromMatrix);
      const product = evaluate(backend, (x, y) => tf.matMul(x, y, flipA, flipB), ...inputs);
      expect(product.shape).toEqual([m, n]);
      expectClose(product.values, multiply(a, b).flat(), 1e-13);
    };

    it('equals the textbook product for any sizes and transposes', () => {
      const side = fc.integer({ min: 1, max: 40 });
      fc.assert(fc.property(side, side, side, fc.boolean(), fc.boolean(), expectProduct), {
        seed: 1,
        numRuns: 60,
      });
      expectProduct(259, 270, 19, false, true);
      expectProduct(300, 3, 2, true, false);
    });

    it('broadcasts batches', () => {
      const [a, b] = [uniform([2, 1, 3, 4], 1), uniform([3, 4, 2], 2)];
      const part = ({ values }: Plain, index: number, shape: number[]): number[][] =>
        toMatrix({ shape, values: values.slice(index * shape[0] * shape[1]) });
      const expected = [0, 1].flatMap((i) =>
        [0, 1, 2].map((j) => multiply(part(a, i, [3, 4]), part(b, j, [4, 2]))),
      );
      expectClose(evaluate(backend, tf.matMul, a, b).values, expected.flat(2), 1e-15);
      expectGradients(backend, (x, y) => tf.matMul(x, y), [a, b]);
    });

    it.each([
      [false, false],
      [false, true],
      [true, false],
      [true, true],
    ])('has its gradients with transposes %s, %s', (flipA, flipB) => {
      const inputs = [uniform(flipA ? [4, 3] : [3, 4], 1), uniform(flipB ? [5, 4] : [4, 5], 2)];
      expectGradients(backend, (a, b) => tf.matMul(a, b, flipA, flipB), inputs);
    });

    it('is zero over no terms', () => {
      expect(evaluate(backend, tf.matMul, uniform([2, 0], 1), uniform([0, 1], 2)).values).toEqual([0, 0]);
    });
  });

  describe.each(ORDERS)('at order %i', (n) => {
    it('cholesky gives the lower triangle whose square is the matrix', () => {
      const a = positiveDefinite(n);
      const lower = toMatrix(evaluate(backend, cholesky, a));
      expect(lower.every((row, i) => row[i] > 0 && row.slice(i + 1).every((value) => value === 0))).toBe(
        true,
      );
      expectClose(multiply(lower, transpose(lower)).flat(), a.values, 1e-14);
    });

    it('solveTriangular undoes a product with the triangle, and ignores what is above it', () => {
      const a = positiveDefinite(n);
      const lower = toMatrix(a).map((row, i) => row.fill(0, i + 1));
      for (const [k, flip] of [
        [1, false],
        [19, false],
        [3, true],
        [33, true],
      ] as const) {
        const b = uniform([n, k], k);
        const solution = toMatrix(evaluate(backend, (l, y) => solveTriangular(l, y, flip), a, b));
        expectClose(multiply(flip ? transpose(lower) : lower, solution).flat(), b.values, 1e-13);
      }
    });

    it('gaussianForms agrees with elimination, and has its gradients', () => {
      const [r, b] = [positiveDefinite(n), uniform([n, 3], 1)];
      const { solution, logDet } = eliminate(toMatrix(r), toMatrix(b));
      const expected = [logDet, ...multiply(transpose(toMatrix(b)), solution).flat()];
      expectClose(evaluate(backend, joinedForms, r, b).values, expected, 1e-12);
      expectGradients(backend, (x, y) => joinedForms(symmetric(x), y), [r, b], {
        step: 5e-5,
        tolerance: 1e-8,
      });
    });
  });

  it('at an order past the cache, the gradient of log det R is the inverse of R', () => {
    const n = 421;
    const identity = evaluate(
      backend,
      (r) => tf.matMul(r, tf.grad((x) => gaussianForms(x, tf.ones([n, 1]))[0])(r)),
      positiveDefinite(n),
    );
    expectClose(
      identity.values,
      identity.values.map((_, i) => Number(i % (n + 1) === 0)),
      1e-12,
    );
  });

  it('cholesky, solveTriangular and diagonal have their gradients', () => {
    const [a, b] = [positiveDefinite(7), uniform([7, 2], 1)];
    expectGradients(backend, (x) => cholesky(symmetric(x)), [a]);
    expectGradients(backend, (l, y) => solveTriangular(l, y), [a, b]);
    expectGradients(backend, (l, y) => solveTriangular(l, y, true), [a, b]);
    expectGradients(backend, diagonal, [a]);
    expect(evaluate(backend, diagonal, { shape: [2, 2], values: [0.1, 2, 3, 0.4] }).values).toEqual([
      0.1, 0.4,
    ]);
  });

  it('gaussianForms has its gradients when only one result is used', () => {
    const [r, b] = [positiveDefinite(6), uniform([6, 2], 1)];
    for (const which of [0, 1])
      expectGradients(backend, (x, y) => gaussianForms(symmetric(x), y)[which], [r, b]);
  });

  it.each([0, 20, 38])(
    'a matrix that stops being positive definite in row %i gives NaN everywhere',
    (row) => {
      for (const pivot of [-1, NaN]) {
        const a = positiveDefinite(39);
        a.values[row * 40] = pivot;
        expect(evaluate(backend, cholesky, a).values.every(Number.isNaN)).toBe(true);
        expect(evaluate(backend, joinedForms, a, uniform([39, 2], 1)).values.every(Number.isNaN)).toBe(true);
      }
    },
  );

  it('shapes that do not fit are refused', () => {
    const [square, tall] = [uniform([3, 3], 1), uniform([4, 3], 2)];
    expect(() => evaluate(backend, cholesky, tall)).toThrow('cholesky');
    expect(() => evaluate(backend, (l, b) => solveTriangular(l, b), square, tall)).toThrow('solveTriangular');
    expect(() => evaluate(backend, joinedForms, square, tall)).toThrow('gaussianForms');
    expect(() => evaluate(backend, tf.matMul, square, tall)).toThrow();
  });
}

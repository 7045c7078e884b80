import { describe, expect, it } from 'vitest';
import {
  cholesky,
  constant,
  correlation,
  gaussianForms,
  krige,
  selfCorrelation,
  tf,
  type KernelName,
  type Tensor,
} from '../../../src/tensor/index.js';
import {
  addDiagonal,
  correlations,
  dot,
  eliminate,
  KERNELS,
  multiply,
  toMatrix,
  transpose,
} from './dense.js';
import {
  evaluate,
  expectClose,
  expectGradients,
  toPlain,
  toTensor,
  uniform,
  type GetBackend,
  type Plain,
} from './tools.js';

const INVERSE_SCALES = [1.3, 0.7, 2.1];
const SCALE = 1.7;
const OUTPUTS = 2;

/** The mean and, in a last column, the standard deviation of a process with two outputs and three coefficients. */
function posterior(n: number, kernel: KernelName, nugget = 0.1): (x: Tensor, trend: Tensor) => Tensor {
  return (x, trend) => {
    const runs = toTensor(uniform([n, 3], 1));
    const factor = cholesky(selfCorrelation(runs, constant(nugget), kernel));
    const weights = toTensor(uniform([n, 5], 2));
    const process = { inverseScales: constant(INVERSE_SCALES), runs, factor, weights, kernel };
    return tf.concat(krige(x, trend, { ...process, outputs: OUTPUTS, scale: SCALE }), 1);
  };
}

export function checkProcess(backend: GetBackend): void {
  describe.each(KERNELS)('with the correlation %s', (kernel) => {
    it('correlation follows its formula', () => {
      for (const [m, n, d] of [
        [1, 1, 1],
        [7, 21, 3],
        [35, 6, 11],
      ]) {
        const [a, b] = [uniform([m, d], 1), uniform([n, d], 2)];
        const result = evaluate(backend, (x, y) => correlation(x, y, kernel), a, b);
        expect(result.shape).toEqual([m, n]);
        expectClose(result.values, correlations(toMatrix(a), toMatrix(b), kernel).flat(), 1e-15);
      }
    });

    it('correlation keeps its relative accuracy far out, then vanishes, and passes NaN on', () => {
      const at = (values: number[]): number[] =>
        evaluate(backend, (a) => correlation(a, constant([0], [1, 1]), kernel), {
          shape: [values.length, 1],
          values,
        }).values;
      const distances = uniform([200, 1], 3, 0, 20);
      const expected = correlations(toMatrix(distances), [[0]], kernel).flat();
      expectClose(
        at(distances.values).map((value, i) => value / expected[i]),
        expected.map(() => 1),
        3e-14,
      );
      expect(at([0, 1e4, 1e100, NaN])).toEqual([1, 0, 0, NaN]);
    });

    it('the gradient of correlation is exact between points 1e-9 apart, and zero between equal ones', () => {
      const curvature = { matern52: 5 / 3, matern32: 3, gaussian: 1 }[kernel];
      const near = 100 + 1e-9;
      const slope = tf.grad((a) => correlation(a, constant([100], [1, 1]), kernel));
      const { values } = evaluate(backend, (a) => slope(a), { shape: [2, 1], values: [near, 100] });
      expectClose([values[0] / (100 - near), values[1]], [curvature, 0], 1e-8);
    });

    it('correlation and selfCorrelation have their gradients', () => {
      expectGradients(backend, (a, b) => correlation(a, b, kernel), [
        uniform([19, 3], 1),
        uniform([6, 3], 2),
      ]);
      for (const shape of [[], [1], [21]]) {
        expectGradients(backend, (x, nugget) => selfCorrelation(x, nugget, kernel), [
          uniform([21, 3], 1),
          uniform(shape, 2),
        ]);
      }
    });

    it('selfCorrelation is correlation with itself, plus a diagonal', () => {
      for (const n of [1, 9, 37]) {
        const [x, added] = [uniform([n, 4], 1), uniform([n], 2)];
        const plain = correlations(toMatrix(x), toMatrix(x), kernel);
        const self = (diagonal: Plain): number[] =>
          evaluate(backend, (a, b) => selfCorrelation(a, b, kernel), x, diagonal).values;
        expectClose(self({ shape: [], values: [0.1] }), addDiagonal(plain, 0.1).flat(), 1e-15);
        expectClose(
          self(added),
          plain.flatMap((row, i) => row.with(i, 1 + added.values[i])),
          1e-15,
        );
      }
    });

    it('a likelihood has its gradients in the scales and the nugget', () => {
      const likelihood = (scales: Tensor, nugget: Tensor): Tensor => {
        const r = selfCorrelation(tf.div(toTensor(uniform([43, 3], 1)), scales), nugget, kernel);
        const [logDet, forms] = gaussianForms(r, toTensor(uniform([43, 2], 2)));
        return tf.add(logDet, forms);
      };
      expectGradients(backend, likelihood, [uniform([3], 3, 0.5, 1), uniform([], 4, 0.2, 0.3)]);
    });

    it.each([
      [1, 1],
      [5, 9],
      [37, 70],
    ])('krige at %i points from %i runs follows its formula, and has its gradients', (m, n) => {
      const runs = uniform([n, 3], 1);
      const factor = toMatrix(
        evaluate(backend, (r) => cholesky(selfCorrelation(r, constant(0.1), kernel)), runs),
      );
      const x = uniform([m, 3], 3);
      const scaled = toMatrix(x).map((row) => row.map((value, i) => value * INVERSE_SCALES[i]));
      const v = transpose(eliminate(factor, correlations(toMatrix(runs), scaled, kernel)).solution);
      for (const trend of [uniform([m, 5], 4), uniform([1, 5], 5)]) {
        const expected = multiply(v, toMatrix(uniform([n, 5], 2))).flatMap((row, i) => {
          const t = row.map((value, j) => value + trend.values[(5 * i + j) % trend.values.length]);
          const rest = t.slice(OUTPUTS);
          return [...t.slice(0, OUTPUTS), SCALE * Math.sqrt(1 - dot(v[i], v[i]) + dot(rest, rest))];
        });
        expectClose(evaluate(backend, posterior(n, kernel), x, trend).values, expected, 1e-13);
        expectGradients(backend, posterior(n, kernel), [x, trend], { step: 5e-5 });
      }
    });
  });

  it('krige floors the variance, and gives it no gradient there', () => {
    const [sd, slope] = backend().run(() => {
      const one = constant([1], [1, 1]);
      const process = {
        inverseScales: constant([1]),
        runs: one,
        factor: constant([0.5], [1, 1]),
        weights: one,
      };
      const sdAt = (x: Tensor): Tensor =>
        krige(x, one, { ...process, outputs: 1, scale: 2, kernel: 'matern52' })[1];
      const { value, grad } = tf.valueAndGrad(sdAt)(constant([1.1], [1, 1]));
      return [toPlain(value).values[0], toPlain(grad).values[0]];
    });
    expect(sd / 2e-9).toBeCloseTo(1, 14);
    expect(Math.abs(slope)).toBe(0);
  });

  it('krige refuses a trend of the wrong shape', () => {
    expect(() => evaluate(backend, posterior(4, 'gaussian'), uniform([3, 3], 1), uniform([2, 5], 2))).toThrow(
      'trend',
    );
  });
}

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../../../src/node/paths.js';
import {
  constant,
  logConstrainedImprovement,
  logExpectedImprovement,
  logNormalCdf,
  logOrthant,
  normalHazard,
  read,
  tf,
  type Float64Backend,
  type Tensor,
} from '../../../src/tensor/index.js';
import { expectGradients, uniform } from './tools.js';

type Op = (...inputs: Tensor[]) => Tensor;
type Column = ArrayLike<number>;

function columnsOf(file: string): Record<string, number[]> {
  const text = readFileSync(packagePath('test', 'fixtures', file), 'utf8');
  const [header, ...rows] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return Object.fromEntries(header.map((name, j) => [name, rows.map((row) => Number(row[j]))]));
}

/** Each error is relative to the expected value, or to `floor` where that is larger. */
function expectClose(actual: Column, expected: Column, tolerance: number | number[], floor = 1): void {
  expect(actual.length).toBe(expected.length);
  const misses = Array.from(expected, (wanted, row) => ({ row, wanted, got: actual[row] })).filter(
    ({ row, wanted, got }) => {
      const allowed = typeof tolerance === 'number' ? tolerance : tolerance[row];
      return !(Math.abs(got - wanted) <= allowed * Math.max(floor, Math.abs(wanted)));
    },
  );
  expect(misses.slice(0, 5)).toEqual([]);
}

/** Under this, numbers lose digits to underflow. */
const TINY = 1e-280;

export function checkNormalOps(backend: () => Float64Backend): void {
  /** The op's values, then its gradient in each input, through a weight that the chain rule must carry. */
  function evaluate(op: Op, ...columns: Column[]): Float64Array[] {
    return backend().run(() => {
      const inputs = columns.map((column) => constant(column));
      const gradients = tf.grads((...given) => tf.mul(tf.sum(op(...given)), -4))(inputs);
      return [read(op(...inputs)), ...gradients.map((gradient) => read(gradient).map((value) => value / -4))];
    });
  }

  function forRandomPoints(check: (a: number[], b: number[], rho: number[]) => void): void {
    const within = (size: number): fc.Arbitrary<number> =>
      fc.integer({ min: -1e6, max: 1e6 }).map((step) => (size * step) / 1e6);
    const limit = fc.oneof(within(3), within(40));
    const points = fc.array(fc.tuple(limit, limit, within(0.999)), { minLength: 100, maxLength: 101 });
    fc.assert(
      fc.property(points, (rows) =>
        check(
          rows.map((row) => row[0]),
          rows.map((row) => row[1]),
          rows.map((row) => row[2]),
        ),
      ),
      { seed: 1, numRuns: 10, endOnFailure: true },
    );
  }

  describe('functions of one normal', () => {
    it.each([
      ['log_cdf', logNormalCdf],
      ['hazard', normalHazard],
      ['log_ei', logExpectedImprovement],
    ])('%s and its slope match mpmath in both tails', (name, op) => {
      const table = columnsOf('normal.csv');
      const [value, slope] = evaluate(op, table.x);
      expectClose(value, table[name], 1e-12, TINY);
      expectClose(slope, table[`d_${name}`], 1e-12, TINY);
      expectGradients(backend, op, [uniform([7], 1, -4, 4)]);
    });

    it('reach their limits at infinity, and pass NaN on', () => {
      const at = (op: Op): number[] =>
        Array.from(evaluate(op, [-Infinity, Infinity, NaN])[0], (value) => value + 0);
      expect(at(logNormalCdf)).toEqual([-Infinity, 0, NaN]);
      expect(at(normalHazard)).toEqual([0, Infinity, NaN]);
      expect(at(logExpectedImprovement)).toEqual([-Infinity, Infinity, NaN]);
    });

    it('refuse a second derivative by name', () => {
      const slope = tf.grad((x) => tf.sum(logNormalCdf(x)));
      expect(() => backend().run(() => tf.grad((x) => tf.sum(slope(x)))(constant([1])))).toThrow(
        /NormalGrad/,
      );
    });
  });

  describe('log ECI and log P', () => {
    it('match the reference table, with the gradients of log ECI', () => {
      const table = columnsOf('log-eci.csv');
      const found = evaluate(logConstrainedImprovement, table.a, table.b, table.rho);
      ['log_eci', 'd_a', 'd_b', 'd_rho'].forEach((name, i) => expectClose(found[i], table[name], 1e-11));
      expectClose(evaluate(logOrthant, table.a, table.b, table.rho)[0], table.log_orthant, 1e-11);
    });

    it.each([
      ['log_eci', '', logConstrainedImprovement],
      ['log_orthant', 'orthant_', logOrthant],
    ])('%s and its gradients match mpmath at awkward points, out to 1e9', (name, prefix, op) => {
      const { a, b, rho, ...table } = columnsOf('log-eci-awkward.csv');
      const [value, ...slopes] = evaluate(op, a, b, rho);
      expectClose(value, table[name], 1e-11);
      // Far out, the last bit of a or b moves a slope by more than 1e-10 of itself.
      const tolerances = a.map((_, i) => 1e-10 + 1e-15 * Math.hypot(a[i], b[i]));
      ['d_a', 'd_b', 'd_rho'].forEach((slope, i) =>
        expectClose(slopes[i], table[prefix + slope], tolerances, TINY),
      );
    });

    it('add up to the unconstrained values over both sides of the limit', () => {
      forRandomPoints((a, b, rho) => {
        const other = [b, rho].map((column) => column.map((value) => -value));
        for (const [part, whole] of [
          [logConstrainedImprovement, logExpectedImprovement],
          [logOrthant, logNormalCdf],
        ] as Op[][]) {
          const [above] = evaluate(part, a, b, rho);
          const [below] = evaluate(part, a, ...other);
          const sum = above.map(
            (x, i) => Math.max(x, below[i]) + Math.log1p(Math.exp(-Math.abs(x - below[i]))),
          );
          expectClose(sum, evaluate(whole, a)[0], 1e-11);
        }
      });
    });

    it('log P does not change when the two outputs change places', () => {
      forRandomPoints((a, b, rho) => {
        const swapped = evaluate(
          logOrthant,
          b.map((x) => -x),
          a.map((x) => -x),
          rho,
        );
        expectClose(swapped[0], evaluate(logOrthant, a, b, rho)[0], 1e-11);
      });
    });

    it('log ECI is log EI plus log P(feasible) when the outputs are independent', () => {
      forRandomPoints((a, b) => {
        const [feasible] = evaluate(
          logNormalCdf,
          b.map((x) => -x),
        );
        const expected = evaluate(logExpectedImprovement, a)[0].map((value, i) => value + feasible[i]);
        expectClose(
          evaluate(
            logConstrainedImprovement,
            a,
            b,
            a.map(() => 0),
          )[0],
          expected,
          1e-13,
        );
      });
    });

    it('stay finite, rising in a and falling in b and ρ, at any size and at |ρ| = 1', () => {
      const limits = [0, 1e-300, 1e-7, 1, 38.5, 1e4, 1e9, 1e40, Infinity].flatMap((size) => [size, -size]);
      const points = limits.flatMap((a) =>
        limits.flatMap((b) => [-1.5, -1, -0.5, 0, 1e-300, 0.5, 1].map((rho) => [a, b, rho])),
      );
      for (const op of [logConstrainedImprovement, logOrthant]) {
        const found = evaluate(op, ...[0, 1, 2].map((j) => points.map((point) => point[j])));
        const [, dA, dB, dRho] = found;
        const isSound = (i: number): boolean =>
          found.every((column) => Number.isFinite(column[i])) && dA[i] >= 0 && dB[i] <= 0 && dRho[i] <= 0;
        expect(points.filter((_, i) => !isSound(i))).toEqual([]);
      }
    });

    it('are the integrals over b < Y < a when the outputs are one and the same', () => {
      // Φ(1) − Φ(0), and that plus φ(1) − φ(0).
      const mass = 0.3413447460685429;
      const improvement = mass + (Math.exp(-0.5) - 1) / Math.sqrt(2 * Math.PI);
      expectClose(evaluate(logOrthant, [1], [0], [1])[0], [Math.log(mass)], 1e-11);
      expectClose(evaluate(logConstrainedImprovement, [1], [0], [1])[0], [Math.log(improvement)], 1e-11);
    });

    it('pass a NaN on, in its own row only', () => {
      const [value] = evaluate(
        logConstrainedImprovement,
        [NaN, 1, 1, 1],
        [0, NaN, 0, 0],
        [0.5, 0.5, NaN, 0.5],
      );
      expect(Array.from(value, Number.isNaN)).toEqual([true, true, true, false]);
    });

    it('keep any shape, and refuse unequal ones', () => {
      backend().run(() => {
        for (const shape of [[], [0], [2, 1, 3]]) {
          expect(logOrthant(tf.zeros(shape), tf.zeros(shape), tf.zeros(shape)).shape).toEqual(shape);
          expect(logNormalCdf(tf.zeros(shape)).shape).toEqual(shape);
        }
        expect(() => logOrthant(constant([1, 2]), constant([1]), constant([0, 0]))).toThrow(
          /b has the shape/,
        );
      });
    });
  });
}

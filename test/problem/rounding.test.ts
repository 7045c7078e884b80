import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseProblem } from '../../src/problem/problem.js';
import { roundedSetting } from '../../src/problem/rounding.js';
import { Random } from '../../src/support/random.js';

const digitsOf = (value: unknown): number =>
  Number(value)
    .toExponential()
    .replace(/\D|e.*/g, '').length;
const wide = { min: 0, max: 100 };

describe('a rounded setting', () => {
  it.each([
    [{ min: 80, max: 160 }, 139.28555046016118, 139.29],
    [{ min: 0, max: 1 }, 3.123456789e-13, 0],
    [{ min: 1e-6, max: 1, scale: 'log' }, 3.123456789e-5, 3.123e-5],
    [{ min: 1000, max: 1000.5 }, 1000.123456789, 1000.1235],
    [{ min: 0, max: 5e6 }, 1234567.891, 1235000],
    [{ min: 0, max: 99.996 }, 99.99599991, 99.99],
    [{ min: 0, max: 1000, step: 0.0625 }, 123.0625, 123.0625],
    [{ min: 80, max: 160 }, 139.285, 139.285],
    [{ min: 80, max: 160 }, 171.23456789, 171.23],
  ])('in %j shows %d as %d', (x, value, shown) => {
    expect(roundedSetting(parseProblem({ parameters: { x }, minimize: 'y' }), { x: value })).toEqual({
      x: shown,
    });
  });

  it('keeps more digits when asked', () => {
    const problem = parseProblem({ parameters: { x: wide }, minimize: 'y' });
    expect(roundedSetting(problem, { x: 89.44271991796549 }, 6)).toEqual({ x: 89.4427 });
  });

  it('stays within any bounds, on its steps, and near what it stands for', () => {
    const number = (min: number, max: number): fc.Arbitrary<number> => fc.double({ min, max, noNaN: true });
    const steps = fc.option(fc.integer({ min: 1, max: 3000 }), { nil: undefined });
    fc.assert(
      fc.property(
        number(1e-3, 1e4),
        number(1e-3, 1e4),
        steps,
        fc.boolean(),
        number(0, 1),
        (min, span, count, log, at) => {
          const x = { min, max: min + span, step: count && span / count, scale: log ? 'log' : 'linear' };
          const problem = parseProblem({ parameters: { x }, minimize: 'y' });
          const point = problem.space.snap(Float64Array.of(at));
          const exact = problem.space.toValues(point);
          const shown = Number(roundedSetting(problem, exact).x);
          expect(shown >= x.min && shown <= x.max).toBe(true);
          expect(Math.abs(problem.space.toPoint({ x: shown }, '')[0] - point[0])).toBeLessThan(
            count ? 1e-8 : 1.1e-3,
          );
        },
      ),
      { seed: 1, numRuns: 500 },
    );
  });

  it.each([
    [['a + b + c + d == 100'], 7],
    [['a + b == 70', 'b + c + d == 90'], 7],
    [['a + b + c <= 99.97', 'b <= a'], 7],
    [['a * b >= 2000', 'c / 7 + d <= 9'], 7],
    [['a + b + c + d == 100', 'a >= 3 * b'], 7],
    [['a * b == 1000'], 13],
  ])('meets the rules %j, also on their edges, with at most %d digits', (rules, most) => {
    const problem = parseProblem({
      parameters: { a: wide, b: wide, c: wide, d: { min: 0, max: 2 } },
      minimize: 'y',
      rules,
    });
    const { space } = problem;
    const random = new Random(1);
    const points = Array.from({ length: 100 }, () =>
      space.repair(Float64Array.from({ length: 4 }, () => random.uniform())),
    );
    const allowed = points.filter((point) => point && space.allows(space.toPoint(space.toValues(point), '')));
    expect(allowed.length).toBeGreaterThan(50);
    for (const point of allowed) {
      const shown = roundedSetting(problem, space.toValues(point!));
      expect(space.allows(space.toPoint(shown, ''))).toBe(true);
      expect(space.distance(space.toPoint(shown, ''), point!)).toBeLessThan(0.01);
      expect(Math.max(...Object.values(shown).map(digitsOf)), JSON.stringify(shown)).toBeLessThanOrEqual(
        most,
      );
    }
  });
});

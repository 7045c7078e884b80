import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/support/random.js';
import { fractions, refusal, spaceOf, total, UNIT } from './tools.js';

/** Kolmogorov and Smirnov's distance between a sample and a distribution. */
function distanceFrom(cdf: (value: number) => number, sample: number[]): number {
  return Math.max(
    ...sample
      .toSorted((a, b) => a - b)
      .map((value, rank) => Math.abs(cdf(value) - (rank + 0.5) / sample.length)),
  );
}

describe('values and points', () => {
  it('a value as people write it comes back as it was, inside the bounds or outside', () => {
    const space = spaceOf({
      x: { min: -20, max: 22.7 },
      dose: { min: 0.001, max: 3, scale: 'log' },
      n: { min: 4, max: 32, step: 2 },
    });
    const property = fc.property(
      fc.integer({ min: -5e4, max: 5e4 }),
      fc.integer({ min: 1, max: 5e4 }),
      (a, b) => {
        const values = { x: a / 1000, dose: b / 1e4, n: b / 1000 };
        expect(space.toValues(space.toPoint(values, 'a test'))).toEqual(values);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('steps are clean decimals, and stop at or before max', () => {
    const levels = (x: { min: number; max: number; step: number; scale?: 'log' }): unknown[] => {
      const space = spaceOf({ x });
      return space.enumerate(100)!.map((point) => space.toValues(point).x);
    };
    expect(levels({ min: -0.1, max: 0.3, step: 0.1 })).toEqual([-0.1, 0, 0.1, 0.2, 0.3]);
    expect(levels({ min: 1, max: 8, step: 3, scale: 'log' })).toEqual([1, 4, 7]);
    expect(levels({ min: 1e-9, max: 3e-9, step: 1e-9 })).toEqual([1e-9, 2e-9, 3e-9]);
  });

  it('the middle of a log scale is the geometric mean, and its ends are exact', () => {
    const space = spaceOf({ x: { min: 0.003, max: 30, scale: 'log' } });
    const at = (coordinate: number): unknown => space.toValues(Float64Array.of(coordinate)).x;
    expect([at(0), at(1)]).toEqual([0.003, 30]);
    expect(at(0.5)).toBeCloseTo(0.3, 14);
    expect(refusal(() => space.toPoint({ x: 0 }, 'run 3'))).toMatch(/run 3: "x" is 0, which its log scale/);
  });

  it('an unknown choice is named with the nearest', () => {
    const space = spaceOf({ c: { choices: ['steel', 'brass'] } });
    expect(refusal(() => space.toPoint({ c: 'stele' }, 'run 1'))).toMatch(/Did you mean "steel"/);
  });
});

describe('a sample', () => {
  it('covers each side of the box far more evenly than random points', () => {
    const points = spaceOf(fractions(12)[0]).sample(1000, new Random(1));
    for (let index = 0; index < 12; index++) {
      // Random points give about 0.027.
      expect(
        distanceFrom(
          (x) => x,
          points.map((point) => point[index]),
        ),
      ).toBeLessThan(0.015);
    }
  });

  it.each([
    ['<= 1', 10],
    ['== 1', 9],
  ])('of ten fractions whose sum is %s is uniform: each follows Beta(1, %d)', (limit, shape) => {
    const [parameters, sum] = fractions(10);
    const space = spaceOf(parameters, `${sum} ${limit}`);
    const points = space.sample(1000, new Random(1));
    for (const point of points) expect(total(point)).toBeLessThanOrEqual(shape === 10 ? 1 : 1 + 1e-12);
    if (shape === 9) for (const point of points) expect(total(point)).toBeCloseTo(1, 12);
    for (let index = 0; index < 10; index++) {
      expect(
        distanceFrom(
          (x) => 1 - (1 - x) ** shape,
          points.map((point) => point[index]),
        ),
      ).toBeLessThan(0.09);
    }
  });

  it('of stepped fractions adds up exactly, and seldom repeats', () => {
    const [parameters, sum] = fractions(10, { step: 0.05 });
    const space = spaceOf(parameters, `${sum} == 1`);
    const rows = space.sample(500, new Random(1)).map((point) => Object.values(space.toValues(point)));
    for (const row of rows) expect(total(row.map((value) => Number(value) * 20))).toBe(20);
    expect(new Set(rows.map(String)).size).toBeGreaterThan(480);
  });

  it('lies on a curved equality, all along it', () => {
    const points = spaceOf({ x: UNIT, y: UNIT }, 'x^2 + y^2 == 1').sample(200, new Random(1));
    for (const [x, y] of points) expect(Math.hypot(x, y)).toBeCloseTo(1, 9);
    expect(
      distanceFrom(
        (angle) => angle / (Math.PI / 2),
        points.map(([x, y]) => Math.atan2(y, x)),
      ),
    ).toBeLessThan(0.15);
  });

  it('reaches each of two small regions that are far apart', () => {
    const points = spaceOf({ x: UNIT, y: UNIT }, 'x + y < 0.01 or x + y > 1.99').sample(160, new Random(1));
    const low = points.filter(([x, y]) => x + y < 0.01).length;
    expect(low + points.filter(([x, y]) => x + y > 1.99).length).toBe(160);
    expect(Math.min(low, 160 - low)).toBeGreaterThan(30);
  });

  it('depends on its seed, and not on what the space did before', () => {
    const [parameters, sum] = fractions(6);
    const [used, fresh] = [spaceOf(parameters, `${sum} == 1`), spaceOf(parameters, `${sum} == 1`)];
    const other = used.sample(20, new Random(2));
    expect(used.sample(20, new Random(1))).toEqual(fresh.sample(20, new Random(1)));
    expect(other).not.toEqual(fresh.sample(20, new Random(1)));
  });

  it('is refused when the rules leave no room, naming the one at fault', () => {
    const sample = (...rules: string[]): string =>
      refusal(() => spaceOf({ x: UNIT, y: UNIT }, ...rules).sample(1, new Random(1)));
    expect(sample('x < 0.9', 'x + y > 3', 'y < 0.9')).toMatch(/the rule "x \+ y > 3"\. Loosen/);
    expect(sample('x < y', 'y < x')).toMatch(/"y < x" together with/);
  });
});

describe('a design', () => {
  it('has a point in every slice of each range, balances choices, and keeps its points apart', () => {
    const space = spaceOf({ x: UNIT, y: UNIT, c: { choices: ['a', 'b', 'c', 'd'] } });
    const points = space.design(20, new Random(1));
    for (const index of [0, 1])
      expect(new Set(points.map((point) => Math.floor(20 * point[index]))).size).toBe(20);
    for (const choice of [0, 1, 2, 3]) expect(points.filter((point) => point[2] === choice)).toHaveLength(5);
    const gaps = points.flatMap((a, row) => points.slice(0, row).map((b) => space.distance(a, b)));
    expect(Math.min(...gaps)).toBeGreaterThan(0.25);
  });

  it('is distinct and allowed, and is the whole of a space that is too small', () => {
    const whole = { min: 0, max: 5, step: 1 };
    const space = spaceOf({ a: whole, b: whole, c: whole }, 'a + b + c == 5');
    for (const [count, expected] of [
      [10, 10],
      [50, 21],
    ]) {
      const rows = space.design(count, new Random(1)).map((point) => Object.values(space.toValues(point)));
      expect([rows.length, new Set(rows.map(String)).size]).toEqual([expected, expected]);
      for (const row of rows) expect(total(row)).toBe(5);
    }
  });
});

it('neighbours are one step or choice away, or two steps where a rule needs both', () => {
  const whole = { min: 0, max: 2, step: 1 };
  const around = (...rules: string[]): string[] => {
    const space = spaceOf({ a: whole, b: whole, c: { choices: ['p', 'q'] } }, ...rules);
    const neighbours = space.neighbours(space.toPoint({ a: 0, b: 1, c: 'p' }, 'a test'));
    return neighbours.map((point) => Object.values(space.toValues(point)).join('')).sort();
  };
  expect(around()).toEqual(['00p', '01q', '02p', '11p']);
  expect(around('a + b == 1')).toEqual(['01q', '10p']);
});

it('a past run may miss a sum by its rounding, but a new point may not, and nor may whole numbers', () => {
  const space = spaceOf(fractions(3)[0], 'x0 + x1 + x2 == 1');
  const [rounded, wrong] = [0.333, 0.32].map((part) => Float64Array.of(part, part, part));
  expect([space.meetsRules(rounded), space.allows(rounded), space.meetsRules(wrong)]).toEqual([
    true,
    false,
    false,
  ]);
  const whole = spaceOf(fractions(2, { max: 1000, step: 1 })[0], 'x0 + x1 == 1000');
  expect(whole.meetsRules(whole.toPoint({ x0: 500, x1: 501 }, 'a test'))).toBe(false);
});

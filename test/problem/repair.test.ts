import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/support/random.js';
import { dot } from '../../src/support/vectors.js';
import { fractions, spaceOf, total, UNIT } from './tools.js';

/** Dykstra's alternating projections onto half-spaces and the unit box: slow, and independent of ours. */
function dykstra(start: number[], planes: { normal: number[]; offset: number }[]): number[] {
  const projections = [
    ...planes.map(({ normal, offset }) => (x: number[]) => {
      const excess = Math.max(0, dot(normal, x) - offset) / dot(normal, normal);
      return x.map((value, index) => value - excess * normal[index]);
    }),
    (x: number[]) => x.map((value) => Math.min(1, Math.max(0, value))),
  ];
  const corrections = projections.map(() => start.map(() => 0));
  let x = start;
  for (let sweep = 0; sweep < 2000; sweep++) {
    projections.forEach((project, which) => {
      const before = x.map((value, index) => value + corrections[which][index]);
      x = project(before);
      corrections[which] = before.map((value, index) => value - x[index]);
    });
  }
  return x;
}

describe('repair', () => {
  it('gives the nearest point of the box that meets linear rules', () => {
    const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 6 }), (seed, count) => {
      const random = new Random(seed);
      const draw = (): number[] => Array.from({ length: 5 }, () => random.normal());
      const planes = Array.from({ length: count }, draw).map((normal) => ({
        normal,
        offset: 0.4 * total(normal) + 0.1,
      }));
      const rules = planes.map(
        ({ normal, offset }) =>
          `${normal.map((slope, index) => `${slope} * x${index}`).join(' + ')} <= ${offset}`,
      );
      const start = draw();
      const repaired = spaceOf(fractions(5)[0], ...rules).repair(Float64Array.from(start))!;
      dykstra(start, planes).forEach((expected, index) => expect(repaired[index]).toBeCloseTo(expected, 6));
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('lands on the side of a boundary where the plain sum holds in either order', () => {
    const [parameters, sum] = fractions(10);
    const space = spaceOf(parameters, `${sum} <= 1`);
    for (const start of spaceOf(parameters).sample(200, new Random(1))) {
      const point = space.repair(start)!;
      expect(Math.max(total(point), total(point.toReversed()))).toBeLessThanOrEqual(1);
      expect(total(point)).toBeCloseTo(1, 10);
    }
  });

  it('finds whole numbers that meet an equation with few solutions', () => {
    const whole = { min: 0, max: 30, step: 1 };
    const space = spaceOf({ a: whole, b: whole, c: whole }, '7 * a + 11 * b + 13 * c == 200');
    for (const start of spaceOf(fractions(3)[0]).sample(50, new Random(1))) {
      expect(dot(Object.values(space.toValues(space.repair(start)!)) as number[], [7, 11, 13])).toBe(200);
    }
  });

  it('leaves steps alone when relaxed', () => {
    const space = spaceOf(fractions(2, { step: 0.5 })[0], 'x0 + x1 <= 1');
    expect(space.repair(Float64Array.of(0.9, 0.3), true)![0]).toBeCloseTo(0.8, 10);
    expect([...space.repair(Float64Array.of(0.9, 0.3))!]).toEqual([1, 0]);
  });

  it.each([
    ['x^2 + y^2 <= 0.25', [0.6, 0.8, 0], [0.3, 0.4, 0]],
    ['x < 0.2 or x > 0.7', [0.5, 0.5, 0], [0.7, 0.5, 0]],
    ['(x > 0.6 or x < 0.1) and x < 0.55', [0.5, 0.5, 0], [0.1, 0.5, 0]],
    ['abs(x - y) >= 0.2', [0.55, 0.45, 0], [0.6, 0.4, 0]],
    ['x + y <= 0', [0.5, 0.5, 0], [0, 0, 0]],
    ['(x > 0) + (y > 0) <= 1', [0.9, 0.01, 0], [0.9, 0, 0]],
    ['x != y', [1, 1, 0], [1, 1, 0]],
    [`c != 'a' or x <= 0.3`, [0.9, 0.5, 0], [0.3, 0.5, 0]],
    [`c != 'a' or x <= 0.3`, [0.9, 0.5, 1], [0.9, 0.5, 1]],
    [`c == 'b'`, [0.9, 0.5, 0], [0.9, 0.5, 1]],
  ])('under %s takes %j to %j', (rule, start, expected) => {
    const space = spaceOf({ x: UNIT, y: UNIT, c: { choices: ['a', 'b'] } }, rule);
    const point = space.repair(Float64Array.from(start))!;
    expect(space.allows(point)).toBe(true);
    expected.forEach((value, index) => expect(point[index]).toBeCloseTo(value, 6));
  });

  it('puts a point that only just meets an equality right on it', () => {
    const point = spaceOf(fractions(2)[0], 'x0 + x1 == 1').repair(Float64Array.of(0.5, 0.5 + 1e-10))!;
    expect(total(point)).toBeCloseTo(1, 14);
  });

  it('gives nothing when there is no allowed point', () => {
    expect(spaceOf({ x: UNIT }, 'x > 1').repair(Float64Array.of(0.5))).toBeUndefined();
  });
});

it('active normals are the gradients, in coordinates, of the rules that bind', () => {
  const parameters = { a: { min: 0, max: 10 }, b: { min: 1, max: 100, scale: 'log' as const } };
  const normals = (...rules: string[]): number[][] =>
    spaceOf(parameters, ...rules)
      .activeNormals(Float64Array.of(0.5, 0.5), 1e-6)
      .map((normal) => [...normal].map((each) => Number(each.toFixed(3))));
  // db/du = b ln 100.
  expect(normals('2 * a + b >= 20', 'a <= 9')).toEqual([[-20, -46.052]]);
  expect(normals('a * b == 50')).toEqual([
    [100, 230.259],
    [-100, -230.259],
  ]);
  expect(normals('a <= 5 or b <= 50')).toEqual([]);
});

it('balancing keeps an equality by moving only what is not held', () => {
  const space = spaceOf(fractions(3)[0], 'x0 + x1 + x2 == 1 and x0 < 0.1');
  const balanced = space.balance(Float64Array.of(0.6, 0.5, 0.3), [0]);
  [0.6, 0.3, 0.1].forEach((value, index) => expect(balanced[index]).toBeCloseTo(value, 12));
  expect([...space.balance(Float64Array.of(0.6, 0.5, 0.3), [0, 1])]).toEqual([0.6, 0.5, 0.3]);
});

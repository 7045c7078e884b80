import { describe, expect, it } from 'vitest';
import type { SearchSpace } from '../../src/problem/space.js';
import type { Point } from '../../src/problem/types.js';
import { Random } from '../../src/support/random.js';
import { fractions, refusal, spaceOf, total, UNIT } from './tools.js';

const numbers = (space: SearchSpace, point: Point): number[] =>
  Object.values(space.toValues(point)) as number[];
const present = (row: number[]): number => row.filter((value) => value !== 0).length;

/** `count` fractions that add up to 1, under a rule on the sum of a term for each. */
function mixture(count: number, term: string, limit: string, extra = {}, ...rules: string[]): SearchSpace {
  const [parameters, sum] = fractions(count, extra);
  return spaceOf(parameters, `${sum} == 1`, `${sum.replace(/x\d+/g, term)} ${limit}`, ...rules);
}

describe('a design gives an equal share to a branch with no volume', () => {
  it.each([
    'a == 0 or a >= 2',
    'a <= 0 or a >= 2',
    'not 0 < a < 2',
    'a * (a - 2) >= 0',
    'a * b == 0',
    'b == 0 or b > 1',
    'b + t == 0 or b + t >= 1',
    '(a > 0) + (abs(t) > 0) <= 1',
  ])('%s', (rule) => {
    const space = spaceOf({ a: { min: 0, max: 7 }, b: { min: -1, max: 2.3 }, t: UNIT }, rule);
    for (const seed of [1, 2, 3]) {
      const rows = space.design(16, new Random(seed)).map((point) => numbers(space, point));
      const isThin = ([a, b, t]: number[]): boolean =>
        rule.startsWith('b + t') ? Math.abs(b + t) < 1e-12 : (rule.startsWith('b') ? b : a) === 0;
      expect(Math.abs(rows.filter(isThin).length - 8)).toBeLessThanOrEqual(2);
    }
  });

  it('but a branch that a choice calls for gets the share of that choice', () => {
    const space = spaceOf(
      { dose: UNIT, t: UNIT, c: { choices: ['none', 'p', 'q', 'r'] } },
      `c != 'none' or dose == 0`,
    );
    const rows = space.design(16, new Random(1)).map((point) => space.toValues(point));
    expect(Math.abs(rows.filter(({ c }) => c === 'none').length - 4)).toBeLessThanOrEqual(1);
    for (const { c, dose } of rows) expect(dose === 0).toBe(c === 'none');
  });
});

it('a sample fills each branch, and does not pile up on its edge', () => {
  const points = spaceOf({ a: UNIT }, 'a == 0 or a >= 0.6').sample(400, new Random(1));
  const tenths = [6, 7, 8, 9].map((tenth) => points.filter(([a]) => Math.floor(10 * a) === tenth).length);
  for (const count of tenths) expect(Math.abs(count / total(tenths) - 0.25)).toBeLessThan(0.1);
});

describe('few of many in a mixture', () => {
  it.each([
    [8, '($& > 0)', '<= 3', 3, {}],
    [20, '($& > 0)', '<= 4', 4, {}],
    [12, '($& != 0)', '< 4', 3, { step: 0.05 }],
    [9, '($& == 0)', '>= 7', 2, {}],
    [9, 'sign($&)', '== 4', 4, { max: 0.3 }],
    [9, '0.1 * ($& > 0)', '<= 0.3', 3, {}],
  ])('%d with the sum of %s %s: a design uses each about as often', (count, term, limit, most, extra) => {
    const space = mixture(count, term, limit, extra);
    const rows = space.design(2 * count, new Random(1)).map((point) => numbers(space, point));
    expect(new Set(rows.map(String)).size).toBe(2 * count);
    for (const row of rows) {
      expect(total(row)).toBeCloseTo(1, 9);
      expect(present(row)).toBeLessThanOrEqual(most);
    }
    for (let index = 0; index < count; index++)
      expect(present(rows.map((row) => row[index]))).toBeGreaterThanOrEqual(most / 2);
  });

  it('a repair keeps the largest parts, and sets the others to exactly 0', () => {
    const point = mixture(5, '($& > 0)', '<= 2').repair(Float64Array.of(0.1, 0.5, 0.05, 0.3, 0.05))!;
    expect([point[0], point[2], point[4]]).toEqual([0, 0, 0]);
    expect(point[1]).toBeCloseTo(0.6, 12);
  });

  it('a repair brings in the one ingredient without which the sum cannot be reached', () => {
    const [parameters, sum] = fractions(8, { max: 0.1 });
    const count = `${sum.replace(/x\d+/g, '($& > 0)')} <= 3`;
    const space = spaceOf({ ...parameters, x0: UNIT }, `${sum} == 1`, count);
    const row = numbers(space, space.repair(new Float64Array(8).fill(0.9).with(0, 0))!);
    expect(row[0]).toBeGreaterThanOrEqual(0.8 - 1e-9);
    expect(present(row)).toBeLessThanOrEqual(3);
  });

  it('an absent ingredient is a wall only when there is no room for it', () => {
    const space = mixture(4, '($& > 0)', '<= 2');
    const walls = (...point: number[]): number[][] =>
      space
        .activeNormals(Float64Array.from(point), 1e-7)
        .map((normal) => [...normal])
        .filter((normal) => present(normal) === 1);
    expect(walls(1, 0, 0, 0)).toEqual([]);
    expect(walls(0.5, 0, 0.5, 0)).toEqual([
      [0, 1, 0, 0],
      [0, 0, 0, 1],
    ]);
  });

  it('neighbours drop an ingredient or swap it for another, and never add a mere trace', () => {
    const space = mixture(3, '($& > 0)', '<= 2');
    const rows = space.neighbours(Float64Array.of(0.75, 0.25, 0)).map((point) => point.join());
    expect(rows.sort()).toEqual(['0,0.25,0.75', '0,1,0', '0.75,0,0.25', '1,0,0']);
  });

  it('is refused when so few cannot reach the sum', () => {
    const space = mixture(5, '($& > 0)', '<= 2', { max: 0.4 });
    expect(refusal(() => space.sample(1, new Random(1)))).toMatch(/<= 2" together with the rules before it/);
  });
});

it('neighbours cross to the other branch, also when a choice has to take a range with it', () => {
  const space = spaceOf(
    { a: UNIT, c: { choices: ['none', 'p'] } },
    'a == 0 or a >= 0.5',
    `c != 'none' or a == 0`,
  );
  const around = (a: number, c: string): string[] =>
    space
      .neighbours(space.toPoint({ a, c }, 'a test'))
      .map((point) => `${point[0].toFixed(6)} ${space.toValues(point).c}`)
      .sort();
  expect(around(0.8, 'p')).toEqual(['0.000000 none', '0.000000 p']);
  expect(around(0, 'p')).toEqual(['0.000000 none', '0.500000 p']);
});

it('a value that a rule fixes is exact', () => {
  const space = spaceOf({ x: { min: -1, max: 2.3 }, y: { min: 20, max: 93 } }, 'x in [0, 0.7]', 'y == 70.1');
  const points = space.sample(50, new Random(1));
  const nudged = points.map((point) => space.repair(point.map((coordinate) => coordinate + 1e-13))!);
  const rows = [...points, ...nudged].map((point) => numbers(space, point).join());
  expect(new Set(rows)).toEqual(new Set(['0,70.1', '0.7,70.1']));
});

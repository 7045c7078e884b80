import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Problem } from '../../src/problem/types.js';
import { Random } from '../../src/support/random.js';
import { refusal, spaceOf, UNIT } from './tools.js';

describe('a held parameter', () => {
  const held: [Problem['parameters'][string], number][] = [
    [{ min: 70, max: 70 }, 70],
    [{ min: 0, max: 0 }, 0],
    [{ min: -3e-7, max: -3e-7, step: 1 }, -3e-7],
    [{ min: 0.003, max: 0.003, scale: 'log' }, 0.003],
    [{ values: [0.4] }, 0.4],
  ];

  it.each(held)('%j has its value at coordinate 0, in every point, and is not free', (h, value) => {
    const space = spaceOf({ h, x: UNIT });
    expect([space.axes[0].levels, space.axes[0].top, space.freeDimension]).toEqual([1, 0, 1]);
    const points = [
      ...space.design(6, new Random(1)),
      ...space.sample(6, new Random(1)),
      space.repair(Float64Array.of(0.4, 0.4), true)!,
    ];
    for (const point of points) expect([point[0], space.toValues(point).h]).toEqual([0, value]);
  });

  it.each(held)('%j keeps the other values of past runs', (h, value) => {
    const space = spaceOf({ h });
    for (const other of [0.25, 1, 2 * Math.abs(value) || 2, 105]) {
      const point = space.toPoint({ h: other }, 'a test');
      expect([space.toValues(point).h, space.isReachable(point)]).toEqual([other, false]);
    }
  });

  it('is a constant in a rule, and a rule that it cannot meet is named', () => {
    const parameters = { h: { min: 0.3, max: 0.3 }, a: UNIT, b: UNIT };
    const points = spaceOf(parameters, 'h + a + b == 1').sample(100, new Random(1));
    for (const [, a, b] of points) expect(a + b).toBeCloseTo(0.7, 12);
    expect(new Set(points.map(([, a]) => Math.floor(10 * a))).size).toBe(7);
    expect(refusal(() => spaceOf(parameters, 'h >= 0.5').sample(1, new Random(1)))).toMatch(/"h >= 0.5"/);
  });

  it('leaves one point when every parameter is held', () => {
    const space = spaceOf({ h: { min: 2, max: 2 }, c: { choices: ['only'] } }, 'h <= 2');
    const design = space.design(5, new Random(1));
    expect(design.map((point) => space.toValues(point))).toEqual([{ h: 2, c: 'only' }]);
    expect([space.freeDimension, space.neighbours(design[0])]).toEqual([0, []]);
  });
});

describe('listed values', () => {
  it('are the whole space, ascending and with every digit, on either scale', () => {
    const values = fc.uniqueArray(fc.integer({ min: 1, max: 1e6 }), { minLength: 1, maxLength: 9 });
    const property = fc.property(values, fc.constantFrom('linear', 'log'), (whole, scale) => {
      const list = whole.map((each) => each / 7);
      const space = spaceOf({ x: { values: list, scale } });
      expect(space.enumerate(9)!.map((point) => space.toValues(point).x)).toEqual(
        list.toSorted((a, b) => a - b),
      );
    });
    fc.assert(property, { seed: 1 });
  });

  it('each get the same share of a design, however they are spaced', () => {
    const space = spaceOf({ n: { values: [1, 2, 3, 100] }, x: UNIT });
    const drawn = space.design(12, new Random(1)).map((point) => space.toValues(point).n);
    for (const n of [1, 2, 3, 100]) expect(drawn.filter((each) => each === n)).toHaveLength(3);
  });

  it('let past runs lie between and beyond them, which snap to the nearest on their scale', () => {
    for (const [scale, nearest] of [
      ['linear', [1, 1, 100]],
      ['log', [1, 100, 100]],
    ] as const) {
      const space = spaceOf({ n: { values: [1, 100], scale } });
      const points = [0.5, 20, 300].map((n) => space.toPoint({ n }, 'a test'));
      expect(points.map((point) => space.toValues(point).n)).toEqual([0.5, 20, 300]);
      expect(points.map((point) => space.toValues(space.snap(point)).n)).toEqual(nearest);
      expect(points.filter((point) => space.allows(point))).toEqual([]);
    }
  });

  it('move along an equality, with a continuous parameter to make up for them', () => {
    const space = spaceOf({ n: { values: [0, 1, 2.5, 7] }, x: { min: 0, max: 10 } }, 'n + x == 8');
    const listed = (points: Float64Array[]): Set<unknown> =>
      new Set(points.map((point) => space.toValues(point).n));
    expect(listed(space.sample(100, new Random(1)))).toEqual(new Set([0, 1, 2.5, 7]));
    expect(listed(space.neighbours(space.toPoint({ n: 2.5, x: 5.5 }, 'a test')))).toEqual(new Set([1, 7]));
  });
});

describe('a past run with a choice that is not listed', () => {
  it('is pointed to "values" when the choices are numbers', () => {
    const message = refusal(() => spaceOf({ n: { choices: [0.25, 1] } }).toPoint({ n: 0.5 }, 'run 2'));
    expect(message).toMatch(/run 2: "n" is 0\.5.*"values" in place of "choices"/);
    expect(message).not.toMatch(/Did you mean/);
  });

  it.each([
    ['c', 'zinc'],
    ['Metal (grade)', "it's 1"],
    ['a`b', 7],
    ['or', true],
  ])('is given a rule that keeps %s = %s out of the search', (name, value) => {
    const message = refusal(() =>
      spaceOf({ [name]: { choices: ['p', 'q'] } }).toPoint({ [name]: value }, 'run 2'),
    );
    const rule = JSON.parse(/the rule (".*") then/.exec(message)![1]) as string;
    const space = spaceOf({ [name]: { choices: ['p', value, 'q'] }, x: UNIT }, rule);
    const run = space.toPoint({ [name]: value, x: 0.5 }, 'run 2');
    const points = [...space.design(12, new Random(1)), ...space.neighbours(run), space.repair(run)!];
    expect(new Set(points.map((point) => space.toValues(point)[name]))).toEqual(new Set(['p', 'q']));
    expect(space.isReachable(run)).toBe(false);
  });
});

it('a listed value stays as listed where a rule derives it with a rounding error', () => {
  const space = spaceOf({ h: { min: 40, max: 40 }, n: { values: [0, 0.04, 0.12] } }, 'h + n == 40.04');
  expect(space.toValues(space.repair(Float64Array.of(0, 1))!).n).toBe(0.04);
});

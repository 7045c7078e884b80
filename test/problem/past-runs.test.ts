import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { SearchSpace } from '../../src/problem/space.js';
import type { Point } from '../../src/problem/types.js';
import { unusualRunNotes } from '../../src/problem/unusual-runs.js';
import { Random } from '../../src/support/random.js';
import { fractions, spaceOf, UNIT } from './tools.js';

const pointOf = (space: SearchSpace, row: readonly number[]): Point =>
  space.toPoint(Object.fromEntries(space.parameters.map(({ name }, index) => [name, row[index]])), 'a test');

describe('a past run meets a rule that it misses only by its last digits', () => {
  const wide = { min: 0, max: 20 };

  it.each([
    ['a + b <= 12', [6.3, 5.8], true],
    ['a + b <= 12', [6.3, 5.9], false],
    ['a + b <= 12', [6.31, 5.79], false],
    ['a + b <= 12', [7, 6], false],
    ['a + b >= 30', [24.9, 5.05], true],
    ['a * b >= 50', [7.07, 7.07], true],
    ['a * b >= 50', [7.06, 7.06], false],
    ['a <= 10 / 3', [3.33, 0], true],
    ['a >= 10 / 3', [3.33, 0], true],
    ['a <= 3.3', [3.4, 0], false],
    ['a + b == 10 / 3 or a == 0', [1.1, 2.2], true],
    ['a == 0 or a >= 3', [0.01, 0], false],
    ['a < 5', [5, 0], false],
    ['a != b', [5.1, 5.1], false],
    ['a >= 0.01', [0, 0], false],
  ])('%s at %j: %s', (rule, row, isMet) => {
    const space = spaceOf({ a: wide, b: wide }, rule);
    expect(space.meetsRules(pointOf(space, row))).toBe(isMet);
  });

  it('but a candidate does not, and nor does a run on the steps', () => {
    const space = spaceOf({ a: wide, b: wide }, 'a + b <= 12');
    expect(space.brokenRule(pointOf(space, [6.3, 5.8]))?.text).toBe('a + b <= 12');
    const stepped = spaceOf(fractions(2, { ...wide, step: 0.1 })[0], 'x0 + x1 <= 12');
    expect(stepped.meetsRules(pointOf(stepped, [6.3, 5.8]))).toBe(false);
  });
});

describe('a past run is reachable', () => {
  it('whenever it is an allowed point on the edge of the rules, rounded', () => {
    const [parameters, sum] = fractions(5, { min: 1 / 30 });
    const spaces = [
      spaceOf(parameters, `${sum} <= 1`),
      spaceOf(parameters, `${sum} == 1`, 'x0 >= 2 * x1'),
      spaceOf(parameters, 'x0 * x1 >= 0.3', 'x2^2 + x3^2 <= 0.1'),
      spaceOf(fractions(5)[0], `${sum} == 1`, `${sum.replace(/x\d/g, '($& > 0)')} <= 3`),
    ];
    const start = fc.array(fc.integer({ min: 300, max: 1000 }), { minLength: 5, maxLength: 5 });
    const digits = fc.integer({ min: 2, max: 14 });
    const property = fc.property(fc.nat(spaces.length - 1), start, digits, (which, whole, places) => {
      const space = spaces[which];
      const values = space.toValues(space.repair(Float64Array.from(whole, (each) => each / 1001))!);
      const run = pointOf(
        space,
        Object.values(values).map((value) => Number(Number(value).toFixed(places))),
      );
      return space.isReachable(run) && space.meetsRules(run);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it.each([
    [{ min: 100, max: 160 }, [100, 160, 130.5], [99.9, 160.1, 1100]],
    [{ min: 1 / 3, max: 1 }, [0.33, 0.333], [0.3, 0.332]],
    [{ min: 0, max: 10, step: 3 }, [0, 9], [4, 3.1, 10, 12]],
    [{ min: 0, max: 1, step: 1 / 3 }, [0.33, 0.667, 1], [0.34, 0.5]],
    [{ values: [0.125, 0.4, 1] }, [0.125, 0.13, 0.4], [0.14, 0.5, 2]],
    [{ min: 70.25, max: 70.25 }, [70.25, 70.3, 70], [70.4, 71]],
    [{ min: 0.001, max: 1, scale: 'log' }, [0.001, 1], [0.0009, 1.2]],
  ])('under %j at %j, and not at %j', (x, reachable, others) => {
    const space = spaceOf({ x });
    expect([...reachable, ...others].filter((value) => space.isReachable(pointOf(space, [value])))).toEqual(
      reachable,
    );
  });
});

describe('notes on past runs', () => {
  const notes = (space: SearchSpace, rows: number[][]): string[] =>
    unusualRunNotes(
      space,
      rows.map((row, index) => ({
        point: pointOf(space, row),
        place: `line ${index + 2}`,
        correction: 'Fix the cell.',
      })),
    );
  const oven = spaceOf({ T: { min: 100, max: 160 }, x: UNIT }, 'T * x <= 100');
  const good = oven
    .sample(100, new Random(1))
    .map((point) => Object.values(oven.toValues(point)) as number[]);

  it('are none for runs that could be asked for', () =>
    expect(notes(oven, [...good, [150, 0.667]])).toEqual([]));

  it('give one message for a hundred runs that break a rule, and one for a hundred outside the bounds', () => {
    const rows = [...good.map(([T]) => [Math.max(T, 105), 1]), ...good.map(([T, x]) => [T - 61, x])];
    expect(notes(oven, [[120, 0.5], ...rows])).toEqual([
      expect.stringMatching(/^line 3 and 99 more: break the rule "T \* x <= 100"\..*cannot be the best/),
      expect.stringMatching(/^line 103 and 99 more: outside the bounds of "T"\./),
    ]);
  });

  it.each([
    [1100, 'for 110'],
    [12.5, 'for 125'],
    [-130, 'for 130'],
    [777, ''],
  ])('single out %d as a typing error, among few runs or many', (T, guess) => {
    for (const count of [0, 3, 100]) {
      expect(notes(oven, [[T, 0.9], ...good.slice(0, count)])).toEqual([
        `line 2: "T" is ${T}, far outside its bounds, 100 to 160. Is it a typing error${guess && ' '}${guess}? Fix the cell.`,
      ]);
    }
  });

  it('take no run from before a parameter was narrowed or held for a typing error', () => {
    for (const T of [
      { min: 170, max: 171 },
      { min: 20, max: 20 },
    ]) {
      const space = spaceOf({ T, x: UNIT });
      expect(notes(space, good)).toEqual([expect.stringMatching(/outside the bounds of "T"/)]);
      expect(notes(space, [...good, [1300, 0]])[0]).toMatch(/^line 102: "T" is 1300.*for 130\?/);
    }
  });

  it('stay few when typing errors are many', () => {
    const all = notes(oven, [...good, ...good.slice(0, 9).map(([T]) => [10 * T, 0])]);
    expect([all.length, all.at(-1)]).toEqual([4, expect.stringMatching(/^line 105 and 5 more: also far/)]);
  });
});

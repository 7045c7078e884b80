import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseProblem } from '../../src/problem/problem.js';
import { toObservations } from '../../src/problem/runs.js';
import { valueScale } from '../../src/report/scales.js';
import { rankCorrelation } from '../../src/report/correlation.js';
import { outputsOf } from '../../src/report/outputs.js';
import { typeable } from '../../src/report/plans.js';
import { runsOf } from '../../src/report/runs.js';

const UNIT = { min: 0, max: 1 };

function measured(ys: number[], zs = ys) {
  const problem = parseProblem({ parameters: { x: UNIT }, minimize: 'y', constraints: { z: { min: 0.96 } } });
  const runs = runsOf(
    problem,
    toObservations(
      problem,
      ys.map((y, row) => ({ x: 0, y, z: zs[row] })),
    ),
    [],
  );
  return { runs, outputs: outputsOf(problem, runs) };
}

it('the rank correlation shares ranks between ties', () => {
  // The ranks are 1, 2, 3, 4, 5 and 1, 2, 3.5, 5, 3.5.
  const { runs, outputs } = measured([1, 2, 3, 4, 500], [5, 6, 7, 8, 7]);
  expect(rankCorrelation(runs, outputs[0], outputs[1])).toBeCloseTo(8 / Math.sqrt(95), 12);
});

it('a measurement is never rounded across its limit', () => {
  const [, z] = measured([0.1, 0.99]).outputs;
  expect([0.9599999912, 0.9612345678].map((value) => z.display.value(value))).toEqual([
    '0.95999999',
    '0.96123',
  ]);
});

it('a scale has room for what it must keep, and ticks with different labels, at any size', () => {
  const values = fc.tuple(
    fc.integer({ min: -12, max: 12 }),
    fc.constantFrom(0, 1e6),
    fc.array(fc.integer({ min: -999, max: 999 }), { minLength: 1 }),
  );
  const property = fc.property(values, ([power, offset, wholes]) => {
    const all = wholes.map((whole) => (offset + whole) * 10 ** power);
    const { domain, ticks, label } = valueScale('y', all, [all[0]]);
    expect(domain[0] < all[0] && all[0] < domain[1]).toBe(true);
    expect(ticks.length).toBeGreaterThan(0);
    expect(new Set(ticks.map(label)).size).toBe(ticks.length);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it('one wild value does not flatten the rest of a chart', () => {
  const values = [...Array.from({ length: 19 }, (_, index) => index - 5), 1e9];
  expect(valueScale('y', values).domain[1]).toBeLessThan(20);
});

it.each([
  ['a + b + c == 1', [1 / 3, 1 / 3, 1 / 3], [0.3334, 0.3333, 0.3333]],
  ['a <= 0.123456', [0.1234531, 0.5, 0.25], [0.12345, 0.5, 0.25]],
])('settings are shortened only as far as %s allows', async (rule, [a, b, c], short) => {
  const { space } = parseProblem({ parameters: { a: UNIT, b: UNIT, c: UNIT }, minimize: 'y', rules: [rule] });
  const { parameters } = await typeable(space, { parameters: { a, b, c }, measure: ['y'] });
  expect(Object.values(parameters)).toEqual(short);
});

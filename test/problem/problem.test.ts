import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bestObservation, parseProblem } from '../../src/problem/problem.js';
import { toObservations } from '../../src/problem/runs.js';
import { CorboError } from '../../src/support/errors.js';
import { fractions, refusal, UNIT } from './tools.js';

const base = { parameters: { x: UNIT }, minimize: 'y' };
const withX = (x: unknown): unknown => ({ ...base, parameters: { x } });
const withZ = (z: unknown): unknown => ({ ...base, constraints: { z } });
const withOutputs = (outputs: unknown): unknown => ({
  ...base,
  constraints: { z: { min: 2, max: 3 } },
  outputs,
});

describe('a bad problem is refused with its cause and its remedy', () => {
  it.each([
    [withX({ min: 2, max: 1 }), /"x" has min 2 above max 1\. Swap/],
    [withX({ min: 0, max: 0, scale: 'log' }), /log scale and min 0/],
    [withX({ values: [] }), /an empty list/],
    [withX({ values: [1, 2, 1] }), /the value 1 twice/],
    [withX({ values: [1, 1 + 1e-15] }), /too close/],
    [withX({ values: [1, '2 mm'] }), /item 2 of "values".*a unit goes in "unit"/],
    [withX({ values: ['steel', 'brass'] }), /Did you mean "choices"/],
    [withX({ valeus: [1, 2] }), /Did you mean "values"/],
    [withX({ values: [0, 1], scale: 'log' }), /log scale and the value 0/],
    [withX({ values: [1, 2], step: 1 }), /unknown key "step"/],
    [withX({ ...UNIT, values: [1] }), /both a range and values/],
    [withOutputs({ yy: { range: [0, 1] } }), /"yy" in "outputs" is neither.*Did you mean "y"/],
    [withOutputs({ y: { range: [100, 0] } }), /from 100 to 0\. Put the lowest value first/],
    [withOutputs({ y: { range: [Infinity, 0] } }), /from Infinity to 0/],
    [withOutputs({ y: { range: [1, 1] } }), /from 1 to 1/],
    [withOutputs({ y: { range: [0] } }), /the lowest and the highest possible value/],
    [withOutputs({ y: { range: [0, '100%'] } }), /item 2 of "range" of the output "y"/],
    [withOutputs({ y: { max: 1 } }), /range: \[0, 100\].*under "constraints"/],
    [withOutputs({ z: { range: [0, 1] } }), /"z" has min 2, but its range in "outputs" ends at 1/],
    [withOutputs({ z: { range: [4, null] } }), /"z" has max 3, but its range in "outputs" starts at 4/],
    [withZ({ min: 0, range: [0, 1] }), /what is possible under "outputs"/],
    [withX({ min: 0, mxa: 1 }), /unknown key "mxa"\. Did you mean "max"/],
    [withX({ low: 0, high: 1 }), /Did you mean "min"/],
    [withX({ ...UNIT, type: 'int' }), /step: 1/],
    [withX({ min: 0 }), /no "max"/],
    [withX({ min: '0', max: 1 }), /Remove the quotes/],
    [withX({ min: 0, max: Infinity }), /"max" of the parameter "x" is Infinity/],
    [withX({ ...UNIT, scale: 'log' }), /log scale and min 0/],
    [withX({ ...UNIT, scale: 'ln' }), /linear or log/],
    [withX({ ...UNIT, step: 0 }), /above 0/],
    [withX({ ...UNIT, step: 2 }), /wider than its range/],
    [withX({ ...UNIT, choices: [1] }), /both a range and choices/],
    [withX({ choises: ['a'] }), /Did you mean "choices"/],
    [withX({ choices: [] }), /an empty list/],
    [withX({ choices: [1, '1'] }), /"1" twice/],
    [withX({ choices: ['a', null] }), /item 2 of "choices"/],
    [withX([0, 1]), /is a list\. Write it as/],
    [withZ({}), /no limit/],
    [withZ({ min: 3, max: 2 }), /Swap/],
    [withZ({ min: 0, cost: 2 }), /at most 1/],
    [{ parameters: { x: UNIT }, minimise: 'y' }, /Did you mean "minimize"/],
    [{ parameters: { x: UNIT } }, /no objective/],
    [{ ...base, maximize: 'z' }, /both "minimize" and "maximize"/],
    [{ ...base, minimize: 'x' }, /both a parameter and an output/],
    [{ ...base, constraints: { x: { min: 0 } } }, /both a parameter and an output/],
    [{ ...base, parameters: {} }, /no parameters/],
    [{ ...base, parameters: fractions(251)[0] }, /251 parameters.*limit is 250/],
    [{ ...base, rules: 'x < 1' }, /a list of texts/],
    [undefined, /is empty/],
  ])('%j', (problem, message) => expect(refusal(() => parseProblem(problem))).toMatch(message));

  it('never with another kind of error, whatever stands in any place', () => {
    const places = [
      withX,
      withZ,
      (v: unknown) => v,
      (v: unknown) => withX({ choices: v }),
      (v: unknown) => withX({ values: v }),
      withOutputs,
      (y: unknown) => withOutputs({ y }),
      (range: unknown) => withOutputs({ y: { range } }),
      (rules: unknown) => ({ ...base, rules }),
    ];
    const property = fc.property(
      fc.anything({ withBigInt: true, withMap: true }),
      fc.constantFrom(...places),
      (value, place) => {
        try {
          parseProblem(place(value));
        } catch (error) {
          expect(error).toBeInstanceOf(CorboError);
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

it('an output has the range that is stated, open where it is not, and keeps it as JSON', () => {
  const problem = parseProblem({
    ...base,
    constraints: { y: { max: 5 }, ok: { min: 1 }, z: { min: 0 } },
    outputs: { y: { range: [0, Infinity] }, ok: { range: [null, 1] } },
  });
  for (const { objective, constraints } of [problem, parseProblem(problem.source)]) {
    expect([objective, ...constraints].map(({ range }) => [range.min, range.max])).toEqual([
      [0, Infinity],
      [0, Infinity],
      [-Infinity, 1],
      [-Infinity, Infinity],
    ]);
  }
});

it('names that objects inherit are names like any other', () => {
  const text =
    '{"parameters":{"__proto__":{"min":0,"max":2}},"minimize":"constructor","rules":["__proto__ <= 1"]}';
  const problem = parseProblem(JSON.parse(text));
  expect(JSON.stringify(problem.source)).toBe(text);
  const [run] = toObservations(problem, [JSON.parse('{"__proto__":1}')]);
  expect([run.point[0], run.outputs[0], run.state]).toEqual([0.5, NaN, 'pending']);
  expect(JSON.stringify(problem.space.toValues(run.point))).toBe('{"__proto__":1}');
});

describe('runs', () => {
  const problem = parseProblem({
    parameters: { x: UNIT },
    maximize: 'y',
    constraints: { ok: { min: 1 } },
    rules: ['x >= 0.3'],
  });

  it('have the state that is written, or else the one that their outputs imply', () => {
    const runs = toObservations(problem, [
      { x: 0, y: 1, ok: true, note: 'extra' },
      { x: 0, y: Infinity, ok: false },
      { x: 0, y: null },
      { x: 0, state: 'Failed' },
      { x: 0, state: 'done' },
    ]);
    expect(runs.map(({ state }) => state)).toEqual(['done', 'done', 'pending', 'failed', 'failed']);
    expect([...runs[1].outputs]).toEqual([NaN, 0]);
  });

  it('may have a column "state" that is about something else', () => {
    expect(toObservations(problem, [{ x: 0, y: 1, ok: 1, state: 'annealed' }])[0].state).toBe('done');
  });

  it.each([
    [{ x: 0, y: 1, okk: 1 }, /No run has "ok"\. Did you mean "okk"/],
    [{ x: '0', y: 1, ok: 1 }, /run 1: "x" is "0"/],
    [{ x: 0, y: 'high', ok: 1 }, /run 1: "y" is "high"/],
    [{ x: 0, y: 1, ok: 1, state: 'faild' }, /"state" is "faild"/],
  ])('are refused by row and name: %j', (row, message) => {
    expect(refusal(() => toObservations(problem, [row]))).toMatch(message);
  });

  it('are best only if done, measured, within the limits and the rules, though maybe outside the bounds', () => {
    const rows = [
      { x: 0.5, y: 9, ok: 0 },
      { x: 0.5, y: 9 },
      { x: 0.2, y: 9, ok: 1 },
      { x: 0.5, y: 9, ok: 1, state: 'failed' },
      { x: 0.3, y: 1, ok: 1 },
      { x: 1.5, y: 2, ok: 1 },
    ];
    const best = (count: number): number =>
      bestObservation(problem, toObservations(problem, rows.slice(0, count)));
    expect([best(4), best(5), best(6)]).toEqual([-1, 4, 5]);
  });
});

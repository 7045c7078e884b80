import { expect, it } from 'vitest';
import { parseProblem } from '../../src/problem/problem.js';
import { toObservations } from '../../src/problem/runs.js';
import { fitModel } from '../../src/search/fitted.js';
import { nextRun } from '../../src/search/next-run.js';
import { resolveOptions } from '../../src/search/options.js';
import { trustRegion } from '../../src/search/strategies/trust-region.js';
import { Random } from '../../src/support/random.js';
import { range } from '../model/dense.js';
import { apart, scattered, SQUARE } from './cases.js';

const problem = parseProblem({ parameters: SQUARE, minimize: 'y' });
const [DEEP, SHALLOW] = [
  { a: 0.3, b: 0.3 },
  { a: 0.75, b: 0.7 },
];
/** Two smooth basins in a plain that is too rough to model. */
const landscape = (x) => ({
  y: Math.min(
    Math.cosh(9 * apart(x, DEEP)) - 1,
    Math.cosh(9 * apart(x, SHALLOW)) - 0.9,
    3 + Math.sin(90 * x.a) * Math.cos(70 * x.b),
  ),
});

function around(centre, radius, count, seed) {
  const random = new Random(seed);
  return range(count).map(() => {
    const x = { a: centre.a + radius * random.normal(), b: centre.b + radius * random.normal() };
    return { ...x, ...landscape(x) };
  });
}

function step(runs, state?) {
  const fitted = fitModel(problem, toObservations(problem, runs), resolveOptions());
  const run = nextRun(fitted, { [trustRegion.name]: state }, [trustRegion]);
  return run && { x: { a: run.point[0], b: run.point[1] }, state: run.states![trustRegion.name] };
}
const bestLast = (runs) => runs.toSorted((p, q) => q.y - p.y);
/** One run has failed to improve on the best, which gives the trust region its turn. */
const atItsTurn = (runs) => [...bestLast(runs).slice(1), bestLast(runs)[0]];

it.each([1, 2, 3])('local steps resolve a basin that rough, far runs would hide (seed %i)', (seed) => {
  const runs = bestLast([...scattered(30, landscape, seed), ...around(DEEP, 0.03, 8, seed)]);
  const before = runs.at(-1).y;
  for (let count = 0; count < 5; count++) {
    const x = step(atItsTurn(runs))?.x;
    if (x) runs.push({ ...x, ...landscape(x) });
  }
  expect(bestLast(runs).at(-1).y).toBeLessThan(before / 100);
});

it.each([1, 2, 3])('it restarts in another basin once nothing is left in the best (seed %i)', (seed) => {
  const runs = bestLast([
    ...scattered(20, landscape, seed),
    ...around(DEEP, 0.001, 8, seed),
    ...around(SHALLOW, 0.05, 6, seed),
  ]);
  const later = [...runs.slice(3), ...runs.slice(0, 3)];
  expect(apart(step(later, { memories: [], gain: 0, steps: [], exhausted: [] })!.x, SHALLOW)).toBeLessThan(
    0.15,
  );
});

it.each([null, 7, { gain: 'x' }, { memories: [{ options: 3 }, 5], gain: 1, steps: [], exhausted: ['a'] }])(
  'a damaged state is taken for none: %j',
  (state) => {
    const runs = atItsTurn([...scattered(20, landscape), ...around(DEEP, 0.03, 8, 1)]);
    expect(step(runs, state)!.x).toEqual(step(runs)!.x);
  },
);

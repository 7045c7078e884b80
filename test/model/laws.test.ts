import { expect, it } from 'vitest';
import { fit, optimize } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { predictAt, range } from './dense.js';

const parameters = { w: { min: 1, max: 5 }, h: { min: 5, max: 100 }, t: { min: 2, max: 3 } };
const problem = { parameters, minimize: 'y', constraints: { z: { min: 0 } } };

function settings(count, seed) {
  const random = new Random(seed);
  return range(count).map(() => ({
    w: 1 + 4 * random.uniform(),
    h: 5 + 95 * random.uniform(),
    t: 2 + random.uniform(),
  }));
}
const runsOf = (law, count) => settings(count, 1).map((x) => ({ ...x, y: Math.sin(x.w), z: law(x) }));

it.each([
  ['a plane', 7, ({ w, h, t }) => 3 * w - 0.2 * h + t],
  ['a bowl', 10, ({ w, h, t }) => (w - 2) ** 2 + (h / 50) ** 2 - t],
  ['a tilted bowl', 13, ({ w, h, t }) => w * h - 4 * t * t + w * t],
  ['the margin to a stress limit', 7, ({ w, h }) => 14e3 - 3e6 / (w * h * h)],
  ['a ratio less its limit', 7, ({ w, h, t }) => (h * Math.sqrt(t)) / w - 20],
])('%s is predicted exactly from %i runs', async (_, count, law) => {
  const model = await fit(problem, runsOf(law, count));
  for (const point of settings(10, 2))
    expect((await predictAt(model, point)).mean.z / law(point)).toBeCloseTo(1, 5);
});

it('what is only nearly a law keeps an honest uncertainty', async () => {
  const near = ({ w, h }) => w + h / 20 + 1e-4 * Math.sin(7 * w);
  const model = await fit(problem, runsOf(near, 15));
  for (const point of settings(10, 2)) {
    const { mean, sd } = await predictAt(model, point);
    expect(Math.abs(mean.z - near(point))).toBeLessThan(6 * sd.z);
  }
});

it('replicates do not confirm a law', async () => {
  const runs = runsOf(({ w, h }) => Math.sin(w * h), 4);
  const model = await fit(problem, [...runs, ...runs, ...runs]);
  expect((await predictAt(model, settings(1, 2)[0])).sd.z).toBeGreaterThan(1e-3);
});

it('a law is given up when a run contradicts it', async () => {
  // The kink lies in a corner that the initial design misses.
  const evaluate = ({ w, h, t }) => ({ y: w + h / 20 + t + 9 * Math.max(0, 1.1 - w), z: t - 2.5 });
  const { best } = await optimize(problem, evaluate, { budget: 30, seed: 1 });
  expect(best.outputs.y).toBeLessThan(1.1 + 0.25 + 2.5 + 0.05);
});

it('whole numbers that meet a limit exactly can be recommended before they are run', async () => {
  const count = { min: 0, max: 10, step: 1 };
  const packing = { parameters: { a: count, b: count }, maximize: 'y', constraints: { z: { max: 17 } } };
  const runs = range(8).map((i) => ({ a: i, b: (3 * i) % 7 }));
  const model = await fit(
    packing,
    runs.map(({ a, b }) => ({ a, b, y: 3 * a + 4 * b, z: 2 * a + 3 * b })),
  );
  expect(model.recommend().parameters).toEqual({ a: 7, b: 1 });
});

it('a candidate on a limit meets it as the runs there did, and the recommendation stays inside', async () => {
  const side = { min: 0, max: 4 };
  const square = { parameters: { a: side, b: side }, minimize: 'y', constraints: { z: { max: 4 } } };
  const grid = range(25).map((i) => ({ a: i % 5, b: Math.floor(i / 5) }));
  const runs = grid.map(({ a, b }) => ({ a, b, y: -Math.sin(a) - Math.sqrt(1 + b), z: a + b }));
  const model = await fit(square, [...runs, { a: 0.5, b: 0.5 }]);
  const { pFeasible } = await model.score({ a: [1, 0.5, 0.5], b: [3, 3.5, 3.500001] });
  [1, 1, 0].forEach((chance, row) => expect(pFeasible[row]).toBeCloseTo(chance, 9));
  const { a, b } = model.recommend().parameters;
  expect(a + b).toBeLessThanOrEqual(4);
  expect(a + b).toBeGreaterThan(3.99);
  const { y, z } = model.summary().outputs;
  expect([y.isLaw, z.isLaw]).toEqual([undefined, true]);
});

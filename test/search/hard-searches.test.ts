/** Whole searches, each of which must reach a known optimum within a budget. */
import { describe, expect, it } from 'vitest';
import { optimize, Study } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { liveBytes, tf } from '../../src/tensor/index.js';
import { range } from '../model/dense.js';
import { apart, bowl, BOWL, BOWL_OPTIMUM, closestPair, pointsOf, scattered, SQUARE } from './cases.js';

const FREE = { parameters: SQUARE, minimize: 'y' } as const;

it.each([
  ['conditional', 'exact'],
  ['separable', 'exact'],
  ['separable', 'paper'],
  ['independent', 'exact'],
] as const)(
  "%s with %s reaches an optimum on a constraint's edge, and recommends it",
  async (model, acquisition) => {
    const { best, recommendation } = await optimize(BOWL, bowl, { budget: 22, model, acquisition });
    expect(best.outputs.y).toBeCloseTo(BOWL_OPTIMUM, 3);
    expect(apart(recommendation.parameters, { a: 0.45, b: 0.55 })).toBeLessThan(0.01);
    expect(bowl(recommendation.parameters).z).toBeGreaterThan(1 - 1e-5);
  },
);

it('the same seed gives the same trials, and another seed others', async () => {
  const trials = async (seed, threads) => (await optimize(BOWL, bowl, { budget: 12, seed, threads })).trials;
  expect(await trials(3, 1)).toEqual(await trials(3, 2));
  expect(await trials(3, 1)).not.toEqual(await trials(4, 1));
});

it.each(['conditional', 'separable'] as const)(
  '%s meets a window, a ceiling and a floor while maximising',
  async (model) => {
    const constraints = { sum: { min: 0.9, max: 1 }, gap: { max: 0.2 }, floor: { min: 0 } };
    const evaluate = ({ a, b }) => ({ y: 2 * a + b, sum: a + b, gap: a - b, floor: Math.sin(3 * a) });
    const { best } = await optimize({ parameters: SQUARE, maximize: 'y', constraints }, evaluate, {
      budget: 22,
      model,
    });
    expect(best.outputs.y).toBeCloseTo(1.6, 2);
  },
);

it('finds a small feasible region without repeating a point, and has no best until then', async () => {
  const needle = ({ a, b }) => ({ y: a, z: 0.03 - Math.hypot(a - 0.8, b - 0.15) });
  const problem = { ...BOWL, constraints: { z: { min: 0 } } };
  expect((await optimize(problem, needle, { budget: 25 })).best.outputs.y).toBeLessThan(0.79);
  const hopeless = await optimize({ ...BOWL, constraints: { z: { min: 5 } } }, bowl, { budget: 20 });
  expect([hopeless.best, hopeless.recommendation]).toEqual([undefined, undefined]);
  expect(closestPair(pointsOf(hopeless.trials))).toBeGreaterThan(1e-6);
});

it('goes on for 200 steps past an optimum in a corner, with no repeat and no leak', async () => {
  const study = new Study(BOWL);
  const step = async () => {
    const trial = await study.ask();
    const { a, b } = trial.parameters;
    await study.tell(trial, { y: a + b, z: 2 - a * b });
  };
  for (let i = 0; i < 20; i++) await step();
  const before = [tf.engine().state.numTensors, liveBytes()];
  for (let i = 0; i < 200; i++) await step();
  expect([tf.engine().state.numTensors, liveBytes()]).toEqual(before);
  expect(study.best.parameters).toEqual({ a: 0, b: 0 });
  expect(closestPair(pointsOf(study.trials))).toBeGreaterThan(1e-8);
});

it('uses up a small space with distinct runs, and says so', async () => {
  const parameters = { n: { min: 1, max: 7, step: 2 }, kind: { choices: ['x', 'y', 'z'] } } as const;
  const problem = { parameters, minimize: 'y', rules: ["n > 1 or kind != 'z'"] } as const;
  const result = await optimize(problem, ({ n, kind }) => ({ y: n + kind.charCodeAt(0) }), { budget: 40 });
  expect(new Set(result.trials.map((trial) => JSON.stringify(trial.parameters))).size).toBe(11);
  expect([result.trials.length, result.stopReason]).toEqual([11, 'exhausted']);
});

it('finds the optimum among steps, a log scale and choices', async () => {
  const parameters = {
    plies: { min: 4, max: 64, step: 2 },
    dose: { min: 1e-4, max: 1, scale: 'log' },
    resin: { choices: ['a', 'b', 'c', 'd'] },
  } as const;
  const evaluate = ({ plies, dose, resin }) => ({
    y: plies / 20 + (Math.log10(dose) + 3) ** 2 + { a: 1, b: 0.5, c: 0, d: 2 }[resin],
    z: Math.sqrt(plies / 21),
  });
  const { best } = await optimize({ ...BOWL, parameters }, evaluate, { budget: 35 });
  expect(best.parameters).toEqual({ plies: 22, resin: 'c', dose: expect.closeTo(1e-3, 4) });
});

it.each(['<=', '=='])('slides along a rule that ten fractions sum to %s 1', async (relation) => {
  const names = range(10).map((i) => `x${i}`);
  const parameters = Object.fromEntries(names.map((name) => [name, { min: 0, max: 1 }]));
  const evaluate = (x) => ({
    y: names.reduce((sum, name, i) => sum + (x[name] - (i < 4 ? 0.4 : 0)) ** 2, 0),
  });
  const problem = { parameters, minimize: 'y', rules: [`${names.join(' + ')} ${relation} 1`] };
  const { trials, best } = await optimize(problem, evaluate, { budget: 50 });
  for (const point of pointsOf(trials))
    expect(names.reduce((sum, name) => sum + point[name], 0)).toBeLessThan(1 + 1e-9);
  expect(best.outputs.y).toBeLessThan(4 * 0.15 ** 2 + 0.01);
});

it('keeps running trials apart, early and late', async () => {
  for (const count of [8, 40]) {
    const study = new Study(BOWL);
    await study.add(scattered(count));
    expect(
      closestPair(pointsOf([...(await study.ask(4)), await study.ask(), await study.ask()])),
    ).toBeGreaterThan(0.02);
  }
});

describe('a region where the simulator gives no result', () => {
  const broken = ({ a, b }) => a + b < 1;
  it.each([
    [
      'throws',
      () => {
        throw new Error('diverged');
      },
    ],
    ['returns NaN', () => ({ y: NaN })],
    ['returns Infinity', () => ({ y: Infinity })],
  ])('is avoided when it %s there', async (_, fail) => {
    const evaluate = (point) => (point.a > 0.6 ? fail() : { y: bowl(point).y });
    const { trials, best } = await optimize(FREE, evaluate, { budget: 30 });
    expect(trials.slice(10).filter(({ state }) => state === 'failed').length).toBeLessThan(5);
    expect(best.outputs.y).toBeLessThan(1e-4);
  });

  it('is approached from the working side when the best lies at its edge', async () => {
    const { trials, best } = await optimize(FREE, (point) => ({ y: broken(point) ? NaN : bowl(point).y }), {
      budget: 45,
    });
    expect(best.outputs.y).toBeLessThan(BOWL_OPTIMUM + 0.01);
    expect(trials.slice(15).filter(({ state }) => state === 'done').length).toBeGreaterThan(8);
  });
});

it('follows a pass/fail constraint to its edge', async () => {
  const problem = { ...BOWL, constraints: { ok: { min: 1 } } };
  const { best, recommendation } = await optimize(
    problem,
    (point) => ({ y: bowl(point).y, ok: bowl(point).z >= 1 }),
    { budget: 45 },
  );
  expect(best.outputs.y).toBeLessThan(BOWL_OPTIMUM + 0.01);
  expect(recommendation.mean.ok).toBeGreaterThan(0.9);
  expect(bowl(recommendation.parameters).z).toBeGreaterThanOrEqual(1);
});

it('recommends near the true optimum of noisy outputs', async () => {
  const random = new Random(1);
  const noisy = (point) => ({
    y: bowl(point).y + 0.02 * random.normal(),
    z: bowl(point).z + 0.02 * random.normal(),
  });
  const { recommendation } = await optimize(BOWL, noisy, { budget: 50 });
  expect(bowl(recommendation.parameters).z).toBeGreaterThan(0.99);
  expect(bowl(recommendation.parameters).y).toBeLessThan(BOWL_OPTIMUM + 0.02);
});

it('spends a budget of cost, checking a cheap constraint before it pays for the objective', async () => {
  const problem = { ...BOWL, constraints: { z: { min: 0, cost: 0.05 } } };
  const evaluate = ({ a, b }, { measure }) => ({
    z: 0.08 - Math.hypot(a - 0.8, b - 0.15),
    ...(measure.includes('y') && { y: a + b }),
  });
  const { trials, cost, best } = await optimize(problem, evaluate, { budget: 12, initial: 4 });
  const full = trials.filter(({ measure }) => measure.includes('y'));
  expect(cost).toBeCloseTo(full.length + 0.05 * (trials.length - full.length), 9);
  expect(cost).toBeLessThanOrEqual(12 + 1e-9);
  expect(full.slice(4).filter(({ feasible }) => !feasible).length).toBeLessThan(2);
  expect(best.outputs.y).toBeLessThan(0.95 - 0.08 * Math.SQRT2 + 1e-3);
});

import { expect, it } from 'vitest';
import { optimize, Study } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { range } from '../model/dense.js';
import { median, pointsOf, SQUARE } from './cases.js';

const PROBLEM = { parameters: SQUARE, minimize: 'y', constraints: { z: { min: 0 } } } as const;
/** A well that a curved limit cuts off. By symmetry the optimum is at (0.5, 0.5). */
const well = ({ a, b }) => ({
  y: -Math.exp(-4 * ((a - 0.3) ** 2 + (b - 0.3) ** 2)),
  z: Math.tanh(4 * a * b - 1),
});
const OPTIMUM = well({ a: 0.5, b: 0.5 }).y;

function measured(seed, sd = 0.1) {
  const random = new Random(seed, 5);
  return (point) => {
    const { y, z } = well(point);
    return { y: y + sd * random.normal(), z: z + sd * random.normal() };
  };
}

const repeatsIn = (trials) =>
  trials.length - new Set(pointsOf(trials).map((point) => JSON.stringify(point))).size;

it('under noise, the recommendation is truly feasible and far closer to the optimum than the noise', async () => {
  const truths: { y: number; z: number }[] = [];
  for (const seed of range(7)) {
    const { recommendation } = await optimize(PROBLEM, measured(seed), { budget: 40, seed });
    truths.push(well(recommendation!.parameters));
  }
  expect(truths.filter(({ z }) => z >= 0).length).toBeGreaterThanOrEqual(6);
  expect(median(truths.map(({ y }) => y - OPTIMUM))).toBeLessThan(0.04);
});

it('a rough function that the model takes for noisy is repeated at most once', async () => {
  const rough = (point) => ({
    ...well(point),
    y: well(point).y + 0.1 * Math.sin(900 * point.a * (1 + point.b)),
  });
  const repeats: number[] = [];
  for (const seed of range(3))
    repeats.push(repeatsIn((await optimize(PROBLEM, rough, { budget: 30, seed })).trials));
  expect(Math.max(...repeats)).toBe(1);
});

it('with a stated noise, a few settings are replicated where the choice between them is close', async () => {
  const truth = { p: 0, q: 0.3, r: 4, s: 5 };
  const problem = {
    parameters: { kind: { choices: Object.keys(truth) } },
    minimize: 'y',
    outputs: { y: { noise: 0.5 } },
  };
  for (const seed of range(3)) {
    const random = new Random(seed);
    const { trials } = await optimize(problem, ({ kind }) => ({ y: truth[kind] + 0.5 * random.normal() }), {
      budget: 24,
      seed,
    });
    const count = (kind) => trials.filter(({ parameters }) => parameters.kind === kind).length;
    expect(trials).toHaveLength(24);
    expect(count('r') + count('s')).toBeLessThanOrEqual(4);
    expect(Math.min(count('p'), count('q'))).toBeGreaterThanOrEqual(3);
  }
});

it('a noisy study gives the same trials whether it is driven or asked, until the budget nears its end', async () => {
  const problem = { ...PROBLEM, outputs: { y: { noise: 0.1 }, z: { noise: 0.1 } } };
  const driven = pointsOf((await optimize(problem, measured(1), { budget: 24 })).trials);
  const [study, evaluate] = [new Study(problem), measured(1)];
  for (let run = 0; run < 24; run++) {
    const trial = await study.ask();
    await study.tell(trial, evaluate(trial.parameters));
  }
  const asked = pointsOf(study.trials);
  expect(driven.slice(0, 14)).toEqual(asked.slice(0, 14));
  expect(driven.slice(14)).not.toEqual(asked.slice(14));
});

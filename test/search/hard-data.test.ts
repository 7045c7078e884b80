/** Tables of past runs that break other optimisers. */
import { describe, expect, it } from 'vitest';
import { fit, Study } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { range } from '../model/dense.js';
import { apart, bowl, BOWL, closestPair, numbersOf, pointsOf, scattered, SQUARE } from './cases.js';

const OPTIMUM = { a: 0.45, b: 0.55 };

describe.each(['conditional', 'separable', 'independent'] as const)('%s', (name) => {
  const options = { model: name };
  const expectSound = (model, within = 0.05) => {
    const [suggestion] = model.suggest();
    expect(numbersOf(suggestion).every(Number.isFinite)).toBe(true);
    expect(apart(suggestion.parameters, OPTIMUM)).toBeLessThan(within);
  };

  it.each(['fit', 'none'] as const)(
    'fits runs that repeat or differ in the twelfth digit, with noise: %s',
    async (noise) => {
      const runs = scattered(16);
      const twins = runs.slice(0, 6).flatMap((run) => [run, { ...run, a: run.a + 1e-12 }]);
      expectSound(await fit(BOWL, [...runs, ...twins], { ...options, noise }));
    },
  );

  it('takes replicates that differ for noise', async () => {
    const random = new Random(3);
    const runs = scattered(15).flatMap((run) =>
      range(3).map(() => ({ ...run, y: run.y + 0.02 * random.normal() })),
    );
    const model = await fit(BOWL, runs, options);
    expect(model.summary().outputs.y.noisy).toBe(true);
    expect(model.leaveOneOut().y.rmse).toBeLessThan(0.035);
  });

  it.each([0, 10])('fits 200 runs clustered around the optimum, with %d elsewhere', async (elsewhere) => {
    const random = new Random(4);
    const near = () => {
      const reach = 10 ** (-2 - 6 * random.uniform());
      const point = { a: 0.45 + reach * random.normal(), b: 0.55 + reach * random.normal() };
      return { ...point, ...bowl(point) };
    };
    const model = await fit(BOWL, [...scattered(elsewhere), ...range(200).map(near)], options);
    const probes = range(500).map(near);
    const { sd, mean, logEci } = await model.score({
      a: probes.map(({ a }) => a),
      b: probes.map(({ b }) => b),
    });
    expect([...sd.y, ...sd.z].every((value) => value > 0 && value < 0.01)).toBe(true);
    expect(logEci.every(Number.isFinite)).toBe(true);
    expect(Math.max(...probes.map(({ y }, row) => Math.abs(y - mean.y[row])))).toBeLessThan(0.01);
    expect(model.summary().outputs.y.outliers).toBeUndefined();
  });

  it.each([
    [1e-9, 0],
    [1e12, 0],
    [1, 1e9],
  ])('suggests the same for outputs times %d plus %d', async (factor, offset) => {
    const runs = scattered(16).map((run) => ({
      ...run,
      y: factor * run.y + offset,
      z: factor * run.z + offset,
    }));
    expectSound(await fit({ ...BOWL, constraints: { z: { min: factor + offset } } }, runs, options));
  });

  it.each([
    ['y', 1e12],
    ['y', 500],
    ['z', -1e9],
    ['z', 1e6],
  ])('is not misled by one %s of %d', async (output, wild) => {
    const model = await fit(
      BOWL,
      [...scattered(20), { a: 0.9, b: 0.8, ...bowl({ a: 0.9, b: 0.8 }), [output]: wild }],
      options,
    );
    expect(model.summary().outputs[output].outliers).toEqual([20]);
    expectSound(model);
  });

  it.each([2, -2])('scores a constraint that is %d times the objective', async (slope) => {
    const runs = scattered(16, (point) => ({ y: bowl(point).y, z: slope * bowl(point).y + 1 }));
    const model = await fit({ ...BOWL, constraints: { z: { min: slope * 0.1 + 1 } } }, runs, options);
    const [suggestion] = model.suggest();
    expect(numbersOf(suggestion).every(Number.isFinite)).toBe(true);
    expect(bowl(suggestion.parameters).y).toBeLessThan(slope > 0 ? 0.13 : 0.01);
    expect(bowl(suggestion.parameters).y).toBeGreaterThan(slope > 0 ? 0.09 : -1);
  });

  it('uses runs whose objective is missing because they were infeasible', async () => {
    const runs = scattered(24).map((run) => (run.z < 1 ? { ...run, y: undefined } : run));
    const model = await fit(BOWL, runs, options);
    expect(model.leaveOneOut().z.runs).toHaveLength(24);
    expectSound(model, 0.15);
  });

  it('learns from runs outside the bounds, and stays inside', async () => {
    const narrow = { ...BOWL, parameters: { a: { min: 0.44, max: 0.47 }, b: { min: 0.53, max: 0.56 } } };
    const [{ parameters, prediction }] = (await fit(narrow, scattered(25), options)).suggest();
    expect(Math.abs(parameters.a - 0.455)).toBeLessThanOrEqual(0.0150001);
    expect(Math.abs(parameters.b - 0.545)).toBeLessThanOrEqual(0.0150001);
    expect(prediction.mean.z).toBeCloseTo(bowl(parameters).z, 1);
  });

  it('scores by the chance of feasibility while no run is feasible', async () => {
    const model = await fit(
      { ...BOWL, constraints: { z: { min: 1.97 } } },
      [...scattered(8), { a: 0.9, b: 0.9, state: 'failed' }],
      options,
    );
    const { logEci, pFeasible } = await model.score({ a: [1, 0.99], b: [1, 0.98] });
    expect(model.summary().hasFeasibleRun).toBe(false);
    expect([...logEci]).toEqual([...pFeasible].map((p) => expect.closeTo(Math.log(p), 9)));
  });

  it('spreads its suggestions when no output varies', async () => {
    const runs = scattered(5, () => ({ y: 3, z: 2 }));
    const suggestions = (await fit(BOWL, runs, options)).suggest(3);
    expect(suggestions.flatMap(numbersOf).every(Number.isFinite)).toBe(true);
    for (const point of pointsOf(suggestions))
      expect(Math.min(...runs.map((run) => apart(run, point)))).toBeGreaterThan(0.2);
    expect(closestPair(pointsOf(suggestions))).toBeGreaterThan(0.2);
  });

  it('still optimises when only a constraint never varies', async () => {
    const [{ parameters }] = (
      await fit(
        BOWL,
        scattered(16, (point) => ({ ...bowl(point), z: 1 })),
        options,
      )
    ).suggest();
    expect(apart(parameters, { a: 0.3, b: 0.4 })).toBeLessThan(0.05);
  });
});

it.each([0, 1, 2])('suggests well away from %d past runs', async (count) => {
  const study = new Study(BOWL, { initial: 0 });
  await study.add(scattered(count));
  expect(closestPair([...scattered(count), ...pointsOf(await study.ask(3))])).toBeGreaterThan(0.02);
});

it('keeps a limit where it is when a replicated run sits exactly on it', async () => {
  const problem = {
    parameters: { n: { min: 1, max: 20, step: 1 } },
    minimize: 'y',
    constraints: { z: { min: 12 } },
  };
  const model = await fit(
    problem,
    [2, 3, 4, 12, 12, 16, 20].map((n) => ({ n, y: n * n, z: n })),
  );
  expect(model.recommend().parameters.n).toBe(12);
});

it('takes an output that is clipped at its limit for feasible there', async () => {
  const runs = scattered(30, (point) => ({ y: bowl(point).y, z: Math.max(0, 1 - bowl(point).z) }));
  const { pFeasible } = await (
    await fit({ ...BOWL, constraints: { z: { max: 0 } } }, runs)
  ).score({ a: [runs.find(({ z }) => z === 0).a, 0.1], b: [runs.find(({ z }) => z === 0).b, 0.1] });
  expect(pFeasible[0]).toBeGreaterThan(0.95);
  expect(pFeasible[1]).toBeLessThan(0.2);
});

it('keeps wild values when they are the only feasible ones', async () => {
  const problem = {
    parameters: { a: SQUARE.a, kind: { choices: [0, 1, 2, 3] } },
    minimize: 'y',
    constraints: { z: { min: 100 } },
  };
  const runs = scattered(16).map(({ a }, i) => ({
    a,
    kind: i % 4,
    y: a,
    z: (i % 4 === 3 ? 500 : 1) * (1 + a),
  }));
  expect((await fit(problem, runs)).recommend().parameters.kind).toBe(3);
});

it('keeps its predictions in range beside one wildly good objective', async () => {
  const model = await fit(BOWL, [...scattered(20), { a: 0.9, b: 0.8, y: -1e12, z: 1.7 }]);
  expect(model.summary().outputs.y.outliers).toEqual([20]);
  expect(Math.abs(model.suggest()[0].prediction.mean.y)).toBeLessThan(1);
});

it('is not driven off by one empty cell beside the optimum', async () => {
  const runs = [...scattered(16), { a: 0.46, b: 0.56, y: bowl({ a: 0.46, b: 0.56 }).y }];
  expect(apart((await fit(BOWL, runs)).suggest()[0].parameters, OPTIMUM)).toBeLessThan(0.01);
});

it('keeps a large batch apart in one dimension', async () => {
  const runs = range(7).map((i) => ({ a: (i + 0.5) / 7, y: Math.sin((5 * (i + 0.5)) / 7) }));
  const batch = (await fit({ parameters: { a: SQUARE.a }, minimize: 'y' }, runs)).suggest(8);
  expect(closestPair(pointsOf(batch).map(({ a }) => ({ a, b: 0 })))).toBeGreaterThanOrEqual(0.05);
});

it('is not sure of a constraint that was measured once', async () => {
  const runs = scattered(8).map((run, row) => ({ ...run, z: row === 0 ? 2 : null }));
  expect((await (await fit(BOWL, runs)).score({ a: [0.5], b: [0.5] })).pFeasible[0]).toBeCloseTo(2 / 3, 12);
});

it('does not flatter its cross-validation of verdicts that are a coin toss', async () => {
  const random = new Random(6);
  const runs = scattered(60, (point) => ({ ...bowl(point), z: random.integer(2) }));
  expect((await fit(BOWL, runs)).leaveOneOut().z.r2).toBeLessThan(0.2);
});

it('recommends the optimum of twenty linear parameters under a limit', async () => {
  const [random, names] = [new Random(8), range(20).map((i) => `x${i}`)];
  const parameters = Object.fromEntries(names.map((name) => [name, { min: 0, max: 1 }]));
  const runs = range(60).map(() => {
    const x = names.map(() => random.uniform());
    const outputs = {
      y: x.reduce((sum, value, i) => sum + (i + 1) * value, 0),
      z: x.reduce((a, b) => a + b),
    };
    return { ...Object.fromEntries(names.map((name, i) => [name, x[i]])), ...outputs };
  });
  const model = await fit({ parameters, minimize: 'y', constraints: { z: { min: 9.5 } } }, runs);
  // The nine cheapest in full, and half of the tenth.
  expect(model.recommend().mean.y).toBeCloseTo(45 + 5, 0);
});

it('does not take a lucky draw for the incumbent', async () => {
  const random = new Random(5);
  const runs = scattered(60, (point) => ({ y: bowl(point).y + 0.03 * random.normal() }));
  const lucky = [-0.12, 0.2, 0.2, 0.2].map((y) => ({ a: 0.65, b: 0.4, y }));
  const model = await fit({ parameters: SQUARE, minimize: 'y' }, [...runs, ...lucky], { warp: 'none' });
  expect(apart(model.recommend().parameters, { a: 0.3, b: 0.4 })).toBeLessThan(0.12);
  // Against the lucky −0.12, the centre would be many deviations from any gain.
  const { logEci, sd } = await model.score({ a: [0.3], b: [0.4] });
  expect(logEci[0] - Math.log(sd.y[0])).toBeGreaterThan(-2);
});

it('refuses at once a model whose factors would not fit in memory', async () => {
  const constraints = Object.fromEntries(range(10).map((j) => [`z${j}`, { min: 0 }]));
  const runs = scattered(6000, ({ a, b }) => ({
    y: a,
    ...Object.fromEntries(range(10).map((j) => [`z${j}`, b + j])),
  }));
  await expect(fit({ ...BOWL, constraints }, runs)).rejects.toThrow(/6000 runs and 10 factors needs 2.7 GB/);
});

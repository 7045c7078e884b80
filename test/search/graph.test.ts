import * as tf from '@tensorflow/tfjs';
import { describe, expect, it } from 'vitest';
import { CorboError, fit, logEci } from '../../src/index.js';
import { PROBLEM, wavyRuns } from '../model/dense.js';

const runs = wavyRuns(24);

/** The largest error of a user's own tf.grad against five-point differences, relative to the gradient's size. */
function gradientError(model, graphOf, at, steps, shape = [at.length]) {
  return model.graph((g) => {
    const f = (t) => tf.sum(graphOf(g, t));
    const found = g.read(tf.grad(f)(g.tensor(at, shape)));
    const errors = at.map((_, k) => {
      const moved = (by) =>
        g.read(
          f(
            g.tensor(
              at.map((value, i) => (i === k ? value + by * steps[k] : value)),
              shape,
            ),
          ),
        )[0];
      const reference = (8 * (moved(1) - moved(-1)) - moved(2) + moved(-2)) / (12 * steps[k]);
      return Math.abs(found[k] - reference) / Math.abs(reference);
    });
    return Math.max(...errors);
  });
}

describe("a user's own tf.grad matches central differences", () => {
  const second = { min: -0.5, max: 0.9 };
  const several = { ...PROBLEM, constraints: { ...PROBLEM.constraints, w: second } };
  const data = runs.map((run) => ({ ...run, w: Math.sin(0.5 * run.u - 4 * run.v) + 0.3 * run.z }));

  it.each([
    ['conditional', 'exact', PROBLEM],
    ['separable', 'exact', PROBLEM],
    ['separable', 'paper', PROBLEM],
    ['independent', 'exact', several],
    ['conditional', 'exact', several],
    ['separable', 'exact', several],
  ] as const)('in x, for %s with %s (%#)', async (name, acquisition, problem) => {
    const model = await fit(problem, data, { model: name, acquisition });
    for (const graphOf of [
      (g, x) => g.logEci(x),
      (g, x) => g.posterior(x).mean,
      (g, x) => g.posterior(x).sd,
    ]) {
      expect(
        gradientError(model, graphOf, [13.3, 0.41, 27.2, -0.77], [2e-3, 2e-4, 2e-3, 2e-4], [2, 2]),
      ).toBeLessThan(1e-6);
    }
  });

  it('in rho, the length-scales and the nugget', async () => {
    const model = await fit(PROBLEM, runs, { model: 'separable' });
    expect(gradientError(model, (g, rho) => g.logLikelihood({ rho }), [0.3], [1e-4], [])).toBeLessThan(1e-6);
    expect(
      gradientError(model, (g, lengthScales) => g.logLikelihood({ lengthScales }), [3, 0.9], [1e-3, 1e-4]),
    ).toBeLessThan(1e-6);
    expect(gradientError(model, (g, nugget) => g.logLikelihood({ nugget }), [0.01], [1e-5], [])).toBeLessThan(
      1e-6,
    );
  });

  it("in each output's own length-scales", async () => {
    const model = await fit(PROBLEM, runs);
    const graphOf = (g, lengthScales) => g.logLikelihood({ lengthScales });
    expect(gradientError(model, graphOf, [3, 0.9, 2, 0.3], [1e-3, 1e-4, 1e-3, 1e-4], [2, 2])).toBeLessThan(
      1e-6,
    );
  });
});

it('ascending the likelihood in rho by autodiff reaches the closed-form estimate', async () => {
  const model = await fit(PROBLEM, runs, { model: 'separable' });
  const reached = model.graph((g) => {
    const slope = tf.grad((angle) => g.logLikelihood({ rho: tf.tanh(angle) }));
    let angle = 0;
    for (let step = 0; step < 200; step++) angle += g.read(slope(g.tensor(angle)))[0] / 60;
    return Math.tanh(angle);
  });
  expect(reached).toBeCloseTo(model.summary().correlation[0][1], 8);
  expect(reached).toBeGreaterThan(0.3);
});

it('scores are sigma times g at the posterior, against the best feasible run', async () => {
  const model = await fit(PROBLEM, runs, { model: 'separable', warp: 'none' });
  const { logEci: found, mean, sd } = await model.score({ u: [13.3, 27.2], v: [0.41, -0.77] });
  const best = Math.min(...runs.filter(({ z }) => z >= 0.1).map(({ y }) => y));
  for (const i of [0, 1]) {
    const [a, b] = [(best - mean.y[i]) / sd.y[i], (0.1 - mean.z[i]) / sd.z[i]];
    expect(found[i]).toBeCloseTo(Math.log(sd.y[i]) + logEci(a, b, model.summary().correlation[0][1]), 8);
  }
});

it('the graph and score agree on log scales, steps and choices', async () => {
  const parameters = {
    dose: { min: 0.01, max: 10, scale: 'log' },
    kind: { choices: ['a', 'b', 'c'] },
    n: { min: 1, max: 9, step: 2 },
  } as const;
  const data = runs.map(({ u, y, z }, i) => ({
    dose: 10 ** (0.15 * u - 3.5),
    kind: 'abc'[i % 3],
    n: 1 + 2 * (i % 5),
    y,
    z,
  }));
  const model = await fit({ parameters, maximize: 'y', constraints: { z: { max: 0 } } }, data);
  const scores = await model.score({ dose: [0.2, 3], kind: ['c', 'a'], n: [3, 9] });
  model.graph((g) => {
    const x = g.tensor([
      [0.2, 2, 3],
      [3, 0, 9],
    ]);
    expect([...g.read(g.logEci(x))]).toEqual([...scores.logEci].map((value) => expect.closeTo(value, 7)));
    expect(g.read(g.posterior(x).mean)[3]).toBeCloseTo(scores.mean.z[1], 9);
    expect(g.read(tf.grad((t) => g.logEci(t).sum())(x))[1]).toBeCloseTo(0, 15);
  });
});

it("leaves the host's backend and tensors as they were, also after a mistake", async () => {
  await tf.setBackend('cpu');
  const own = tf.tensor([1, 2]);
  const before = tf.memory().numTensors;
  const model = await fit(PROBLEM, runs);
  expect(() => model.graph((g) => g.logEci(g.tensor([1, 2, 3])))).toThrow(/x has shape \[3\].*\[1, 2\]/);
  expect(() => model.graph((g) => g.tensor(1))).toThrow(/Return g.read/);
  expect(() => model.graph((g) => g).tensor(1)).toThrow(CorboError);
  await expect(model.score({ u: [1], V: [1] } as never)).rejects.toThrow(/no column "v".*Did you mean "V"/);
  await expect(model.score({ u: [1], v: [1, 2] })).rejects.toThrow(/one length/);
  expect([tf.getBackend(), tf.memory().numTensors, own.arraySync()]).toEqual(['cpu', before, [1, 2]]);
});

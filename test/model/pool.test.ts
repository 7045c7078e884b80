import { expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { correlations, kriging, ones, PROBLEM, predictAt, range, wavyRuns } from './dense.js';

const names = range(20).map((j) => `z${j}`);
const wave = ({ u, v }, j) => Math.sin(0.45 * u + j) * Math.cos(4 * v - j);
/** The last five come close to their limits. */
const limitOf = (j) => (j < 15 ? -30 : 0);
const problem = {
  ...PROBLEM,
  constraints: Object.fromEntries(names.map((name, j) => [name, { min: limitOf(j) }])),
};
const runs = wavyRuns(30).map(({ u, v, y }) => ({
  ...{ u, v, y },
  ...Object.fromEntries(names.map((name, j) => [name, wave({ u, v }, j)])),
}));

it('constraints far from their limits share length-scales, and have the dense posterior under them', async () => {
  const model = await fit(problem, runs, { warp: 'none' });
  const { outputs } = model.summary();
  const keyOf = (name) => JSON.stringify(outputs[name].lengthScales);
  const pooled = names.filter((name) =>
    names.some((other) => other !== name && keyOf(other) === keyOf(name)),
  );
  expect(pooled).toHaveLength(12);
  expect(pooled.filter((name) => limitOf(names.indexOf(name)) === 0)).toEqual([]);

  const plain = pooled.filter((name) => outputs[name].trend.length === 0);
  expect(plain.length).toBeGreaterThan(3);
  for (const name of plain) {
    const { R, r } = correlations(
      runs.map(({ u, v }) => [u, v]),
      outputs[name],
    );
    const { predict, variance } = kriging(
      R,
      ones(30),
      runs.map((run) => run[name]),
    );
    for (const { u, v } of wavyRuns(4, 2)) {
      const [{ mean, sd }, dense] = [await predictAt(model, { u, v }), predict(r([u, v]), [1])];
      expect(mean[name]).toBeCloseTo(dense.mean, 7);
      expect(sd[name]).toBeCloseTo(Math.sqrt((dense.share * variance * 30) / 29), 7);
    }
  }
});

it('pooled constraints with trends of their own are predicted within their intervals', async () => {
  const tilted = (x, j) => 0.2 * wave(x, j) + (j % 2 ? x.u / 2 : 5 * x.v ** 2);
  const model = await fit(
    problem,
    runs.map((run) => ({ ...run, ...Object.fromEntries(names.map((name, j) => [name, tilted(run, j)])) })),
  );
  const scores: number[] = [];
  for (const { u, v } of wavyRuns(10, 2)) {
    const { mean, sd } = await predictAt(model, { u, v });
    expect(Math.max(...names.map((name) => sd[name]))).toBeLessThan(0.5);
    scores.push(...names.map((name, j) => Math.abs(mean[name] - tilted({ u, v }, j)) / sd[name]));
  }
  expect(scores.filter((score) => score < 2).length / scores.length).toBeGreaterThan(0.85);
});

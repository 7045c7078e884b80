import { describe, expect, it } from 'vitest';
import {
  logChanceUnderCorrelated,
  logImprovementUnderCorrelated,
  logImprovementUnderIndependent,
  logImprovementUnderOne,
} from '../../src/acquisition/eci/improvement.js';
import { makeConstants, truncate } from '../../src/acquisition/eci/truncation.js';
import { logEci } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { constant, read, selectBackend } from '../../src/tensor/index.js';
import { dot, range } from '../model/dense.js';

const backend = selectBackend({ backend: 'wasm', threads: 1, flops: 0 });
const row = (...values) => constant(values, [1, values.length]);
const valueOf = (graph) => backend.run(() => read(graph(makeConstants()))[0]);
const density = (t) => Math.exp((-t * t) / 2) / Math.sqrt(2 * Math.PI);

function simpson(f, from, to, panels = 600) {
  const step = (to - from) / panels;
  const weight = (i) => (i === 0 || i === panels ? 1 : 2 + 2 * (i % 2));
  return (range(panels + 1).reduce((sum, i) => sum + weight(i) * f(from + i * step), 0) * step) / 3;
}

/** ECI and P(feasible) by sampling. Each row of `mixes` gives a variable from independent normals; y is last. */
function sampled(a, lower, upper, mixes) {
  const random = new Random(7);
  const total = { improvement: 0, feasible: 0 };
  const draws = 300_000;
  for (let draw = 0; draw < draws; draw++) {
    const normals = mixes.map(() => random.normal());
    const values = mixes.map((mix) => dot(mix, normals));
    if (!lower.every((limit, j) => values[j] >= limit && values[j] <= upper[j])) continue;
    total.feasible += 1 / draws;
    total.improvement += Math.max(0, a - values.at(-1)) / draws;
  }
  return total;
}

describe('two limits on one output', () => {
  const cases = [
    [0.3, -0.5, 1, 0.6],
    [-1, -3, -2, -0.8],
    [-2, 7, 7.5, 0.4],
    [-2, -9, -8, 0.4],
    [-6, -1, 1, 0.8],
    [-6, -1, 1, -0.8],
  ];

  it.each(cases)(
    'give the defining integral at a = %d, limits %d and %d, rho = %d',
    (a, lower, upper, rho) => {
      const s = Math.sqrt(1 - rho * rho);
      const given = (z) => simpson((t) => (t * density((a - t - rho * z) / s)) / s, 0, 8, 2000);
      const reference = Math.log(simpson((z) => density(z) * given(z), lower, upper, 300));
      const limits = () => ({ lower: row(lower), upper: row(upper) });
      expect(valueOf((c) => logImprovementUnderOne(row(a), limits(), row(rho), c))).toBeCloseTo(reference, 5);
    },
  );

  it.each(cases)('give the truncated normal its moments (%#)', (_, lower, upper) => {
    const mass = simpson(density, lower, upper);
    const mean = simpson((t) => t * density(t), lower, upper) / mass;
    const part = (key) => valueOf((c) => truncate({ lower: row(lower), upper: row(upper) }, c)[key]);
    expect(part('logProbability')).toBeCloseTo(Math.log(mass), 7);
    expect(part('mean')).toBeCloseTo(mean, 7);
    expect(part('variance')).toBeCloseTo(
      simpson((t) => (t - mean) ** 2 * density(t), lower, upper) / mass,
      7,
    );
  });
});

describe('several constraints', () => {
  it('reduce to the exact value when all but one are certain, even with y tied to that one', () => {
    const found = valueOf((c) =>
      logImprovementUnderIndependent(row(-0.45), { lower: row(-30, -0.5) }, row(0.01, 0.9999), c),
    );
    expect(found).toBeCloseTo(logEci(-0.45, -0.5, 0.9999), 8);
  });

  it.each([
    [0.5, [0, -0.5, -1], [1e6, 1e6, 1], [0.6, -0.4, 0.5]],
    [0, [-0.5, -0.5, -2], [1e6, 1e6, 1e6], [0.65, 0.65, 0.1]],
    [-1, [0.5, -1, -1], [1.5, 1e6, 0], [-0.7, 0.3, 0.4]],
  ])('that are independent come within 10%% of sampling (%#)', (a, lower, upper, rho) => {
    const mixes = [
      [1, 0, 0, 0],
      [0, 1, 0, 0],
      [0, 0, 1, 0],
      [...rho, Math.sqrt(1 - dot(rho, rho))],
    ];
    const found = valueOf((c) =>
      logImprovementUnderIndependent(row(a), { lower: row(...lower), upper: row(...upper) }, row(...rho), c),
    );
    expect(Math.abs(found - Math.log(sampled(a, lower, upper, mixes).improvement))).toBeLessThan(0.1);
  });

  it('that are correlated come within 10% of sampling', () => {
    const mixes = [
      [1, 0, 0, 0],
      [0.6, 0.8, 0, 0],
      [-0.48, 0.6, 0.64, 0],
      [0.5, -0.5, 0.5, 0.5],
    ];
    const matrix = mixes.map((a) => mixes.map((b) => dot(a, b)));
    const [a, lower, upper] = [0.2, [-0.3, 0, -1], [1e6, 1e6, 1]];
    const limits = () => ({ lower: row(...lower), upper: row(...upper) });
    const { improvement, feasible } = sampled(a, lower, upper, mixes);
    const correlation = () => constant(matrix.flat(), [matrix.length, matrix.length]);
    const found = valueOf((c) => logImprovementUnderCorrelated(row(a), limits(), correlation(), c));
    expect(Math.abs(found - Math.log(improvement))).toBeLessThan(0.1);
    expect(valueOf((c) => logChanceUnderCorrelated(limits(), correlation(), c))).toBeCloseTo(
      Math.log(feasible),
      1,
    );
  });
});

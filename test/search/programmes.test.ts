import { expect, it } from 'vitest';
import { optimize } from '../../src/index.js';
import { PENALTY, quadraticSolver } from '../../src/search/maximiser/quadratic-programme.js';
import { Random } from '../../src/support/random.js';
import { selectBackend } from '../../src/tensor/index.js';
import { dot, range, times } from '../model/dense.js';

const solve = (programme) =>
  selectBackend({ backend: 'wasm', threads: 1, flops: 0 }).run(() => quadraticSolver()(programme));

it.each(range(12))('a quadratic programme ends at a Karush–Kuhn–Tucker point (seed %i)', (seed) => {
  const random = new Random(seed);
  const [d, rows] = [1 + random.integer(8), random.integer(12)];
  const vector = (length) => range(length).map(() => random.normal());
  const root = range(d).map(() => vector(d));
  const hessian = root.map((a, i) => root.map((b, j) => dot(a, b) + (i === j ? 0.1 : 0)));
  const [gradient, normals, values] = [vector(d), range(rows).map(() => vector(d)), vector(rows)];
  const { step, multipliers } = solve({
    hessian: Float64Array.from(hessian.flat()),
    gradient: Float64Array.from(gradient),
    normals: normals.map((normal) => Float64Array.from(normal)),
    values,
    lower: new Float64Array(d).fill(-1),
    upper: new Float64Array(d).fill(1),
  });
  normals.forEach((normal, j) => {
    const slack = values[j] + dot(normal, step);
    // A limit that holds is free, and one that is broken costs the whole penalty.
    if (Math.abs(slack) > 1e-6) expect(multipliers[j]).toBeCloseTo(slack > 0 ? 0 : PENALTY, 3);
  });
  times(hessian, step).forEach((bend, i) => {
    const slope =
      gradient[i] + bend - normals.reduce((sum, normal, j) => sum + multipliers[j] * normal[i], 0);
    expect(Math.abs(step[i])).toBeLessThan(1 + 1e-12);
    if (step[i] > -1 + 1e-6) expect(slope).toBeLessThan(1e-4);
    if (step[i] < 1 - 1e-6) expect(slope).toBeGreaterThan(-1e-4);
  });
});

it.each([1, 2])('a few runs reach the corner where twelve known limits meet (seed %i)', async (seed) => {
  const names = range(12).map((i) => `x${i}`);
  const problem = {
    parameters: Object.fromEntries(names.map((name) => [name, { min: 0.5, max: 3 }])),
    minimize: 'y',
    constraints: Object.fromEntries(names.map((_, j) => [`z${j}`, { min: 0 }])),
  };
  // In each pair the product is at least 1 and the ratio at least 1.44, so the best is (1 / 1.2, 1.2).
  const evaluate = (setting) => {
    const x = names.map((name) => setting[name]);
    const limits = x.map((value, i) => [`z${i}`, i % 2 ? value / x[i - 1] - 1.44 : value * x[i + 1] - 1]);
    return {
      ...Object.fromEntries(limits),
      y: x.reduce((sum, value, i) => sum + value * (i % 2 ? 1.2 : 1), 0),
    };
  };
  const { best } = await optimize(problem, evaluate, { seed, initial: 20, budget: 25 });
  expect(best.outputs.y / (6 * (1 / 1.2 + 1.44))).toBeCloseTo(1, 4);
});

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { warpTransform } from '../../src/model/data/warp.js';
import { constant, read, selectBackend } from '../../src/tensor/index.js';
import { PROBLEM, range, wavyRuns } from './dense.js';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const scalings = fc.record({
  warp: fc.option(fc.record({ centre: between(-5, 5), scale: between(0.1, 10) })),
  sign: fc.constantFrom(1 as const, -1 as const),
  shift: between(-2, 2),
  spread: between(0.2, 2),
});

it('a warp is undone by its inverse, and its slope is its derivative', () => {
  const property = fc.property(scalings, between(-100, 100), (scaling, value) => {
    const { forward, inverse, logSlope } = warpTransform(scaling);
    expect(inverse(forward(value))).toBeCloseTo(value, 9);
    const slope = (forward(value + 1e-5) - forward(value - 1e-5)) / 2e-5;
    expect(logSlope(value)).toBeCloseTo(Math.log(scaling.sign * slope), 6);
  });
  fc.assert(property, { seed: 1 });
});

it("moments in the user's units are those that quadrature gives", () => {
  const backend = selectBackend({ backend: 'wasm', threads: 1, flops: 0 });
  const property = fc.property(scalings, between(-2, 2), between(0.01, 0.8), (scaling, mu, sigma) => {
    const transform = warpTransform(scaling);
    const nodes = range(2801).map((i) => i / 100 - 14);
    const expectation = (f) =>
      nodes.reduce(
        (sum, t) => sum + (f(transform.inverse(mu + sigma * t)) * Math.exp((-t * t) / 2)) / 100,
        0,
      ) / Math.sqrt(2 * Math.PI);
    const mean = expectation((value) => value);
    const sd = Math.sqrt(expectation((value) => (value - mean) ** 2));
    const found = backend.run(() =>
      Object.values(transform.momentsGraph()({ mean: constant([mu]), sd: constant([sigma]) })).map(
        (t) => read(t)[0],
      ),
    );
    expect(Math.abs(found[0] - mean) / sd).toBeLessThan(1e-8);
    expect(found[1] / sd).toBeCloseTo(1, 8);
  });
  fc.assert(property, { seed: 2, numRuns: 30 });
});

it("an interval holds the middle 95% of a prediction, in the user's units and order", () => {
  const transform = warpTransform({ sign: -1, warp: { centre: -5, scale: 2 }, shift: 0, spread: 1 });
  const { predicted, lower, upper } = transform.intervals({
    mean: Float64Array.of(4),
    sd: Float64Array.of(1.1),
  });
  [predicted, lower, upper].forEach(([value], which) =>
    expect(value / (5 + 2 * Math.sinh(-4 + 1.1 * [0, -1.959964, 1.959964][which]))).toBeCloseTo(1, 6),
  );
});

it('an output that spans decades is warped, and predicted better for it, in its own units', async () => {
  const steep = ({ u, v }) => ({
    u,
    v,
    y: Math.exp(0.3 * (u - 20) + 2 * Math.sin(2 * v)),
    z: Math.sin(u / 4) + v,
  });
  const [runs, probes] = [wavyRuns(30).map(steep), wavyRuns(50, 2).map(steep)];
  const errorOf = async (model) => {
    const { mean } = await model.score({ u: probes.map(({ u }) => u), v: probes.map(({ v }) => v) });
    return probes.reduce((sum, { y }, row) => sum + Math.abs(mean.y[row] / y - 1), 0);
  };
  const [warped, plain] = [await fit(PROBLEM, runs), await fit(PROBLEM, runs, { warp: 'none' })];
  expect(warped.summary().outputs.y.warp).toBeDefined();
  expect(warped.summary().outputs.z.warp).toBeUndefined();
  expect(await errorOf(warped)).toBeLessThan((await errorOf(plain)) / 3);
});

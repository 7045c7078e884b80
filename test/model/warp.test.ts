import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { warpTransform } from '../../src/model/data/warp.js';
import { constant, read, selectBackend } from '../../src/tensor/index.js';
import { PROBLEM, range, wavyRuns } from './dense.js';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const scalings = fc.record({
  curved: fc.constantFrom({ min: -1e9, max: 1e9 }, { min: -20, max: 30 }),
  range: fc.constant({ min: -Infinity, max: Infinity }),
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

const UNBOUNDED = { min: -Infinity, max: Infinity };

/** The errors of the graph's mean and standard deviation, in standard deviations, against a fine quadrature. */
function momentErrors(scaling, mu, sigma) {
  const transform = warpTransform(scaling);
  const nodes = range(2801).map((i) => i / 100 - 14);
  const expectation = (f) =>
    nodes.reduce((sum, t) => sum + (f(transform.inverse(mu + sigma * t)) * Math.exp((-t * t) / 2)) / 100, 0) /
    Math.sqrt(2 * Math.PI);
  const mean = expectation((value) => value);
  const sd = Math.sqrt(expectation((value) => (value - mean) ** 2));
  const found = selectBackend({ backend: 'wasm', threads: 1, flops: 0 }).run(() =>
    Object.values(
      transform.momentsGraph()({ mean: constant([mu], [1, 1]), sd: constant([sigma], [1, 1]) }),
    ).map((t) => read(t)[0]),
  );
  return [Math.abs(found[0] - mean) / sd, Math.abs(found[1] / sd - 1)];
}

it("moments in the user's units are those that a fine quadrature gives", () => {
  const property = fc.property(scalings, between(-2, 2), between(0.01, 0.4), (scaling, mu, sigma) => {
    const isSmooth = !scaling.warp || scaling.curved.max > 1e6;
    expect(Math.max(...momentErrors(scaling, mu, sigma))).toBeLessThan(isSmooth ? 1e-5 : 0.01);
  });
  fc.assert(property, { seed: 2, numRuns: 60 });
});

it('a range censors the moments', () => {
  const scaling = {
    sign: -1,
    warp: null,
    shift: -80,
    spread: 20,
    curved: UNBOUNDED,
    range: { min: 0, max: 100 },
  };
  for (const mu of [-1.3, -1, -0.6, 0, 3.8])
    expect(Math.max(...momentErrors(scaling, mu, 0.7))).toBeLessThan(0.05);
});

it("an interval holds the middle 95% of a prediction, in the user's units and order", () => {
  const transform = warpTransform({
    sign: -1,
    warp: { centre: -5, scale: 2 },
    shift: 0,
    spread: 1,
    curved: { min: -1e9, max: 1e9 },
    range: UNBOUNDED,
  });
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

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { fromLatent, logSlope, momentsGraph, toLatent } from '../../src/model/warp.js';
import { constant, read, selectBackend } from '../../src/tensor/index.js';
import { PROBLEM, range, wavyRuns } from './dense.js';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const scalings = fc.record({
  warp: fc.option(fc.record({ centre: between(-5, 5), scale: between(0.1, 10) })),
  shift: between(-2, 2),
  spread: between(0.2, 2),
});

it('a warp is undone by its inverse, and its slope is its derivative', () => {
  const property = fc.property(scalings, between(-100, 100), (scaling, value) => {
    expect(fromLatent(toLatent(value, scaling), scaling)).toBeCloseTo(value, 9);
    const slope = (toLatent(value + 1e-5, scaling) - toLatent(value - 1e-5, scaling)) / 2e-5;
    expect(logSlope(value, scaling)).toBeCloseTo(Math.log(slope), 6);
  });
  fc.assert(property, { seed: 1 });
});

it("moments in the user's units are those that quadrature gives", () => {
  const backend = selectBackend({ backend: 'wasm', threads: 1, flops: 0 });
  const property = fc.property(
    scalings,
    fc.constantFrom(1, -1),
    between(-2, 2),
    between(0.01, 0.8),
    (scaling, sign, mu, sigma) => {
      const nodes = range(2801).map((i) => i / 100 - 14);
      const expectation = (f) =>
        nodes.reduce(
          (sum, t) => sum + (f(sign * fromLatent(mu + sigma * t, scaling)) * Math.exp((-t * t) / 2)) / 100,
          0,
        ) / Math.sqrt(2 * Math.PI);
      const mean = expectation((value) => value);
      const sd = Math.sqrt(expectation((value) => (value - mean) ** 2));
      const found = backend.run(() =>
        momentsGraph(scaling, sign)(constant([mu]), constant([sigma])).map((t) => read(t)[0]),
      );
      expect(Math.abs(found[0] - mean) / sd).toBeLessThan(1e-8);
      expect(found[1] / sd).toBeCloseTo(1, 8);
    },
  );
  fc.assert(property, { seed: 2, numRuns: 30 });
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

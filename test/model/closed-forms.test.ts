/** The short cuts that the fit takes for speed, each against the graph that it stands for. */
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { correlationMatrix, logLikelihood, profileLoss } from '../../src/model/gp/likelihood.js';
import { evidenceOffset, selectTerms } from '../../src/model/selection/stepwise.js';
import { Random } from '../../src/support/random.js';
import { constant, gaussianForms, read, selectBackend } from '../../src/tensor/index.js';
import { range } from './dense.js';

const backend = selectBackend({ backend: 'wasm', threads: 1, flops: 0 });
const RUNS = 15;
const modelAt = (inverseScale) => ({
  inverseScales: constant([inverseScale]),
  nugget: constant(0.01),
  kernel: 'matern52' as const,
});

/** Rows of x, then a one, three candidate terms and two outputs. */
function tableOf(seed) {
  const random = new Random(seed);
  return range(RUNS).map(() => {
    const [x, a, b, c, e, f] = range(6).map(() => random.normal());
    return [x, 1, a, b, c, 2 * a - c + 0.2 * e, a + e + f];
  });
}

function sampleOf(table, terms, targets) {
  const pick = (columns) =>
    constant(
      table.flatMap((row) => columns.map((j) => row[j])),
      [RUNS, columns.length],
    );
  return { x: pick([0]), columns: pick([...terms, ...targets]), terms: terms.length };
}

it('the stepwise evidence of a trend is the restricted loss of the graph', () => {
  const property = fc.property(fc.nat(), (seed) =>
    backend.run(() => {
      const table = tableOf(seed);
      const all = sampleOf(table, [1, 2, 3, 4], [5]);
      const [[logDetR], forms] = gaussianForms(correlationMatrix(all, modelAt(2)), all.columns).map(read);
      const { terms, loss } = selectTerms(
        { products: forms, size: 5, penalties: [0, 0, 0, 0], n: RUNS, settings: RUNS },
        { target: 4, count: 4, patience: Infinity },
      );
      expect(terms).toEqual(expect.arrayContaining([1, 3]));
      const chosen = sampleOf(table, [1, ...terms.map((term) => term + 1)], [5]);
      const [graphLoss] = read(profileLoss(chosen, true)(modelAt(2)));
      expect(loss + logDetR / 2).toBeCloseTo(graphLoss + evidenceOffset(RUNS, chosen.terms), 6);
    }),
  );
  fc.assert(property, { seed: 1, numRuns: 20 });
});

it('the profile loss is the negative log-likelihood at its best rho, up to a constant', () => {
  backend.run(() => {
    const sample = sampleOf(tableOf(3), [1], [5, 6]);
    const gaps = [0.5, 2, 9].map((inverseScale) => {
      const at = (rho) =>
        read(logLikelihood(sample, modelAt(inverseScale), constant([1, rho, rho, 1], [2, 2])))[0];
      let [low, high] = [-1, 1];
      while (high - low > 1e-6) {
        const third = (high - low) / 3;
        if (at(low + third) < at(high - third)) low += third;
        else high -= third;
      }
      return at(low) + read(profileLoss(sample, false)(modelAt(inverseScale)))[0];
    });
    const expected = RUNS * (Math.log(RUNS) - 1 - Math.log(2 * Math.PI));
    for (const gap of gaps) expect(gap).toBeCloseTo(expected, 6);
  });
});

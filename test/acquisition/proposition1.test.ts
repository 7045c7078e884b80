import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { logProposition1 } from '../../src/acquisition/eci/proposition1.js';
import { makeConstants } from '../../src/acquisition/eci/truncation.js';
import { fit, logEci } from '../../src/index.js';
import { constant, logOrthant, read, selectBackend } from '../../src/tensor/index.js';
import { PROBLEM, relativeError, wavyRuns } from '../model/dense.js';

const backend = selectBackend({ backend: 'wasm', threads: 1, flops: 0 });
const at = (graph, ...values) =>
  backend.run(() => read(graph(...values.map((v) => constant([v])), makeConstants()))[0]);
const reference = readFileSync('test/fixtures/log-eci.csv', 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split(',').map(Number));

it('logEci and Proposition 1 match mpmath', () => {
  expect(reference).toHaveLength(392);
  for (const [a, b, rho, exact, , , , , proposition] of reference) {
    expect(relativeError(logEci(a, b, rho), exact)).toBeLessThan(1e-9);
    expect(relativeError(at(logProposition1, a, b, rho), proposition)).toBeLessThan(1e-9);
  }
});

it("Proposition 1 reaches the paper's first limit case, where the hazard becomes b", () => {
  const [b, rho] = [1e4, 0.6];
  // With a = ρb, t₁′ = 0 and t₂′ = s φ(0)/Φ(0).
  const limit = Math.log(0.8 * Math.sqrt(2 / Math.PI));
  expect(at(logProposition1, rho * b, b, rho) - at(logOrthant, rho * b, b, rho)).toBeCloseTo(limit, 3);
});

it("Proposition 1 reaches the paper's second limit case, 0, with a finite log", () => {
  const value = at(logProposition1, -200, 0, 0.5);
  expect(Math.exp(value)).toBe(0);
  // To leading order, the log is that of the density at the corner (a, b).
  expect(value / (-(200 ** 2) / (2 * 0.75))).toBeCloseTo(1, 2);
});

it('logEci refuses what is not a correlation', () => {
  expect(() => logEci(0, 0, 1.5)).toThrow(/rho from -1 to 1/);
  expect(() => logEci(NaN, 0, 0)).toThrow(/finite/);
});

it('the paper acquisition refuses more than one limit', async () => {
  const problem = { ...PROBLEM, constraints: { z: { min: 0, max: 1 } } };
  await expect(fit(problem, wavyRuns(8), { acquisition: 'paper' })).rejects.toThrow(
    /covers one limit.*has 2/,
  );
});

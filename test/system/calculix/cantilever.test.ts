import { cpSync } from 'node:fs';
import { expect, it } from 'vitest';
import { packagePath } from '../../../src/node/paths.js';
import { Workshop } from '../../runners/workshop.js';

const [LOAD, WIDTH, STEP, MODULUS, DENSITY] = [2000, 30, 200, 210_000, 7.85e-6];

/** The least mass by Euler–Bernoulli theory: each height is the larger of what stress and deflection ask. */
function beamTheoryOptimum(): number {
  const arms = [4, 3, 2, 1].map((steps) => steps * STEP);
  // A step of height h adds compliance / h³ to the deflection, so Lagrange's condition is h ∝ compliance^¼.
  const compliances = arms.map((arm) => (4 * LOAD * (arm ** 3 - (arm - STEP) ** 3)) / (MODULUS * WIDTH));
  for (let scale = 1; ; scale *= 1.00001) {
    const heights = arms.map((arm, step) =>
      Math.max(Math.sqrt((6 * LOAD * arm) / (WIDTH * 120)), scale * compliances[step] ** 0.25),
    );
    const deflection = heights.reduce((sum, height, step) => sum + compliances[step] / height ** 3, 0);
    if (deflection <= 5) return DENSITY * WIDTH * STEP * heights.reduce((sum, height) => sum + height);
  }
}

it("sizes the example's cantilever to within 1.5% of the optimum of beam theory", async () => {
  const shop = new Workshop();
  cpSync(packagePath('examples', 'calculix'), shop.folder, { recursive: true });
  const args = /^npx corbo (.*)$/m
    .exec(shop.read('README.md'))![1]
    .replace('beam.jsonl', 's.jsonl')
    .split(' ');
  const { status, stdout, stderr } = await shop.start([args[0], '--json', ...args.slice(1)]).ended;
  expect(status, stderr).toBe(0);
  expect(shop.trials.map(({ state }) => state)).toEqual(Array(40).fill('done'));

  const { mass, deflection, stress } = JSON.parse(stdout).best.outputs;
  expect(deflection).toBeLessThanOrEqual(5);
  expect(stress).toBeLessThanOrEqual(120);
  expect(Math.abs(mass / beamTheoryOptimum() - 1)).toBeLessThan(0.015);
});

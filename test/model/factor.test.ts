import { expect, it } from 'vitest';
import { extendedFactor, keptFactor, wholeFactor } from '../../src/model/gp/factor.js';
import { Random } from '../../src/support/random.js';
import { selectBackend } from '../../src/tensor/index.js';
import { correlations, dot, range } from './dense.js';

const run = (work) => selectBackend({ backend: 'wasm', threads: 1, flops: 0 }).run(work) as Float64Array;

function pointsOf(count, seed = 1) {
  const random = new Random(seed);
  return range(count).map(() => [9 * random.uniform(), 9 * random.uniform()]);
}
const of = (points, nugget = 0.01) => ({
  scaledRuns: Float64Array.from(points.flat()),
  nuggets: new Float64Array(points.length).fill(nugget),
  kernel: 'matern52' as const,
});

it.each([1, 8, 11])('a factor of %i runs, extended to 12, multiplies out to R', (known) => {
  const points = pointsOf(12);
  const factor = run(() => extendedFactor(of(points), { factor: wholeFactor(of(points), known), known }));
  const rows = range(12).map((i) => factor.subarray(12 * i, 12 * (i + 1)));
  const { R } = correlations(points, { lengthScales: [1, 1], nugget: 0.01 });
  for (const i of range(12)) {
    expect(rows[i].subarray(i + 1).every((entry) => entry === 0)).toBe(true);
    for (const j of range(12)) expect(dot(rows[i], rows[j])).toBeCloseTo(R[i][j], 12);
  }
});

it('a kept factor is, to the last bit, what a resumed study computes afresh', () => {
  const [points, study] = [pointsOf(420), {}];
  const steps = [
    of(points.slice(0, 410)),
    of(points.slice(0, 411)),
    of(points.slice(0, 412), 0.02),
    of(points.slice(0, 413).with(7, [1, 1]), 0.02),
    of(points.with(7, [1, 1]), 0.02),
  ];
  for (const R of steps) {
    const kept = run(() => keptFactor(study, 0)(R));
    const [afresh, whole] = [run(() => keptFactor({}, 0)(R)), run(() => wholeFactor(R))];
    expect(kept.every((entry, i) => entry === afresh[i] && Math.abs(entry - whole[i]) < 1e-10)).toBe(true);
  }
});

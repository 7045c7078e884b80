import fc from 'fast-check';
import { expect, it } from 'vitest';
import { box, descend, minimise } from '../../src/support/quasi-newton.js';

const options = { firstStep: 0.1, longestStep: 1, tolerance: 1e-14, maxEvaluations: 300 };
const rosenbrock = ([x, y]: Float64Array) => ({
  value: 100 * (y - x * x) ** 2 + (1 - x) ** 2,
  gradient: Float64Array.of(-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)),
});

it("follows Rosenbrock's valley to its minimum, or to the wall before it", () => {
  const from = (upper) =>
    minimise(descend(Float64Array.of(-1.2, 1), box([-2, -2], upper), options), rosenbrock).x;
  expect([...from([2, 2])]).toEqual([expect.closeTo(1, 5), expect.closeTo(1, 5)]);
  expect([...from([0.5, 2])]).toEqual([0.5, expect.closeTo(0.25, 6)]);
});

it('ends a badly scaled bowl at its centre, clamped to the box', () => {
  const axis = fc.record({
    centre: fc.integer({ min: -100, max: 200 }),
    logWeight: fc.integer({ min: 0, max: 4 }),
  });
  const property = fc.property(fc.array(axis, { minLength: 1, maxLength: 6 }), (axes) => {
    const bowl = (x) => ({
      value: axes.reduce(
        (sum, { centre, logWeight }, i) => sum + 10 ** logWeight * (x[i] - centre / 100) ** 2,
        0,
      ),
      gradient: x.map((value, i) => 2 * 10 ** axes[i].logWeight * (value - axes[i].centre / 100)),
    });
    const region = box(
      axes.map(() => 0),
      axes.map(() => 1),
    );
    const { x } = minimise(descend(new Float64Array(axes.length).fill(0.5), region, options), bowl);
    axes.forEach(({ centre }, i) => expect(x[i]).toBeCloseTo(Math.min(1, Math.max(0, centre / 100)), 4));
  });
  fc.assert(property, { seed: 1 });
});

it('backs away from where the function is not defined', () => {
  const cliff = ([x]: Float64Array) => ({
    value: x > 0.71 ? NaN : (x - 0.7) ** 2,
    gradient: Float64Array.of(2 * (x - 0.7)),
  });
  const descent = descend(Float64Array.of(0), box([0], [5]), { ...options, firstStep: 1 });
  expect(minimise(descent, cliff).x[0]).toBeCloseTo(0.7, 6);
});

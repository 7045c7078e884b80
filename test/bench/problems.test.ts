import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fromUnitBox, initialDesign, PROBLEMS, toUnitBox } from '../../scripts/bench/problems.js';
import { Random } from '../../src/support/random.js';

describe.each(PROBLEMS)('the benchmark problem $name', (problem) => {
  const tolerance = 2e-8 * Math.abs(problem.optimum);

  it('attains its optimum at a feasible point of its box', () => {
    const [y, ...limited] = problem.evaluate(problem.minimiser);
    expect(Math.abs(y - problem.optimum)).toBeLessThan(tolerance);
    expect(Math.min(...limited)).toBeGreaterThan(-1e-9);
    expect(toUnitBox(problem, problem.minimiser).filter((unit) => unit < 0 || unit > 1)).toEqual([]);
  });

  it('has no feasible point below its optimum, near the minimiser or far from it', () => {
    const random = new Random(1);
    const centre = toUnitBox(problem, problem.minimiser);
    const nearby = (radius: number) => centre.map((unit) => Math.max(0, unit + radius * random.normal()));
    // Where dozens of limits meet, only a step to their safe side is feasible.
    const thicker = (radius: number) =>
      centre.map((unit) => Math.max(0, unit + radius * (1 + random.normal())));
    const points = [
      ...Array.from({ length: 200 }, (_, index) => fromUnitBox(problem, thicker(10 ** -(2 + (index % 4))))),
      ...initialDesign(problem, 0, 2000),
      ...Array.from({ length: 2000 }, (_, index) => fromUnitBox(problem, nearby(10 ** -(1 + (index % 5))))),
    ];
    const feasible = points
      .map((x) => problem.evaluate(x))
      .filter(([, ...limited]) => limited.every((z) => z >= 0));
    expect(feasible.length).toBeGreaterThan(0);
    expect(Math.min(...feasible.map(([y]) => y))).toBeGreaterThan(problem.optimum - tolerance);
  });
});

it('an initial design has one point in each slice of each parameter', () => {
  const property = fc.property(
    fc.constantFrom(...PROBLEMS),
    fc.nat(),
    fc.integer({ min: 1, max: 40 }),
    (problem, seed, size) => {
      const design = initialDesign(problem, seed, size).map((x) => toUnitBox(problem, x));
      problem.box.forEach((_, column) => {
        const slices = design.map((unit) => Math.floor(unit[column] * size)).sort((a, b) => a - b);
        expect(slices).toEqual([...design.keys()]);
      });
    },
  );
  fc.assert(property, { seed: 1, numRuns: 50 });
});

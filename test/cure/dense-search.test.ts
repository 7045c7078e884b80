import { describe, expect, it } from 'vitest';
import { denseSearch } from '../../src/cure/dense-search.js';
import { parseProblem } from '../../src/problem/problem.js';

const unit = { min: 0, max: 1 };
const effort = { samples: 2_000 };

describe('dense search', () => {
  it("finds the published optimum of Gramacy's problem, on a curved limit", () => {
    const problem = parseProblem({
      parameters: { a: unit, b: unit },
      minimize: 'y',
      constraints: { wave: { min: 0 }, disc: { max: 1.5 } },
    });
    const optimum = denseSearch(
      problem,
      ([a, b]) =>
        Float64Array.of(
          a + b,
          0.5 * Math.sin(2 * Math.PI * (a * a - 2 * b)) + a + 2 * b - 1.5,
          a * a + b * b,
        ),
      effort,
    );
    expect(optimum?.outputs[0]).toBeCloseTo(0.599788052, 8);
  });

  it('maximises over choices and steps, within the rules', () => {
    const problem = parseProblem({
      parameters: { a: unit, n: { min: 0, max: 10, step: 1 }, kind: { choices: ['p', 'q', 'r'] } },
      maximize: 'y',
      rules: ['10 * a + n <= 12.5'],
    });
    const optimum = denseSearch(
      problem,
      ([a, n, kind]) => Float64Array.of(a + 2 * n + [0, 1, 0][kind]),
      effort,
    )!;
    expect(problem.space.toValues(optimum.point)).toEqual({ a: expect.closeTo(0.25, 6), n: 10, kind: 'q' });
  });

  it('finds nothing where nothing is feasible', () => {
    const problem = parseProblem({ parameters: { a: unit }, minimize: 'y', constraints: { z: { min: 2 } } });
    expect(
      denseSearch(problem, ([a]) => Float64Array.of(a, a), { ...effort, generations: 5 }),
    ).toBeUndefined();
  });
});

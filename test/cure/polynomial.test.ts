import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cureProblem, cureSimulator } from '../../src/cure/problems.js';
import { fitPolynomial, polynomialAt } from '../../src/cure/study/polynomial.js';
import { asSimulator, fitPseudoSimulator, runSimulator } from '../../src/cure/study/pseudo-simulator.js';
import { parseProblem } from '../../src/problem/problem.js';
import type { Observation, Point } from '../../src/problem/types.js';
import { Random } from '../../src/support/random.js';

const unit = { min: 0, max: 1 };
const square = parseProblem({
  parameters: { a: unit, b: unit },
  minimize: 'y',
  constraints: { ok: { min: 1 } },
});
const mixed = parseProblem({ parameters: { a: unit, kind: { choices: ['p', 'q', 'r'] } }, minimize: 'y' });
const scatter = (count: number, random: Random): Point[] =>
  Array.from({ length: count }, () => Float64Array.of(random.uniform(), random.uniform()));
const rms = (values: number[]): number => Math.hypot(...values) / Math.sqrt(values.length);

describe('a fitted polynomial', () => {
  it('recovers any polynomial and its degree', () => {
    const recovers = fc.property(fc.integer({ min: 1, max: 5 }), fc.nat(), (degree, seed) => {
      const truth = ([a, b]: Point): number => (1 + a - 2 * b) ** degree + 3 * a;
      const random = new Random(seed);
      const points = scatter(80, random);
      const fit = fitPolynomial(square.parameters, points, points.map(truth));
      expect(fit.degree).toBe(degree);
      for (const point of scatter(5, random))
        expect(polynomialAt(fit, square.parameters, point)).toBeCloseTo(truth(point), 8);
    });
    fc.assert(recovers, { seed: 1, numRuns: 15 });
  });

  it('reports the error of refitting without each run, and does not chase noise', () => {
    const random = new Random(2);
    const points = scatter(200, random);
    const values = points.map(([a, b]) => 8 * (a - b) ** 2 + 0.1 * random.normal());
    const fit = fitPolynomial(square.parameters, points, values);
    expect(fit.degree).toBe(2);

    // Seven runs leave room for the three terms of a plane and no more.
    const few = points.slice(0, 7);
    const misses = few.map((point, out) => {
      const plane = fitPolynomial(
        square.parameters,
        few.toSpliced(out, 1),
        values.slice(0, 7).toSpliced(out, 1),
      );
      return polynomialAt(plane, square.parameters, point) - values[out];
    });
    expect(fitPolynomial(square.parameters, few, values.slice(0, 7)).errors[1]).toBeCloseTo(rms(misses), 10);
  });

  it('passes over a degree that swings wildly far from the runs', () => {
    const points = scatter(100, new Random(7)).map((point) => point.map((x) => 0.4 * x));
    const values = points.map(([a, b]) => Math.sin(12 * a) + b);
    const corner = Float64Array.of(1, 1);
    const [free, probed] = [[], [corner]].map((probes) =>
      fitPolynomial(square.parameters, points, values, probes),
    );
    expect(Math.abs(polynomialAt(free, square.parameters, corner))).toBeGreaterThan(100);
    expect(Math.abs(polynomialAt(probed, square.parameters, corner))).toBeLessThan(7);
  });

  it('gives each choice its own level and slope', () => {
    const truth = ([a, kind]: Point): number => [1 + a, -2 * a, 5][kind];
    const points = mixed.space.design(45, new Random(3));
    const fit = fitPolynomial(mixed.parameters, points, points.map(truth));
    for (const kind of [0, 1, 2]) {
      const point = Float64Array.of(0.123, kind);
      expect(polynomialAt(fit, mixed.parameters, point)).toBeCloseTo(truth(point), 9);
    }
  });

  it('copes with a parameter tried at two levels only, and a choice tried once', () => {
    const points = Array.from({ length: 30 }, (_, run) =>
      Float64Array.of(run % 2, run === 0 ? 2 : Number(run % 3 === 0)),
    );
    const fit = fitPolynomial(
      mixed.parameters,
      points,
      points.map(([a, kind]) => a + kind),
    );
    expect(fit.errors.every(Number.isFinite)).toBe(true);
    expect(polynomialAt(fit, mixed.parameters, Float64Array.of(0.5, 1))).toBeCloseTo(1.5, 9);
  });
});

describe('the pseudo-simulator', () => {
  const runsOf = (points: Point[]): Observation[] =>
    points.map((point) => ({
      point,
      outputs: Float64Array.of(point[1], Number(point[0] > 0.5)),
      state: 'done',
    }));

  it('predicts new cure cycles about as well as its cross-validation says', () => {
    const problem = cureProblem(undefined);
    const truth = cureSimulator(problem);
    const runs = runSimulator(problem, truth);
    expect(runs).toHaveLength(882);
    const fitted = fitPseudoSimulator(problem, runs, 'the runs');
    const pseudo = asSimulator(problem, fitted);
    const pairs = problem.space.sample(300, new Random(4)).map((point) => [pseudo(point), truth(point)]);
    fitted.forEach(({ errors, degree }, output) => {
      const error = rms(pairs.map(([ours, theirs]) => ours[output] - theirs[output]));
      expect(error).toBeLessThan(3 * errors[degree]);
      expect(error).toBeLessThan(0.01 * errors[0]);
    });
  });

  it('keeps a pass/fail output pass/fail', () => {
    const pseudo = asSimulator(
      square,
      fitPseudoSimulator(square, runsOf(scatter(100, new Random(5))), 'runs.csv'),
    );
    expect([0.2, 0.8].map((a) => pseudo(Float64Array.of(a, 0.5))[1])).toEqual([0, 1]);
  });

  it('says how many runs it needs', () => {
    expect(() => fitPseudoSimulator(square, runsOf(scatter(4, new Random(6))), 'runs.csv')).toThrow(
      /runs\.csv: 4 runs have "y".*needs 5/,
    );
  });
});

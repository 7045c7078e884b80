/** The paper's stand-in for a slow simulator: a polynomial for each output, fitted to a table of runs. */
import type { ParsedProblem } from '../../problem/problem.js';
import type { Observation } from '../../problem/types.js';
import { CorboError } from '../../support/errors.js';
import { Random } from '../../support/random.js';
import type { Simulator } from '../dense-search.js';
import { fewestRuns, fitPolynomial, polynomialAt, type PolynomialFit } from './polynomial.js';

/** As many as the paper's. */
export const SIMULATOR_RUNS = 882;

const PROBES = 300;

export interface FittedOutput extends PolynomialFit {
  readonly name: string;
  readonly runs: number;
  /** Every run has 0 or 1, so the polynomial is rounded to the nearer. */
  readonly passFail: boolean;
}

/** Plain data, in the order of `problem.outputs`, so that it can be sent to a worker. */
export type PseudoSimulator = readonly FittedOutput[];

/**
 * The runs of a Latin hypercube of ranges, the same whatever the study's seed. They crowd towards the bounds
 * as Chebyshev's nodes do: between evenly spread runs a polynomial swings most at the corners, where the optimum is.
 */
export function runSimulator(
  problem: ParsedProblem,
  simulate: Simulator,
  onProgress?: (done: number) => void,
): Observation[] {
  const { space } = problem;
  return space.design(SIMULATOR_RUNS, new Random(0)).map((even, index) => {
    onProgress?.(index);
    const point = space.repair(space.snap(even.map((x) => (1 - Math.cos(Math.PI * x)) / 2))) ?? even;
    return { point, outputs: simulate(point), state: 'done' };
  });
}

export function fitPseudoSimulator(
  problem: ParsedProblem,
  observations: readonly Observation[],
  place: string,
): PseudoSimulator {
  const probes = problem.space.sample(PROBES, new Random(0));
  const needed = fewestRuns(problem.parameters);
  return problem.outputs.map((name, output) => {
    const runs = observations.filter(
      ({ state, outputs }) => state === 'done' && Number.isFinite(outputs[output]),
    );
    if (runs.length < needed) {
      throw new CorboError(
        'data',
        `${place}: ${runs.length} runs have ${JSON.stringify(name)}, and a polynomial in these parameters ` +
          `needs ${needed}. Add runs, or take parameters out of the problem.`,
      );
    }
    const values = runs.map(({ outputs }) => outputs[output]);
    const points = runs.map(({ point }) => point);
    const passFail = values.every((value) => value === 0 || value === 1);
    return {
      name,
      runs: runs.length,
      passFail,
      ...fitPolynomial(problem.parameters, points, values, probes),
    };
  });
}

export function asSimulator(problem: ParsedProblem, fitted: PseudoSimulator): Simulator {
  return (point) =>
    Float64Array.from(fitted, (output) => {
      const value = polynomialAt(output, problem.parameters, point);
      return output.passFail ? Number(value >= 0.5) : value;
    });
}

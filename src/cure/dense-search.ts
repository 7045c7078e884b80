/**
 * The true optimum of a function that is cheap to evaluate: a dense quasi-random sample, then differential
 * evolution from the best of it. It uses no model, so it is a fair yardstick for the optimiser.
 */
import { meetsLimits, type ParsedProblem } from '../problem/problem.js';
import type { Point } from '../problem/types.js';
import { Random } from '../support/random.js';

/** A point's outputs, in the order of `problem.outputs`. */
export type Simulator = (point: Point) => Float64Array;

export interface Optimum {
  readonly point: Point;
  readonly outputs: Float64Array;
}

interface Candidate extends Optimum {
  /** How far the outputs are outside their limits. */
  readonly violation: number;
  readonly loss: number;
}

const POPULATION = 48;
const CROSSOVER = 0.9;

function assess(problem: ParsedProblem, point: Point, outputs: Float64Array): Candidate {
  const violation = problem.constraints.reduce(
    (sum, { min, max, column }) => sum + Math.max(0, min - outputs[column], outputs[column] - max),
    0,
  );
  const loss = problem.objective.sign * outputs[0];
  return Number.isNaN(violation + loss)
    ? { point, outputs, violation: Infinity, loss: 0 }
    : { point, outputs, violation, loss };
}

/** Deb's rules: any feasible point beats any infeasible one. */
const compare = (a: Candidate, b: Candidate): number => a.violation - b.violation || a.loss - b.loss || 0;

function breed(problem: ParsedProblem, parent: Point, population: Candidate[], random: Random): Point {
  const [base, plus, minus] = [0, 1, 2].map(() => population[random.integer(population.length)].point);
  const stride = 0.4 + 0.5 * random.uniform();
  return parent.map((own, index) => {
    if (random.uniform() > CROSSOVER) return own;
    if (problem.parameters[index].kind === 'choice') return base[index];
    return base[index] + stride * (plus[index] - minus[index]);
  });
}

/** The best feasible point found, if any. */
export function denseSearch(
  problem: ParsedProblem,
  simulate: Simulator,
  { samples = 20_000, generations = 300, seed = 0 } = {},
): Optimum | undefined {
  const { space } = problem;
  const random = new Random(seed);
  const everyPoint = space.enumerate(samples);
  const population = (everyPoint ?? space.sample(samples, random))
    .map((point) => assess(problem, point, simulate(point)))
    .sort(compare)
    .slice(0, POPULATION);
  for (let generation = 0; !everyPoint && generation < generations; generation++) {
    population.forEach((parent, index) => {
      const point = space.repair(space.snap(breed(problem, parent.point, population, random)));
      const child = point && assess(problem, point, simulate(point));
      if (child && compare(child, parent) <= 0) population[index] = child;
    });
  }
  const [best] = population.sort(compare);
  return best?.violation === 0 && meetsLimits(problem, best.outputs) ? best : undefined;
}

import { Random } from '../../src/support/random.js';
import type { BenchProblem } from './problems/define.js';
import { HARD } from './problems/hard.js';
import { HELD_OUT } from './problems/held-out.js';
import { LISTED } from './problems/listed.js';
import { TUNING } from './problems/tuning.js';

export { PROBLEM_SETS, type BenchProblem, type ProblemSet } from './problems/define.js';

export const PROBLEMS: BenchProblem[] = [...HARD, ...LISTED, ...TUNING, ...HELD_OUT];

export function problemNamed(name: string): BenchProblem {
  const found = PROBLEMS.find((problem) => problem.name === name);
  if (!found) throw new Error(`There is no benchmark problem "${name}".`);
  return found;
}

export function fromUnitBox({ box }: BenchProblem, unit: number[]): number[] {
  return box.map(([min, max], index) => Math.min(max, min + unit[index] * (max - min)));
}

export function toUnitBox({ box }: BenchProblem, x: number[]): number[] {
  return box.map(([min, max], index) => (x[index] - min) / (max - min));
}

/**
 * A Latin hypercube in the parameters' own units, from which every optimiser starts.
 * It is apart from corbo's own design, because the peers' stored results hold only while it stays the same.
 */
export function initialDesign(problem: BenchProblem, seed: number, size = problem.initial): number[][] {
  const random = new Random(seed, size);
  const columns = problem.box.map(() =>
    random.permutation(size).map((stratum) => (stratum + random.uniform()) / size),
  );
  return Array.from({ length: size }, (_, row) =>
    fromUnitBox(
      problem,
      columns.map((column) => column[row]),
    ),
  );
}

/** The problem as an optimiser sees it. For a seed, every optimiser meets the same errors of measurement. */
export function asMeasured(problem: BenchProblem, seed: number): BenchProblem {
  const [{ noise }, random] = [problem, new Random(seed, 0)];
  const evaluate = (x: number[]): number[] =>
    problem.evaluate(x).map((value, index) => value + noise![index] * random.normal());
  return noise ? { ...problem, evaluate } : problem;
}

/** Points and their outputs, as the rows that corbo takes. */
export function toRows(problem: BenchProblem, points: number[][]): Record<string, number>[] {
  const names = [...Object.keys(problem.problem.parameters), ...outputNames(problem)];
  return points.map((x) =>
    Object.fromEntries([...x, ...problem.evaluate(x)].map((value, index) => [names[index], value])),
  );
}

export function outputNames({ problem }: BenchProblem): string[] {
  return ['y', ...Object.keys(problem.constraints ?? {})];
}

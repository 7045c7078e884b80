import type { Problem } from '../../../src/problem/types.js';

/** `hard` problems are noisy, rough or large. The smooth `listed` ones are the project's targets. Nothing may be tuned on the `held-out` ones. */
export const PROBLEM_SETS = ['hard', 'listed', 'tuning', 'held-out'] as const;
export type ProblemSet = (typeof PROBLEM_SETS)[number];

type Range = readonly [min: number, max: number];

/** A problem with a known answer: minimise y, where every z is at least 0. */
export interface BenchProblem {
  readonly name: string;
  readonly set: ProblemSet;
  /** Parameters x1, x2, …, the objective y, and constraints z1, z2, …. */
  readonly problem: Problem;
  readonly box: readonly Range[];
  readonly optimum: number;
  /** A feasible point that attains the optimum. */
  readonly minimiser: number[];
  /** The runs in a search, and how many of them are its initial design. */
  readonly budget: number;
  readonly initial: number;
  /** The standard deviation of each output's measurement. */
  readonly noise?: number[];
  /** The true [y, z1, z2, …] at a point in the parameters' own units. */
  evaluate(x: number[]): number[];
}

type Definition = Omit<BenchProblem, 'set' | 'problem' | 'budget' | 'initial'> & { budget?: number };

export function define(set: ProblemSet, definition: Definition): BenchProblem {
  const { box, evaluate } = definition;
  const [, ...limited] = evaluate(box.map(([, max]) => max));
  const problem = {
    parameters: Object.fromEntries(box.map(([min, max], index) => [`x${index + 1}`, { min, max }])),
    minimize: 'y',
    constraints: Object.fromEntries(limited.map((_, index) => [`z${index + 1}`, { min: 0 }])),
  };
  const initial = set === 'hard' ? Math.min(2 * box.length + 2, box.length + 10) : 10;
  return { budget: 60, ...definition, set, problem, initial };
}

export const cube = (size: number, range: Range): Range[] => Array.from({ length: size }, () => range);
export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

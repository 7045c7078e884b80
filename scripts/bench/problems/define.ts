import type { Problem } from '../../../src/problem/types.js';

/** `listed` problems are the project's targets. Nothing may be tuned on the `held-out` ones. */
export const PROBLEM_SETS = ['listed', 'tuning', 'held-out'] as const;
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
  /** [y, z1, z2, …] at a point in the parameters' own units. */
  evaluate(x: number[]): number[];
}

export function define(set: ProblemSet, definition: Omit<BenchProblem, 'set' | 'problem'>): BenchProblem {
  const { box, evaluate } = definition;
  const [, ...limited] = evaluate(box.map(([, max]) => max));
  const problem = {
    parameters: Object.fromEntries(box.map(([min, max], index) => [`x${index + 1}`, { min, max }])),
    minimize: 'y',
    constraints: Object.fromEntries(limited.map((_, index) => [`z${index + 1}`, { min: 0 }])),
  };
  return { ...definition, set, problem };
}

export const cube = (size: number, range: Range): Range[] => Array.from({ length: size }, () => range);
export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

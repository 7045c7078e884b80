import { parseProblem } from '../../src/problem/problem.js';
import type { SearchSpace } from '../../src/problem/space.js';
import type { Problem } from '../../src/problem/types.js';
import { CorboError } from '../../src/support/errors.js';

export const UNIT = { min: 0, max: 1 };

export function spaceOf(parameters: Problem['parameters'], ...rules: string[]): SearchSpace {
  return parseProblem({ parameters, rules, minimize: 'loss' }).space;
}

/** The parameters x0, x1, …, and their sum as text. */
export function fractions(count: number, extra = {}): [Problem['parameters'], string] {
  const names = Array.from({ length: count }, (_, index) => `x${index}`);
  return [Object.fromEntries(names.map((name) => [name, { ...UNIT, ...extra }])), names.join(' + ')];
}

export const total = (values: Iterable<unknown>): number =>
  [...values].reduce<number>((sum, value) => sum + Number(value), 0);

/** The message of the CorboError that `work` must throw. */
export function refusal(work: () => unknown): string {
  try {
    work();
  } catch (error) {
    if (error instanceof CorboError) return error.message;
    throw error;
  }
  throw new Error('It was accepted.');
}

/** What a problem says of its outputs' noise: a standard deviation, or the column that gives one for each run. */
import { CorboError } from '../support/errors.js';
import type { ParsedProblem } from './problem.js';
import type { Observation } from './types.js';
import { atPlace, own, quote, show } from './values.js';

type Values = Readonly<Record<string, unknown>>;

export function hasStatedNoise({ objective, constraints }: ParsedProblem): boolean {
  return [objective, ...constraints].some(({ noise }) => Boolean(noise));
}

/** The names of the columns that give a noise, each with the unit of its output. */
export function noiseColumns({ objective, constraints }: ParsedProblem): Map<string, string | undefined> {
  return new Map(
    [...constraints, objective].flatMap(({ noise, unit }) =>
      typeof noise === 'string' ? [[noise, unit]] : [],
    ),
  );
}

/** The standard deviations among a run's values, by the name of their column. */
export function noiseValues(problem: ParsedProblem, values: Values, place: string): Record<string, number> {
  const entries = [...noiseColumns(problem).keys()].flatMap((name) => {
    const value = own(values, name) ?? NaN;
    // The deviation of a single reading is NaN, and so is an empty cell.
    if (Number.isNaN(value)) return [];
    if (typeof value === 'number' && value >= 0 && value < Infinity) return [[name, value + 0] as const];
    const remedy = 'It is a standard deviation: give a number of at least 0, or null if it is not known.';
    throw new CorboError('data', atPlace(place, `${quote(name)} is ${show(value)}. ${remedy}`));
  });
  return Object.fromEntries(entries);
}

/** The part of an observation that holds its own noise. It is empty unless the problem names a column. */
export function observedNoise(
  problem: ParsedProblem,
  values: Values,
  place: string,
): Pick<Observation, 'noise'> {
  const outputs = [problem.objective, ...problem.constraints];
  if (outputs.every(({ noise }) => typeof noise !== 'string')) return {};
  const given = noiseValues(problem, values, place);
  const sdOf = (noise: unknown): number => (typeof noise === 'string' ? Number(own(given, noise)) : NaN);
  return { noise: Float64Array.from(outputs, ({ noise }) => sdOf(noise)) };
}

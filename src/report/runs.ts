import { isWithin, type Bounds } from '../problem/bounds.js';
import { meetsLimits, type ParsedProblem } from '../problem/problem.js';
import type { Choice, Observation } from '../problem/types.js';
import { Random } from '../support/random.js';
import { indexes } from '../support/vectors.js';

/** An `incomplete` run misses no limit, but lacks the objective or a constraint. */
export type Status = 'feasible' | 'infeasible' | 'breaksRule' | 'incomplete' | 'failed' | 'pending';

/** A run that is listed, but that the model is not shown: it is abandoned, or has none of today's outputs. */
export interface UnusedRun {
  readonly number: number;
  readonly status: 'abandoned' | 'incomplete';
  /** Its parameters and outputs, by name. */
  readonly values: Readonly<Partial<Record<string, Choice>>>;
  readonly reason?: string;
}

export interface Run extends Observation {
  /** From 1: a trial's number, or the place of a row among a table's rows. */
  readonly number: number;
  readonly status: Status;
  readonly parameters: Record<string, Choice>;
  readonly reason?: string;
}

/** How far a value is inside its nearer limit: negative outside, and NaN if it was not measured. */
export const marginOf = ({ min, max }: Bounds, value: number): number => Math.min(value - min, max - value);

/** Whether a value was measured, and lies outside its limits. */
export const misses = (limit: Bounds | undefined, value: number): boolean =>
  limit !== undefined && !Number.isNaN(value) && !isWithin(limit, value);

/** A fixed offset in (−0.3, 0.3), which parts the runs that a chart would draw at one place. */
export const jitterOf = (run: Run, side = 0): number => 0.6 * new Random(run.number, side).uniform() - 0.3;

function statusOf(problem: ParsedProblem, { state, point, outputs }: Observation): Status {
  if (state !== 'done') return state;
  if (problem.constraints.some((limit) => misses(limit, outputs[limit.column]))) return 'infeasible';
  if (!problem.space.meetsRules(point)) return 'breaksRule';
  return meetsLimits(problem, outputs) && !Number.isNaN(outputs[problem.objective.column])
    ? 'feasible'
    : 'incomplete';
}

export function runsOf(
  problem: ParsedProblem,
  observations: readonly Observation[],
  reasons: readonly (string | undefined)[],
  unused: readonly UnusedRun[] = [],
): Run[] {
  const skipped = new Set(unused.map(({ number }) => number));
  const numbers = indexes(observations.length + unused.length)
    .map((index) => index + 1)
    .filter((number) => !skipped.has(number));
  return observations.map((observation, index) => ({
    ...observation,
    number: numbers[index],
    status: statusOf(problem, observation),
    parameters: problem.space.toValues(observation.point),
    reason: reasons[index],
  }));
}

/** The runs that finished with a measurement of each of some outputs. */
export function measuring(runs: readonly Run[], ...outputs: { column: number }[]): Run[] {
  return runs.filter(
    (run) => run.state === 'done' && outputs.every(({ column }) => !Number.isNaN(run.outputs[column])),
  );
}

/** Each run that was the best when it was made. */
export function recordRuns(problem: ParsedProblem, runs: readonly Run[]): Run[] {
  const { sign, column } = problem.objective;
  const records: Run[] = [];
  for (const run of runs) {
    const isBetter =
      records.length === 0 || sign * run.outputs[column] < sign * records.at(-1)!.outputs[column];
    if (run.status === 'feasible' && isBetter) records.push(run);
  }
  return records;
}

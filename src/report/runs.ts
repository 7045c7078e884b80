import { meetsLimits, type ParsedProblem } from '../problem/problem.js';
import type { Choice, Constraint, Observation } from '../problem/types.js';
import { deviation } from '../support/vectors.js';
import { digitsFor, MISSING, number, withUnit } from './format.js';

/** An `incomplete` run misses no limit, but lacks the objective or a constraint. */
export type Status = 'feasible' | 'infeasible' | 'breaksRule' | 'incomplete' | 'failed' | 'pending';

export interface Run extends Observation {
  /** From 1: a trial's number, or the place of a row among a table's rows. */
  readonly number: number;
  readonly status: Status;
  readonly parameters: Record<string, Choice>;
  readonly reason?: string;
}

/** An objective or a constraint, or both under one name. */
export interface Output {
  readonly name: string;
  readonly unit?: string;
  /** Its place in a run's outputs. */
  readonly index: number;
  readonly limit?: Constraint;
  readonly isPassFail: boolean;
  /** Its measurements in finished runs, ascending. */
  readonly sorted: readonly number[];
  readonly spread: number;
}

/** How far a value is inside its nearer limit: negative outside, and NaN if it was not measured. */
export const marginOf = ({ min, max }: Constraint, value: number): number =>
  Math.min(value - min, max - value);

function statusOf(problem: ParsedProblem, { state, point, outputs }: Observation): Status {
  if (state !== 'done') return state;
  if (problem.constraints.some((limit, index) => marginOf(limit, outputs[index + 1]) < 0))
    return 'infeasible';
  if (!problem.space.meetsRules(point)) return 'breaksRule';
  return meetsLimits(problem, outputs) && !Number.isNaN(outputs[0]) ? 'feasible' : 'incomplete';
}

export function runsOf(
  problem: ParsedProblem,
  observations: readonly Observation[],
  reasons: readonly (string | undefined)[],
): Run[] {
  return observations.map((observation, index) => ({
    ...observation,
    number: index + 1,
    status: statusOf(problem, observation),
    parameters: problem.space.toValues(observation.point),
    reason: reasons[index],
  }));
}

/** The runs that finished with a measurement of each of some outputs. */
export function measuring(runs: readonly Run[], ...outputs: Pick<Output, 'index'>[]): Run[] {
  return runs.filter(
    (run) => run.state === 'done' && outputs.every(({ index }) => !Number.isNaN(run.outputs[index])),
  );
}

/** The objective first, then the other constraints. */
export function outputsOf(problem: ParsedProblem, runs: readonly Run[]): Output[] {
  return [...new Set(problem.outputs)].map((name) => {
    const index = problem.outputs.indexOf(name);
    const limit = problem.constraints.find((each) => each.name === name);
    const sorted = measuring(runs, { index })
      .map((run) => run.outputs[index])
      .sort((a, b) => a - b);
    const isBinary = sorted.length > 0 && sorted.every((value) => value === 0 || value === 1);
    const isPassFail = index > 0 && isBinary && limit!.min > 0 && limit!.min <= 1 && limit!.max >= 1;
    const unit = index === 0 ? problem.objective.unit : limit?.unit;
    return { name, unit, index, limit, isPassFail, sorted, spread: deviation(sorted) };
  });
}

/** A measurement, with the digits that tell it from the other runs and keep it on its own side of a limit. */
export function measurement(output: Output, value: number, unit = output.unit): string {
  if (Number.isNaN(value)) return MISSING;
  if (output.isPassFail) return value === 1 ? 'pass' : 'fail';
  let digits = Math.max(5, digitsFor(value, output.spread, 3));
  const meets = (shown: number): boolean => !output.limit || marginOf(output.limit, shown) >= 0;
  while (digits < 17 && meets(Number(value.toPrecision(digits))) !== meets(value)) digits++;
  return withUnit(number(value, digits), unit);
}

/** The run that misses the limits by least, each miss being measured against its output's spread. */
export function nearestMiss(runs: readonly Run[], outputs: readonly Output[]): Run | undefined {
  const shortfall = (run: Run): number =>
    outputs.reduce((total, { limit, index, spread }) => {
      const margin = limit ? marginOf(limit, run.outputs[index]) : 0;
      return total + (Number.isNaN(margin) ? 1 : Math.max(0, -margin) / (spread || 1));
    }, 0);
  const missing = runs.filter(({ status }) => status === 'infeasible');
  return missing.reduce<Run | undefined>(
    (least, run) => (!least || shortfall(run) < shortfall(least) ? run : least),
    undefined,
  );
}

/** Each run that was the best when it was made. */
export function recordRuns(problem: ParsedProblem, runs: readonly Run[]): Run[] {
  const { sign } = problem.objective;
  const records: Run[] = [];
  for (const run of runs) {
    const isBetter = records.length === 0 || sign * run.outputs[0] < sign * records.at(-1)!.outputs[0];
    if (run.status === 'feasible' && isBetter) records.push(run);
  }
  return records;
}

import type { ParsedProblem } from '../problem/problem.js';
import type { Constraint, Observation } from '../problem/types.js';
import { wildRuns } from './outliers.js';
import { signedDistances } from './pass-fail.js';

/**
 * One quantity to model. Its values are turned, by `sign`, so that the objective is minimised
 * and every constraint has a lower limit.
 */
export interface Response {
  readonly sign: 1 | -1;
  /** By run, and NaN where missing. */
  readonly values: Float64Array;
  /** The runs that have a value. */
  readonly rows: number[];
  readonly lower: number;
  readonly upper: number;
  /** Whether two values differ. If not, there is nothing to fit. */
  readonly varies: boolean;
  /** If so, the values are signed distances: see `pass-fail.ts`. */
  readonly isPassFail: boolean;
  /** Runs whose wild values are left out. */
  readonly setAside: number[];
}

export interface Responses {
  /** The objective, each constraint and, once a run has been lost, whether a run yields a result. */
  readonly responses: Response[];
  /** Runs that failed, or that lack an output without which they cannot be judged. */
  readonly lost: number[];
}

type Shape = Pick<Response, 'sign' | 'lower' | 'upper'> & Partial<Response>;

function response(values: Float64Array, shape: Shape): Response {
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) rows.push(row);
  const varies = rows.some((row) => values[row] !== values[rows[0]]);
  return { values, rows, varies, isPassFail: false, setAside: [], ...shape };
}

function passFail(verdicts: (boolean | undefined)[], problem: ParsedProblem, runs: Observation[]): Response {
  const values = signedDistances(
    verdicts,
    runs.map(({ point }) => point),
    problem.space,
  );
  return response(values, { sign: 1, lower: 0, upper: Infinity, isPassFail: true });
}

/**
 * Values that sit exactly on a limit, as counts and clipped outputs do, meet it. The model would give
 * them even odds, so its limit moves halfway to the nearest value that breaks it.
 */
function belowTies(values: Float64Array, limit: number): number {
  let [ties, nearest, highest] = [0, -Infinity, limit];
  for (const value of values) {
    if (value === limit) ties++;
    else if (value < limit) nearest = Math.max(nearest, value);
    else if (value > highest) highest = value;
  }
  if (ties < 2) return limit;
  return nearest > -Infinity ? (limit + nearest) / 2 : limit - (highest - limit) / 2;
}

function constraintResponse(
  { min, max }: Constraint,
  measured: Float64Array,
  problem: ParsedProblem,
  runs: Observation[],
): Response {
  const passes = (value: number): boolean => value >= min && value <= max;
  if (
    passes(0) !== passes(1) &&
    measured.every((value) => value === 0 || value === 1 || Number.isNaN(value))
  ) {
    const verdicts = Array.from(measured, (value) => (Number.isNaN(value) ? undefined : passes(value)));
    return passFail(verdicts, problem, runs);
  }
  const sign = min > -Infinity ? 1 : -1;
  const values = measured.map((value) => sign * value);
  const lower = belowTies(values, sign > 0 ? min : -max);
  const mirrored = values.map((value) => -value);
  return response(values, { sign, lower, upper: sign > 0 ? -belowTies(mirrored, -max) : Infinity });
}

function withoutWildValues(
  raw: Response,
  isObjective: boolean,
  problem: ParsedProblem,
  runs: Observation[],
): Response {
  if (raw.isPassFail || !raw.varies) return raw;
  const points = runs.map((run) => run.point);
  let wild = wildRuns(raw.values, raw.rows, points, problem.space);
  if (isObjective && wild.length > 0) {
    // A wildly good objective may be the very thing that the user is looking for.
    const tame = raw.values[raw.rows.find((row) => !wild.includes(row)) ?? 0];
    wild = wild.filter((row) => raw.values[row] > tame);
  }
  if (wild.length === 0) return raw;
  const values = raw.values.slice();
  for (const row of wild) values[row] = NaN;
  return response(values, { sign: raw.sign, lower: raw.lower, upper: raw.upper, setAside: wild });
}

/** Whether a run gave a result that can be judged; undefined when it says nothing either way. */
function yieldedResult(
  run: Observation,
  row: number,
  problem: ParsedProblem,
  all: Response[],
): boolean | undefined {
  if (run.state === 'pending') return undefined;
  const breaksLimit = (column: number): boolean => {
    const constraint = problem.constraints[column - 1];
    return column > 0 && (run.outputs[column] < constraint.min || run.outputs[column] > constraint.max);
  };
  const gaps = all.flatMap((output, column) => (Number.isNaN(output.values[row]) ? [column] : []));
  if (gaps.length === 0) return run.state === 'done';
  // A broken limit already keeps the search away.
  if (all.some((output, column) => !gaps.includes(column) && breaksLimit(column))) return undefined;
  if (isCheapRun(run, problem)) return undefined;
  return gaps.every((column) => column > 0 && !Number.isNaN(run.outputs[column]) && !breaksLimit(column));
}

/** Whether a constraint has had one value in every run, and that value meets its limits. */
export function isAlwaysMet({ varies, values, rows, lower, upper }: Response): boolean {
  return !varies && values[rows[0]] >= lower && values[rows[0]] <= upper;
}

/** Whether a finished run measured cheap constraints and nothing else. */
export function isCheapRun({ outputs, state }: Observation, { constraints }: ParsedProblem): boolean {
  return (
    state === 'done' &&
    Number.isNaN(outputs[0]) &&
    constraints.some(({ cost }) => cost !== undefined) &&
    constraints.every(({ cost }, index) => cost !== undefined || Number.isNaN(outputs[index + 1]))
  );
}

export function toResponses(problem: ParsedProblem, runs: Observation[], setAsideWild: boolean): Responses {
  const measured = (column: number): Float64Array =>
    Float64Array.from(runs, ({ outputs, state }) => (state === 'pending' ? NaN : outputs[column]));
  const { sign } = problem.objective;
  const objective = measured(0).map((value) => sign * value);
  const responses = [
    response(objective, { sign, lower: -Infinity, upper: Infinity }),
    ...problem.constraints.map((limits, index) =>
      constraintResponse(limits, measured(index + 1), problem, runs),
    ),
  ].map((raw, column) => (setAsideWild ? withoutWildValues(raw, column === 0, problem, runs) : raw));
  const verdicts = runs.map((run, row) => yieldedResult(run, row, problem, responses));
  const lost = verdicts.flatMap((verdict, row) => (verdict === false ? [row] : []));
  if (lost.length > 0 && verdicts.includes(true)) responses.push(passFail(verdicts, problem, runs));
  return { responses, lost };
}

import type { ParsedProblem } from '../problem/problem.js';
import type { Constraint, Observation } from '../problem/types.js';
import { resultVerdicts } from './lost-runs.js';
import { wildRuns } from './outliers.js';
import { signedDistances } from './pass-fail.js';
import { belowTies } from './ties.js';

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
  /** Runs whose wild values are left out or pulled in. */
  readonly outliers: number[];
}

export interface Responses {
  /** The objective, each constraint and, once a run has been lost, whether a run yields a result. */
  readonly responses: Response[];
  /** Runs that gave no result that can be judged. */
  readonly lost: number[];
}

/** How far a lone, wildly good objective leads the rest once it is pulled in, as a share of their range. */
const WILD_LEAD = 0.05;

type Shape = Pick<Response, 'sign' | 'lower' | 'upper'> & Partial<Response>;

function response(values: Float64Array, shape: Shape): Response {
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) rows.push(row);
  const varies = rows.some((row) => values[row] !== values[rows[0]]);
  return { values, rows, varies, isPassFail: false, outliers: [], ...shape };
}

function passFail(verdicts: (boolean | undefined)[], problem: ParsedProblem, runs: Observation[]): Response {
  const values = signedDistances(
    verdicts,
    runs.map(({ point }) => point),
    problem.space,
  );
  return response(values, { sign: 1, lower: 0, upper: Infinity, isPassFail: true });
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
  const points = runs.map(({ point }) => point);
  const lower = belowTies(values, sign > 0 ? min : -max, points);
  const mirrored = values.map((value) => -value);
  return response(values, { sign, lower, upper: sign > 0 ? -belowTies(mirrored, -max, points) : Infinity });
}

/**
 * Wildly bad values are left out. A wildly good one may be the very thing that the user is looking for: several
 * are kept as they are, and a lone one is pulled in to just beyond the rest, so that the search looks there.
 */
function withoutWildValues(raw: Response, problem: ParsedProblem, runs: Observation[]): Response {
  if (raw.isPassFail || !raw.varies) return raw;
  const { sign, lower, upper } = raw;
  const wild = wildRuns(
    raw.values,
    raw.rows,
    runs.map(({ point }) => point),
    problem.space,
  );
  if (wild.length === 0) return raw;
  const tame = raw.rows.filter((row) => !wild.includes(row)).map((row) => raw.values[row]);
  const [least, most] = [Math.min(...tame), Math.max(...tame)];
  const isObjective = lower === -Infinity;
  const meets = (value: number): boolean => value >= lower && value <= upper;
  const good = wild.filter((row) => (isObjective ? raw.values[row] < least : meets(raw.values[row])));
  const values = raw.values.slice();
  for (const row of wild) if (!good.includes(row)) values[row] = NaN;
  if (good.length === 1 && isObjective) values[good[0]] = least - WILD_LEAD * (most - least);
  else if (good.length === 1 && tame.some(meets)) values[good[0]] = NaN;
  return response(values, {
    sign,
    lower,
    upper,
    outliers: wild.filter((row) => values[row] !== raw.values[row]),
  });
}

/** Whether a constraint has had one value in every run, and that value meets its limits. */
export function isAlwaysMet({ varies, values, rows, lower, upper }: Response): boolean {
  return !varies && values[rows[0]] >= lower && values[rows[0]] <= upper;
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
  ].map((raw) => (setAsideWild ? withoutWildValues(raw, problem, runs) : raw));
  const setAside = responses.map(({ outliers, values }) =>
    outliers.filter((row) => Number.isNaN(values[row])),
  );
  const verdicts = resultVerdicts(problem, runs, setAside);
  const lost = verdicts.flatMap((verdict, row) => (verdict === false ? [row] : []));
  if (lost.length > 0 && verdicts.includes(true)) responses.push(passFail(verdicts, problem, runs));
  return { responses, lost };
}

import { CorboError } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import { ownColumn } from './columns.js';
import { noiseColumns, observedNoise } from './noise.js';
import type { ParsedProblem } from './problem.js';
import type { Observation } from './types.js';
import { atPlace, isRecord, nearestOrAll, own, quote, show } from './values.js';

type Row = Record<string, unknown>;

export const RUN_STATES = ['done', 'failed', 'pending', 'abandoned'] as const;

/** A run as the user recorded it. An `abandoned` one is never shown to a model. */
export interface RecordedRun extends Omit<Observation, 'state'> {
  readonly state: (typeof RUN_STATES)[number];
}

export const isObservation = (run: RecordedRun): run is Observation => run.state !== 'abandoned';

/** The objective and each constraint from values by name. A missing or infinite one is NaN. */
function toOutputs(problem: ParsedProblem, values: Row, place: string): Float64Array {
  return Float64Array.from(problem.outputs, (name) => {
    const value = own(values, name) ?? NaN;
    if (typeof value === 'boolean') return Number(value);
    if (typeof value === 'number') return Number.isFinite(value) ? value : NaN;
    const remedy = 'Give a number, true or false, or null if it was not measured.';
    throw new CorboError('data', atPlace(place, `${quote(name)} is ${show(value)}. ${remedy}`));
  });
}

/** Whether a column tells how runs ended. It may instead hold a note such as "annealed". */
function hasStates(rows: readonly Row[], column: string): boolean {
  return rows.some(
    ({ [column]: state }) => typeof state === 'string' && /^\s*(done|fail|pend|abandon)/i.test(state),
  );
}

function stateOf(
  written: unknown,
  column: string,
  outputs: Float64Array,
  place: string,
): RecordedRun['state'] {
  const word = typeof written === 'string' ? written.trim().toLowerCase() : written;
  const isMeasured = outputs.some((value) => !Number.isNaN(value));
  if (word === undefined || word === null || word === '') return isMeasured ? 'done' : 'pending';
  const state = RUN_STATES.find((each) => each === word);
  if (state === undefined) {
    const remedy = 'Use done, failed, pending or abandoned, or give the column another name.';
    throw new CorboError('data', atPlace(place, `${quote(column)} is ${show(written)}. ${remedy}`));
  }
  // A run that ended with nothing to show has failed.
  return state === 'done' && !isMeasured ? 'failed' : state;
}

function checkColumns(problem: ParsedProblem, rows: readonly Row[], stateColumn: string): void {
  const has = (name: string): boolean => rows.some((row) => Object.hasOwn(row, name));
  const parameters = problem.parameters.map(({ name }) => name);
  const results = [...problem.outputs, ...noiseColumns(problem).keys()];
  const known = new Set([...parameters, ...results, stateColumn]);
  // Runs that have only just started need no output columns.
  const isUnfinished = (row: Row): boolean =>
    RUN_STATES.some((state) => state !== 'done' && state === row[stateColumn]) ||
    Object.keys(row).every((key) => parameters.includes(key));
  const needed = rows.every(isUnfinished) ? parameters : [...parameters, ...results];
  const missing = rows.length === 0 ? undefined : needed.find((name) => !has(name));
  if (missing === undefined) return;
  const others = [...new Set(rows.flatMap(Object.keys))].filter((name) => !known.has(name));
  const remedy =
    nearestOrAll(missing, others, 'unused columns') || ' Add it, with null where it was not measured.';
  throw new CorboError('data', `No run has ${quote(missing)}.${remedy}`);
}

/** Runs from rows such as `{ T1, deformation, cure }`. A row with no output and no `state` is pending. */
export function toRuns(
  problem: ParsedProblem,
  rows: readonly Row[],
  place = (row: number): string => `run ${row + 1}`,
): RecordedRun[] {
  const example = 'with a value for each parameter and output, by name';
  if (!Array.isArray(rows))
    throw new CorboError('data', `The runs are ${show(rows)}. Give a list of rows, ${example}.`);
  checkLimit(
    rows.length,
    LIMITS.runs,
    'runs',
    'Keep the latest, or those nearest to the region of interest.',
  );
  const odd = rows.findIndex((row) => !isRecord(row));
  if (odd >= 0)
    throw new CorboError(
      'data',
      atPlace(place(odd), `the row is ${show(rows[odd])}. Give an object, ${example}.`),
    );
  const stateColumn = ownColumn('state', problem);
  checkColumns(problem, rows, stateColumn);
  const isStated = hasStates(rows, stateColumn);
  return rows.map((row, index) => {
    const at = place(index);
    const point = problem.space.toPoint(row, at);
    const outputs = toOutputs(problem, row, at);
    return {
      point,
      outputs,
      ...observedNoise(problem, row, at),
      state: stateOf(isStated ? row[stateColumn] : undefined, stateColumn, outputs, at),
    };
  });
}

/** The runs that a model may see: all but the abandoned ones. */
export function toObservations(...rows: Parameters<typeof toRuns>): Observation[] {
  return toRuns(...rows).filter(isObservation);
}

import { ownColumn } from '../problem/columns.js';
import { noiseColumns } from '../problem/noise.js';
import type { ParsedProblem } from '../problem/problem.js';
import { isObservation, toRuns } from '../problem/runs.js';
import type { Observation } from '../problem/types.js';
import { passValues } from '../problem/verdicts.js';
import { CorboError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { listsAmounts } from './amounts.js';
import { quote } from './cells.js';
import { readTable, type Table } from './read.js';
import { settleStates } from './run-states.js';
import { statusOf, verdictOf } from './status-words.js';
import type { ColumnSpec, TableOptions } from './types.js';

/** The rows of a table that are not abandoned, each with its observation. */
export interface RunsTable extends Table {
  observations: Observation[];
  /** All rows, the abandoned ones too. */
  whole: Pick<Table, 'rows' | 'place'>;
}

/** The columns that hold a problem's parameters. */
export function parameterColumns({ parameters }: ParsedProblem): ColumnSpec[] {
  return parameters.map((parameter) => ({
    name: parameter.name,
    unit: parameter.unit,
    choices: parameter.kind === 'choice' ? parameter.choices : undefined,
  }));
}

function outputColumns({ outputs, objective, constraints }: ParsedProblem): ColumnSpec[] {
  return [...new Set(outputs)].map((name) => {
    const constraint = constraints.find((one) => one.name === name);
    const unit = constraint?.unit ?? (name === objective.name ? objective.unit : undefined);
    return { name, unit, allowMissing: true, resultWords: true };
  });
}

/** Puts numbers for `pass` and `fail` in the columns of verdicts. Elsewhere `fail` is left to mark a failed run. */
function settleVerdicts({ rows, place }: Table, problem: ParsedProblem): void {
  const passes = passValues(problem, ({ name }) =>
    rows.map((row) => (verdictOf(row[name]) === 'pass' ? 0 : Number(row[name]))),
  );
  for (const name of new Set(problem.outputs)) {
    const pass = passes.get(name);
    rows.forEach((row, at) => {
      const verdict = verdictOf(row[name]);
      if (verdict && pass !== undefined) row[name] = verdict === 'pass' ? pass : 1 - pass;
      else if (verdict && !statusOf(row[name])) {
        throw new CorboError(
          'data',
          `${place(at)}, column ${quote(name)}: ${quote(row[name]!)} is not a number. Write the number. ` +
            'Such words are read only for a constraint with no other measurements, and a limit such as min: 1.',
        );
      }
    });
  }
}

/** A word such as `no` among measurements must not count as a measured 0. */
function refuseWordsAmongNumbers({ rows, place }: Table, name: string, stateColumn: string): void {
  const word = rows.findIndex((row) => typeof row[name] === 'boolean');
  if (word < 0 || rows.every((row) => typeof row[name] !== 'number' || row[name] === 0 || row[name] === 1))
    return;
  throw new CorboError(
    'data',
    `${place(word)}, column ${quote(name)}: a word is not a number, and other rows have measurements here. ` +
      `Write the number. For a failed run, leave the cell empty and write "failed" in a column named "${stateColumn}".`,
  );
}

/** A run that a column such as `Status` calls failed may have zeros in place of its results. */
function noteLostRuns(
  { observations, rows, place, otherCells }: RunsTable,
  column: string,
  { onNote }: TableOptions,
): void {
  const isLost = (cell: unknown): boolean => /^\s*(failed|crashed|aborted|diverged)\s*$/i.test(String(cell));
  const lost = observations.findIndex(
    ({ state }, row) => state === 'done' && rows[row][column] === undefined && otherCells(row).some(isLost),
  );
  if (lost < 0) return;
  onNote?.(
    `${place(lost)} says ${quote(otherCells(lost).find(isLost)!)}, yet its numbers count as results, as in any such row. ` +
      `If they are none, write "failed" in a column named "${column}".`,
  );
}

/** Reads the rows of past runs: a column for each parameter and each output, and perhaps `state`. */
export async function readRunRows(
  path: string,
  problem: ParsedProblem,
  options: TableOptions = {},
  extra: readonly ColumnSpec[] = [],
): Promise<Table> {
  const outputs = outputColumns(problem);
  const settings = parameterColumns(problem).map((column, at) => ({
    ...column,
    allowUnlisted: listsAmounts(problem.parameters[at]),
  }));
  const noises = [...noiseColumns(problem)].map(([name, unit]) => ({ name, unit, allowMissing: true }));
  const columns: ColumnSpec[] = [...settings, ...outputs, ...noises];
  const stateColumn = ownColumn('state', problem);
  columns.push({ name: stateColumn, text: true, optional: true, allowMissing: true });
  const table = await readTable(path, [...columns, ...extra], { ...options, maxRows: LIMITS.runs });
  settleVerdicts(table, problem);
  settleStates(table, problem, options.onNote);
  for (const { name } of outputs) refuseWordsAmongNumbers(table, name, stateColumn);
  return table;
}

export function toRunsTable(table: Table, problem: ParsedProblem, options: TableOptions): RunsTable {
  const all = toRuns(problem, table.rows, table.place);
  const kept = [...all.keys()].filter((row) => isObservation(all[row]));
  const runs: RunsTable = {
    ...table,
    rows: kept.map((row) => table.rows[row]),
    place: (run) => table.place(kept[run]),
    otherCells: (run) => table.otherCells(kept[run]),
    observations: all.filter(isObservation),
    whole: table,
  };
  noteLostRuns(runs, ownColumn('state', problem), options);
  return runs;
}

export async function readRunsFile(
  path: string,
  problem: ParsedProblem,
  options: TableOptions = {},
): Promise<RunsTable> {
  return toRunsTable(await readRunRows(path, problem, options), problem, options);
}

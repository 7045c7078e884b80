import { statSync } from 'node:fs';
import type { ParsedProblem } from '../problem/problem.js';
import { CorboError } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import { somePlaces, type Table } from './read.js';
import { readRunRows, toRunsTable, type RunsTable } from './runs.js';
import { splitSheet } from './source.js';
import { refuseOtherUnits } from './stated-units.js';
import type { ColumnSpec, TableOptions } from './types.js';

/** Refuses a table that is named twice, under any spelling of its path: its runs would count double. */
export function refuseRepeatedTables(paths: readonly string[]): void {
  if (paths.indexOf('-') !== paths.lastIndexOf('-')) {
    throw new CorboError('option', 'Only one table can come from standard input. Give the other as a file.');
  }
  const identities = paths.map((path) => {
    const { file, sheet = '' } = splitSheet(path);
    try {
      const { dev, ino } = statSync(file, { bigint: true });
      return ino > 0 ? `${dev} ${ino} ${sheet}` : path;
    } catch {
      // The reader says what is wrong with the path.
      return path;
    }
  });
  const again = identities.findIndex((identity, at) => identities.indexOf(identity) < at);
  if (again >= 0) throw new CorboError('option', `The table ${paths[again]} is given twice. Give it once.`);
}

/** Reads each table of runs. Where the problem gives a column no unit, the tables must agree on one. */
export async function readTablesOfRuns(
  paths: readonly string[],
  problem: ParsedProblem,
  options: TableOptions = {},
  extra: readonly ColumnSpec[] = [],
): Promise<Table[]> {
  refuseRepeatedTables(paths);
  const tables: Table[] = [];
  let count = 0;
  for (const path of paths) {
    const table = await readRunRows(path, problem, options, extra);
    checkLimit(
      (count += table.rows.length),
      LIMITS.runs,
      'runs in the tables',
      'Keep those that matter most.',
    );
    const earlier = tables.flatMap(({ units }) => units);
    refuseOtherUnits(table.units, (name) => {
      const first = earlier.find((stated) => stated.name === name);
      return first && { unit: first.unit, where: `in ${first.place}` };
    });
    tables.push(table);
  }
  return tables;
}

export async function readRunsFiles(
  paths: readonly string[],
  problem: ParsedProblem,
  options: TableOptions = {},
  extra: readonly ColumnSpec[] = [],
): Promise<RunsTable[]> {
  const tables = await readTablesOfRuns(paths, problem, options, extra);
  return tables.map((table) => toRunsTable(table, problem, options));
}

/** A later table is often an earlier one with rows added, and its copies would pass for perfect replicates. */
function noteCopies(joined: RunsTable, tableOf: readonly number[], { onNote }: TableOptions): void {
  const firsts = new Map<string, number>();
  const originals = joined.observations.map(({ point, outputs, state }, run) => {
    const key = `${point.join()} ${outputs.join()}`;
    if (state === 'done' && !firsts.has(key)) firsts.set(key, run);
    return firsts.get(key) ?? run;
  });
  const copies = [...originals.keys()].filter((run) => tableOf[originals[run]] !== tableOf[run]);
  if (copies.length === 0) return;
  onNote?.(
    `${somePlaces(copies, joined.place)}: the same settings and results as in an earlier table ` +
      `(${joined.place(originals[copies[0]])}). Both count. If they are one run, delete one row.`,
  );
}

/** The runs of several tables as one, in order. Each run keeps its own file and line. */
export function joinRuns(tables: readonly RunsTable[], options: TableOptions = {}): RunsTable {
  const tableOf = tables.flatMap(({ rows }, table) => rows.map(() => table));
  const rowOf = tables.flatMap(({ rows }) => [...rows.keys()]);
  const places = tables.flatMap(({ whole }) => whole.rows.map((_, row) => () => whole.place(row)));
  const joined: RunsTable = {
    whole: { rows: tables.flatMap(({ whole }) => whole.rows), place: (row) => places[row]() },
    name: tables.map(({ name }) => name).join(' with '),
    rows: tables.flatMap(({ rows }) => rows),
    observations: tables.flatMap(({ observations }) => observations),
    units: tables.flatMap(({ units }) => units),
    dialect: tables.find(({ dialect }) => dialect)?.dialect,
    place: (run) => tables[tableOf[run]].place(rowOf[run]),
    otherCells: (run) => tables[tableOf[run]].otherCells(rowOf[run]),
  };
  if (tables.length > 1) noteCopies(joined, tableOf, options);
  return joined;
}

import type { Choice } from '../problem/types.js';
import { CorboError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { isBlank, quote } from './cells.js';
import { withTable, type OpenTable } from './open.js';
import type { Batch, Cell, ColumnSpec, TableOptions } from './types.js';

export type { ColumnSpec, TableOptions } from './types.js';

export interface Table extends Pick<OpenTable, 'name' | 'units' | 'dialect'> {
  /** By the wanted columns' names. A missing value is undefined; an optional column that is absent has no key. */
  rows: Record<string, Choice | undefined>[];
  /** The file and line of a row, for messages. */
  place(row: number): string;
  /** A row's cells in the columns that were not wanted. */
  otherCells(row: number): Cell[];
}

/** Some rows for a message: `runs.csv, line 6 and 2 more`. */
export function somePlaces(rows: readonly number[], place: Table['place']): string {
  return `${place(rows[0])}${rows.length > 1 ? ` and ${rows.length - 1} more` : ''}`;
}

const SUMMARY =
  /^(grand )?(totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|std|stdev|sd)\s*[.:]?$/i;

/** A last row of totals or means has numbers in every column, and would pass for a run. */
function refuseSummary({ rows, lines }: Batch, table: OpenTable, columns: readonly ColumnSpec[]): void {
  const label = rows.at(-1)?.findIndex((cell) => !isBlank(cell)) ?? -1;
  if (label < 0 || columns[table.indexes.indexOf(label)]?.choices) return;
  const labelled = rows.map((row) => SUMMARY.test(String(row[label]).trim()));
  const first = labelled.indexOf(true);
  // Labels among the other rows name runs, such as the `min` and `max` of a screening design.
  if (first < 2 || labelled.includes(false, first)) return;
  throw new CorboError(
    'data',
    `${table.place(lines[first])}: the row ${quote(rows[first][label])} seems to sum up the others. ` +
      'Delete it or, if it is a run, give it another label.',
  );
}

/** All of a table's rows of data. It stops reading at the first batch past `maxRows`. */
export async function collectRows(
  table: OpenTable,
  columns: readonly ColumnSpec[],
  maxRows: number,
): Promise<Batch> {
  const batches: Batch[] = [];
  let count = 0;
  for await (const batch of table.batches) {
    batches.push(batch);
    if ((count += batch.rows.length) > maxRows) {
      throw new CorboError(
        'limit',
        `${table.name} has more rows than the limit of ${maxRows}. Keep those that matter most.`,
      );
    }
  }
  const all = { rows: batches.flatMap(({ rows }) => rows), lines: batches.flatMap(({ lines }) => lines) };
  refuseSummary(all, table, columns);
  return all;
}

/** Reads some columns of a table in CSV, TSV, xlsx or JSON, in any of the forms that `docs/tables.md` lists. */
export async function readTable(
  path: string,
  columns: readonly ColumnSpec[],
  options: TableOptions & { maxRows?: number } = {},
): Promise<Table> {
  return withTable(path, columns, options, async (table) => {
    const { rows, lines } = await collectRows(table, columns, options.maxRows ?? LIMITS.tableRows);
    const present = columns.flatMap((column, which) => {
      const index = table.indexes[which];
      return index < 0 ? [] : [{ name: column.name, index, read: table.reader(column, index) }];
    });
    const wanted = new Set(table.indexes);
    return {
      name: table.name,
      units: table.units,
      dialect: table.dialect,
      rows: rows.map((row, at) =>
        Object.fromEntries(present.map(({ name, index, read }) => [name, read(row[index], lines[at])])),
      ),
      place: (row) => table.place(lines[row]),
      otherCells: (row) => rows[row].filter((_, index) => !wanted.has(index)),
    };
  });
}

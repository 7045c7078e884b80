import { CorboError } from '../support/errors.js';
import { BodyFilter, hasUnheadedRowNames } from './body.js';
import { reportMarks, withoutMergedRows } from './cell-marks.js';
import { cellReader, isBlank, type CellReader } from './cells.js';
import {
  findHeaderRow,
  headerNames,
  headerScore,
  matchColumns,
  nameAndUnit,
  unitInHeading,
} from './header.js';
import { chooseConvention, dialectOf, isNumeric, provenMarks } from './numbers.js';
import { openGrids, Source, splitSheet } from './source.js';
import { doubtfulHeadings, refuseOtherUnits, statedUnits, type StatedUnit } from './stated-units.js';
import type { Batch, Cell, ColumnSpec, Dialect, Grid, TableOptions } from './types.js';

/** A table whose layout is known, and whose rows are still to be read. */
export interface OpenTable {
  name: string;
  /** The names of all its columns, as it spells them. */
  header: string[];
  /** For each wanted column, its index in a row, or −1 if it is optional and absent. */
  indexes: number[];
  /** The rows of units or types under the header. */
  labelRows: Cell[][];
  /** The units that it states for the wanted columns. None differs from a column's own. */
  units: StatedUnit[];
  /** Of delimited text. */
  dialect?: Dialect;
  /** The first rows of data. `batches` gives them too. */
  sample: Cell[][];
  /** The rows of data, each at least as wide as the header. */
  batches: AsyncIterable<Batch>;
  /** Reads the cells of one column, which need not be a wanted one. */
  reader(column: ColumnSpec, index: number): CellReader;
  place(line: number): string;
  /** The share of the file that has been read; 0 for a pipe. */
  progress(): number;
}

const MOST_NOTES = 10;

/** The one sheet that has the columns. Choosing among several would leave runs out unseen. */
function chooseGrid(grids: Grid[], columns: readonly ColumnSpec[]): Grid {
  if (grids.length === 1) return grids[0];
  const required = columns.filter((column) => !column.optional);
  const scores = grids.map((grid) => {
    const { rows } = grid.head;
    if (required.length === 0)
      return Number(rows.filter((row) => row.filter(isNumeric).length > 1).length > 1);
    return headerScore(rows[findHeaderRow(grid, required)] ?? [], required);
  });
  const best = Math.max(...scores);
  const fitting = grids.filter((_, index) => scores[index] === best);
  if (fitting.length === 1 || best < Math.max(1, required.length)) return fitting[0];
  const names = fitting.map(({ name }) => name).join(' and ');
  throw new CorboError(
    'data',
    `${names} could each be the table. Choose one with --sheet. Several sheets of runs are given as FILE.xlsx:SHEET each.`,
  );
}

/** A long table may have a million rows to remark on. */
function fewNotes(name: string, onNote: TableOptions['onNote']): (message: string) => void {
  let count = 0;
  return (message) => {
    if (++count <= MOST_NOTES) onNote?.(message);
    else if (count === MOST_NOTES + 1) onNote?.(`${name} has more such rows, which are not listed.`);
  };
}

function layOut(
  grid: Grid,
  columns: readonly ColumnSpec[],
  options: TableOptions,
): Omit<OpenTable, 'progress'> {
  const { name, head, rest } = grid;
  const place = (line: number): string => (line > 0 ? `${name}, ${grid.rowWord} ${line}` : name);
  const onNote = options.onNote ?? (() => {});
  const noRecords = grid.rowWord === 'record' && head.rows.length === 1 && head.rows[0].length === 0;
  if (noRecords) head.rows[0] = columns.map((column) => column.name);
  if (head.rows.every((row) => row.every(isBlank))) {
    throw new CorboError('data', `${name} is empty. A table needs a header row with the columns' names.`);
  }

  const at = findHeaderRow(grid, columns);
  let header = headerNames(head.rows[at]);
  let indexes = matchColumns(head.rows[at], columns, place(head.lines[at]));
  const present = (): { spec: ColumnSpec; index: number }[] =>
    columns.map((spec, which) => ({ spec, index: indexes[which] })).filter(({ index }) => index >= 0);
  head.rows.slice(0, at).forEach((row, above) => {
    if (row.some(isNumeric)) onNote(`${place(head.lines[above])} is skipped as it is above the header.`);
  });
  const body = { rows: head.rows.slice(at + 1), lines: head.lines.slice(at + 1) };
  if (hasUnheadedRowNames(body.rows, { grid, header, columns: present() })) {
    onNote(`${name}: each row has one cell more than the header. The first is taken as the row's name.`);
    header = ['', ...header];
    indexes = indexes.map((index) => (index < 0 ? index : index + 1));
  }

  const found = present().map(({ spec, index }) => ({
    spec: { ...spec, unit: nameAndUnit(spec).unit },
    index,
    headingUnit: unitInHeading(header[index], spec),
  }));
  const layout = { grid, header, columns: found, place, onNote };
  const filter = new BodyFilter(layout);
  const first = filter.filter(withoutMergedRows(body, layout));
  reportMarks(first, head.lines[at], layout);
  const above = { rows: head.rows.slice(0, at), lines: head.lines.slice(0, at) };
  const units = statedUnits(found, { header, line: head.lines[at], above, below: filter.labels }, place);
  refuseOtherUnits(units, (wanted) => {
    const unit = found.find(({ spec }) => spec.name === wanted)?.spec.unit;
    return unit ? { unit, where: 'in the problem' } : undefined;
  });
  for (const doubt of doubtfulHeadings(found, header)) onNote(`${place(head.lines[at])}: ${doubt}`);

  const marksIn = (index: number): ReturnType<typeof provenMarks> =>
    provenMarks(first.rows.map((row) => row[index]));
  const numeric = present().filter(
    ({ spec }) => !spec.text && !spec.choices?.every((one) => typeof one !== 'number'),
  );
  const witnesses = columns.length > 0 ? numeric.map(({ index }) => index) : [...header.keys()];
  const marks = new Set(witnesses.flatMap((index) => [...marksIn(index)]));
  async function* batches(): AsyncGenerator<Batch> {
    yield first;
    for await (const batch of rest ?? []) yield filter.filter(batch);
  }
  const reader = (column: ColumnSpec, index: number): CellReader => {
    const convention = chooseConvention(options.decimal, marksIn(index), marks, grid.delimiter);
    return cellReader({ ...column, unit: nameAndUnit(column).unit }, { convention, place, onNote });
  };
  return {
    name,
    header,
    indexes,
    labelRows: filter.labels.rows,
    units,
    dialect: dialectOf(grid.delimiter, options.decimal, marks),
    sample: first.rows,
    batches: batches(),
    reader,
    place,
  };
}

/**
 * Opens the table at `path` (`-` is standard input), finds the columns, and closes it after `use`.
 * With no columns, the header is guessed. With `stream`, delimited text may have any length.
 */
export async function withTable<T>(
  path: string,
  columns: readonly ColumnSpec[],
  options: TableOptions & { stream?: boolean },
  use: (table: OpenTable) => Promise<T>,
): Promise<T> {
  const { file, sheet = options.sheet } = splitSheet(path);
  const source = new Source(file);
  try {
    if (!options.stream) source.limitSize();
    const quieter = { ...options, sheet, onNote: fewNotes(source.name, options.onNote) };
    const grids = await openGrids(source, columns, quieter);
    const table = layOut(chooseGrid(grids, columns), columns, quieter);
    return await use({ ...table, progress: () => source.bytesRead / source.size });
  } finally {
    await source.close();
  }
}

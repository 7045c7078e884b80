import type { CorboError } from '../../support/errors.js';
import { quote, tidy } from '../cells.js';

/** What a column holds, found without a problem to say what it should. */
export interface Column {
  /** As the table spells it. */
  heading: string;
  /** What the problem calls it: the heading without its unit, where that is still unique. */
  name: string;
  unit?: string;
  /** For a column of numbers, with NaN where one is missing. */
  numbers?: number[];
  /** For any other, with `''` where a value is missing. */
  texts?: string[];
  /** Whether its texts are all of the kind of yes and no, or pass and fail. */
  isVerdict?: boolean;
  /** The first word such as `PENDING` that stands in place of a number. */
  status?: string;
  /** The first cell that fails as a number. It matters only if the draft needs numbers here. */
  slip?: CorboError;
}

export type NumericColumn = Column & { numbers: number[] };

export interface Survey {
  /** The file, for messages. */
  name: string;
  runs: number;
  columns: Column[];
}

/** Why a column has its place in a draft, in words that can follow its name and a colon. */
export type Reasons = Map<Column, string>;

export function hasNumbers(column: Column): column is NumericColumn {
  return column.numbers !== undefined;
}

export function isGap(cell: number | string): boolean {
  return cell === '' || Number.isNaN(cell);
}

/** Columns are compared in pairs, and tidying a long one each time would take seconds. */
const tidied = new WeakMap<Column, string[]>();

/** A value for each run. Texts are compared as the reader does, which takes `Steel` and `steel` for one. */
export function cellsOf(column: Column): (number | string)[] {
  if (column.numbers) return column.numbers;
  const cells = tidied.get(column) ?? (column.texts ?? []).map((text) => tidy(text).toLowerCase());
  tidied.set(column, cells);
  return cells;
}

/** The cells that hold something. */
export function valuesOf(column: Column): (number | string)[] {
  return cellsOf(column).filter((cell) => !isGap(cell));
}

export function countLevels(column: Column): number {
  return new Set(valuesOf(column)).size;
}

export function sortedNumbers({ numbers = [] }: Column): number[] {
  return numbers.filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
}

/** Whether it holds the levels of a designed experiment, such as −1, 0 and 1. */
export function isCoded({ numbers }: Column): boolean {
  return numbers !== undefined && numbers.includes(-1) && numbers.includes(1);
}

/** One row for each combination of values, since a repeat of a run is no new evidence. */
export function distinctRows(columns: readonly Column[]): number[] {
  if (columns.length === 0) return [];
  let groups = [[...cellsOf(columns[0]).keys()]];
  const runs = groups[0].length;
  for (const column of columns) {
    if (groups.length === runs) break;
    const cells = cellsOf(column);
    groups = groups.flatMap((rows) => {
      const byValue = new Map<unknown, number[]>(rows.map((row) => [cells[row], []]));
      for (const row of rows) byValue.get(cells[row])!.push(row);
      return [...byValue.values()];
    });
  }
  return groups.map(([first]) => first).sort((a, b) => a - b);
}

/** Enough rows to show a relation, and few enough to try many. */
const MOST_ROWS = 200;

/** At most some hundreds of rows, from all over the table. */
export function thinned(rows: readonly number[]): number[] {
  const count = Math.min(rows.length, MOST_ROWS);
  return Array.from({ length: count }, (_, at) => rows[Math.floor((at * rows.length) / count)]);
}

/** `"a", "b" and "c"`. */
export function listed(columns: readonly Column[], joint = 'and'): string {
  const names = columns.map(({ name }) => quote(name));
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} ${joint} ${names.at(-1)}` : names.join('');
}

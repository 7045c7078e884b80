import { CorboError } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import { choiceFinder, isBlank, isMissing, quote, tidy, truthOf } from './cells.js';
import { isNumeric } from './numbers.js';
import type { Batch, Cell, ColumnSpec, Grid } from './types.js';

export interface Layout {
  grid: Grid;
  header: readonly string[];
  /** The wanted columns that the table has. */
  columns: readonly { spec: ColumnSpec; index: number }[];
  place(line: number): string;
  onNote(message: string): void;
}

/** Units, types, and the rule of a Markdown table. */
const MOST_LABEL_ROWS = 3;
const DASHES = /^:?[-–—]+:?$/;

/** Whether text is a number or a slip of one, such as `15O`, `~150` or `ca. 150`. `kg/m3` and `1/s` are not. */
function resemblesNumber(cell: Cell): boolean {
  if (typeof cell !== 'string' || isNumeric(cell)) return true;
  return !/^([([].*[)\]]|1\/\D.*|10\^.*)$/.test(cell.trim()) && /(^|[\s~≈<>=$€£'])[-+.]?\d/.test(cell);
}

/**
 * R's `write.table` leaves the row names out of the header. Another cause of one cell too many, such as
 * a decimal comma, must not shift the columns, so the first cells have to look like names and nothing else.
 */
export function hasUnheadedRowNames(
  rows: readonly Cell[][],
  layout: Omit<Layout, 'place' | 'onNote'>,
): boolean {
  const body = rows.filter((row) => !row.every(isBlank));
  if (body.length < 2 || body.some((row) => row.length !== layout.header.length + 1)) return false;
  if (body.every((row) => isBlank(row[row.length - 1]))) return false;
  const names = body.map((row) => row[0]);
  const first = layout.columns.find(({ index }) => index === 0)?.spec;
  const counted = names.every((name, at) => Number(name) === Number(names[0]) + at) && Number(names[0]) <= 1;
  if (layout.columns.length === 0) return counted;
  if (!first || first.text || new Set(names).size < names.length) return false;
  if (!first.choices) return counted || !names.some(resemblesNumber);
  const find = choiceFinder(first.choices);
  return names.every((name) => find(name) === undefined);
}

/** Sorts the rows under the header into data and all else. Only blank rows go without a word. */
export class BodyFilter {
  /** The rows of units or types. */
  readonly labels: Batch = { rows: [], lines: [] };
  private hasData = false;
  private notedShortRow = false;
  /** The columns that must hold something in a row of data. */
  private readonly keys: number[];
  private readonly lastWanted: number;

  constructor(private readonly layout: Layout) {
    const wanted = layout.columns.map(({ index }) => index);
    this.keys = wanted.length > 0 ? wanted : [...layout.header.keys()];
    this.lastWanted = Math.max(-1, ...wanted);
  }

  filter({ rows, lines }: Batch): Batch {
    const data: Batch = { rows: [], lines: [] };
    const { header, grid } = this.layout;
    // Short rows are padded, so a wide header could make a small file fill the memory.
    checkLimit(
      rows.length * header.length,
      LIMITS.tableCells,
      `cells in ${grid.name}`,
      'Remove empty columns.',
    );
    const [key] = this.keys;
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at];
      const cell = row[key];
      // Nearly every row of a long table passes this test, which costs little.
      const ordinary =
        this.hasData &&
        row.length === header.length &&
        (typeof cell !== 'string' ||
          (cell.charCodeAt(0) > 0x2a && cell.charCodeAt(0) < 0x3a && cell !== header[key]));
      if (!ordinary && !this.isData(row, lines[at])) continue;
      this.hasData = true;
      data.rows.push(row);
      data.lines.push(lines[at]);
    }
    return data;
  }

  /** Also pads the row to the header's width. */
  private isData(row: Cell[], line: number): boolean {
    const { header, grid, place, onNote } = this.layout;
    if (row.every(isBlank)) return false;
    const width = row.length;
    while (row.length < header.length) row.push('');
    const reason = this.reasonToSkip(row, line);
    if (reason !== undefined) {
      const cells = row.filter((cell) => !isBlank(cell));
      onNote(`${place(line)} is skipped as ${reason}: ${quote(cells.join(', '))}.`);
      return false;
    }
    if (grid.rowWord !== 'row' && row.length > header.length && !row.slice(header.length).every(isBlank)) {
      const remedy = grid.delimiter === ',' ? 'Put quotes around a cell that has a comma, or name' : 'Name';
      throw new CorboError(
        'data',
        `${place(line)}: the row has ${width} cells, and the header ${header.length}. ${remedy} every column.`,
      );
    }
    if (width <= this.lastWanted && !this.notedShortRow) {
      this.notedShortRow = true;
      onNote(
        `${place(line)} has ${width} of ${header.length} cells. In such rows, the last are taken as empty.`,
      );
    }
    return true;
  }

  private reasonToSkip(row: Cell[], line: number): string | undefined {
    const { header, grid } = this.layout;
    const first = row[0];
    if (this.keys.every((at) => isBlank(row[at])) && !this.namesChoice(row))
      return 'it has none of the values';
    if (grid.rowWord === 'record') return undefined;
    if (this.keys.every((at) => typeof row[at] === 'string' && row[at].trim() === header[at])) {
      return this.namesChoice(row) ? undefined : 'a repeat of the header';
    }
    const isComment = typeof first === 'string' && /^\s*(#\s|#$|```)/.test(first);
    if (isComment && !row.slice(1).some(isNumeric) && !this.namesChoice(row)) return 'a comment';
    if (this.hasData || this.labels.rows.length >= MOST_LABEL_ROWS || !this.isLabelRow(row)) return undefined;
    this.labels.rows.push(row);
    this.labels.lines.push(line);
    return 'a row of units or types';
  }

  private namesChoice(row: readonly Cell[]): boolean {
    return this.layout.columns.some(
      ({ spec, index }) => spec.choices && choiceFinder(spec.choices)(row[index]) !== undefined,
    );
  }

  /** Words where the numbers should be, and nothing that data would have, not even mistyped. */
  private isLabelRow(row: readonly Cell[]): boolean {
    const { columns } = this.layout;
    const numeric = columns.filter(({ spec }) => !spec.text && !spec.choices).map(({ index }) => index);
    const cells = (columns.length > 0 ? numeric : this.keys).map((index) => row[index]);
    if (this.namesChoice(row) || cells.some((cell) => resemblesNumber(cell) || truthOf(cell) !== undefined)) {
      return false;
    }
    // `min` and `-` are units; a row of nothing but `NA` is a run without values.
    return cells.some((cell) => !isMissing(cell) || DASHES.test(tidy(String(cell))));
  }
}

import stringWidth from 'string-width';
import { printable } from './print.js';

/** A column of a table for a person. */
export interface TextColumn {
  title: string;
  /** Each is one line: see {@link oneLine}. */
  cells: readonly string[];
  unit?: string;
  isKey?: boolean;
}

const GAP = '   ';

/** Text that takes one line of a terminal, and does nothing to it. */
export function oneLine(text: string): string {
  return printable(text.replace(/\r?\n|[\t\u2028\u2029]/g, ' '));
}

/** How many cells of a terminal text takes: two for 温, and none for an accent. */
export function widthOf(text: string): number {
  return /^[ -~°±]*$/.test(text) ? text.length : stringWidth(text.replace(/(?!\uFE0F)\p{Mn}|\u200B/gu, ''));
}

/** The width of the window, or Infinity if the output is no terminal. Some terminals report a width of 0. */
export function windowWidth(): number {
  return process.stdout.isTTY ? process.stdout.columns || 80 : Infinity;
}

const widest = (texts: readonly string[]): number =>
  texts.reduce((most, text) => Math.max(most, widthOf(text)), 0);

function padded(texts: readonly string[], side: 'start' | 'end' = 'end'): string[] {
  const width = widest(texts);
  return texts.map((text) => {
    const spaces = ' '.repeat(width - widthOf(text));
    return side === 'end' ? text + spaces : spaces + text;
  });
}

/** Numbers with their decimal points in line, and their `±` too. Other text is left as it is. */
function linedUp(cells: readonly string[]): string[] {
  const parts = cells.map((cell) => /^([<>]?-?\d*)((?:[.e][-+.e\d]*)?%?)( ± .*)?$/.exec(cell));
  if (parts.includes(null)) return [...cells];
  const [whole, fraction, spread] = [1, 2, 3].map((group) =>
    padded(
      parts.map((part) => part![group] ?? ''),
      group === 1 ? 'start' : 'end',
    ),
  );
  return cells.map((_, row) => whole[row] + fraction[row] + spread[row]);
}

function withUnit({ cells, unit }: TextColumn, texts = cells): string[] {
  return texts.map((text, row) => (unit && cells[row] !== '' ? `${text} ${unit}` : text));
}

/** Columns of text side by side, as lines. */
function sideBySide(columns: readonly (readonly string[])[]): string[] {
  const full = columns.map((column) => padded(column));
  return full[0].map((_, row) =>
    full
      .map((column) => column[row])
      .join(GAP)
      .trimEnd(),
  );
}

/** As many tables as it takes to fit the width, one under the other, each of which starts with the `keys`. */
function inParts(keys: readonly string[][], others: readonly string[][], width: number): string[] {
  const room = width - keys.reduce((sum, key) => sum + widest(key) + GAP.length, 0);
  const parts: string[][][] = [[]];
  let used = 0;
  for (const column of others) {
    const needed = widest(column);
    if (used > 0 && used + needed > room) {
      parts.push([]);
      used = 0;
    }
    parts[parts.length - 1].push(column);
    used += needed + GAP.length;
  }
  return parts.flatMap((part, at) => [...(at > 0 ? [''] : []), ...sideBySide([...keys, ...part])]);
}

/**
 * The lines of a table. One that is too wide is turned on its side if it then fits, and otherwise comes in parts.
 * Nothing is cut off: a single cell that is wider than the window is left for the terminal to wrap.
 */
export function tableLines(columns: readonly TextColumn[], width: number): string[] {
  const upright = columns.map((column) => [column.title, ...withUnit(column, linedUp(column.cells))]);
  const whole = sideBySide(upright);
  if (widest(whole) <= width) return whole;

  const { length: rows } = columns[0].cells;
  if (rows * GAP.length < width) {
    const cells = columns.map((column) => withUnit(column));
    const byRow = Array.from({ length: rows }, (_, row) => cells.map((column) => column[row]));
    const turned = sideBySide([columns.map(({ title }) => title), ...byRow]);
    if (rows <= 1 || widest(turned) <= width) return turned;
  }
  const keys = upright.filter((_, at) => columns[at].isKey);
  const counter = [
    '#',
    ...padded(
      Array.from({ length: rows }, (_, row) => String(row + 1)),
      'start',
    ),
  ];
  return inParts(
    keys.length > 0 ? keys : [counter],
    upright.filter((_, at) => !columns[at].isKey),
    width,
  );
}

/** Rows of text as indented columns, to stand under a line of prose. The first column names the rows. */
export function aligned(rows: readonly (readonly string[])[], width = windowWidth()): string[] {
  const count = Math.max(0, ...rows.map(({ length }) => length));
  if (count === 0) return [];
  const [names, ...others] = Array.from({ length: count }, (_, at) =>
    rows.map((row) => oneLine(row[at] ?? '')),
  );
  return inParts([names], others, width - 2).map((line) => `  ${line}`.trimEnd());
}

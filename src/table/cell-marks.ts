import { CorboError } from '../support/errors.js';
import type { Layout } from './body.js';
import { isBlank, quote } from './cells.js';
import type { Batch, CellMark } from './types.js';
import { sameUnit } from './units.js';

const RECALCULATE =
  'Open the workbook in a spreadsheet, recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it, or write values in place of formulas.';

const MESSAGES: Record<CellMark['kind'], string> = {
  uncomputed: `a formula was never computed, so the file does not hold its value. ${RECALCULATE}`,
  zero: `a formula is read as 0, but may never have been computed. If 0 is wrong: ${RECALCULATE}`,
  percent:
    'a cell that is shown as a percentage is read as a fraction (85% as 0.85), though the problem is in %. ' +
    'If it should be 85, multiply by 100 and remove the format.',
  mergedDown: 'a cell is merged with the one above it, and is read as having the same value.',
  mergedAcross: 'a cell is merged with the one on its left, and is read as empty.',
};

function neededIndexes({ columns, header }: Layout): number[] {
  return columns.length > 0 ? columns.map(({ index }) => index) : [...header.keys()];
}

/** Without the rows whose needed cells all belong to the row above: one run that is two rows high is one run. */
export function withoutMergedRows({ rows, lines }: Batch, layout: Layout): Batch {
  const merged = (layout.grid.marks ?? []).filter(({ kind }) => kind === 'mergedDown');
  if (merged.length === 0) return { rows, lines };
  const cells = new Set(merged.map(({ line, index }) => `${line} ${index}`));
  const needed = neededIndexes(layout);
  const stays = rows.map((row, at) => {
    const filled = needed.filter((index) => !isBlank(row[index] ?? ''));
    return filled.length === 0 || filled.some((index) => !cells.has(`${lines[at]} ${index}`));
  });
  return { rows: rows.filter((_, at) => stays[at]), lines: lines.filter((_, at) => stays[at]) };
}

/** Stops at a needed formula with no value, and points out the other needed cells that may not be what they seem. */
export function reportMarks(data: Batch, headerLine: number, layout: Layout): void {
  const { grid, header, columns, place, onNote } = layout;
  if (!grid.marks?.length) return;
  const [lines, needed] = [new Set(data.lines), new Set(neededIndexes(layout))];
  const inPercent = columns
    .filter(({ spec }) => spec.unit && sameUnit(spec.unit, '%'))
    .map(({ index }) => index);
  const matters = ({ line, index, kind }: CellMark): boolean => {
    if (!needed.has(index)) return false;
    // A row of nothing but such formulas looks blank.
    if (kind === 'uncomputed') return line > headerLine;
    return lines.has(line) && (kind !== 'percent' || inPercent.includes(index));
  };
  const marks = grid.marks.filter(matters);
  for (const [kind, message] of Object.entries(MESSAGES)) {
    const [first, ...others] = marks.filter((mark) => mark.kind === kind);
    if (!first) continue;
    const more = others.length > 0 ? `, and ${others.length} more` : '';
    const text = `${place(first.line)}, column ${quote(header[first.index])}${more}: ${message}`;
    if (kind === 'uncomputed') throw new CorboError('data', text);
    onNote(text);
  }
  for (const { line, index, kind } of grid.marks) {
    if (line !== headerLine || kind !== 'mergedAcross' || !needed.has(index - 1) || header[index - 1] === '')
      continue;
    if (data.rows.every((row) => isBlank(row[index]))) continue;
    onNote(
      `${place(line)}: the heading ${quote(header[index - 1])} spans several columns. Only the first is read.`,
    );
  }
}

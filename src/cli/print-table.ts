import type { Dialect } from '../table/types.js';
import { formatCell, formatRow, PLAIN_CSV } from '../table/write.js';
import type { Column, Value } from './columns.js';
import type { OutputFlags } from './flags.js';
import { note, printChunk, printJson, printText } from './print.js';
import { oneLine, tableLines, windowWidth } from './terminal-table.js';
import { rounded } from './words.js';

/** How to print a table: the user's flags, and the dialect of the table that was read, if any. */
export interface Output extends OutputFlags {
  input?: Dialect;
}

/** A row becomes text at once, so that one which is kept for later holds on to nothing else. */
interface Format<Row> {
  row(row: Row): string;
  /** The text of consecutive rows, with all that goes before them. */
  block(rows: readonly string[], isFirst: boolean): string;
  end: string;
}

const DIALECTS: Record<Exclude<OutputFlags['csv'], 'same' | undefined>, Dialect> = {
  comma: PLAIN_CSV,
  semicolon: { delimiter: ';', decimal: 'comma' },
  tab: { delimiter: '\t', decimal: 'point' },
};

function csvFormat<Row>(columns: readonly Column<Row>[], dialect: Dialect): Format<Row> {
  const header = columns.map(({ name }) => name);
  return {
    row(row) {
      let line = formatCell(columns[0].value(row), dialect);
      for (let at = 1; at < columns.length; at++) {
        line += dialect.delimiter + formatCell(columns[at].value(row), dialect);
      }
      return `${line}\n`;
    },
    block: (rows, isFirst) => (isFirst ? formatRow(header, dialect) : '') + rows.join(''),
    end: '',
  };
}

function jsonFormat<Row>(columns: readonly Column<Row>[]): Format<Row> {
  const keys = columns.map(({ name }) => `${JSON.stringify(name)}: `);
  return {
    row: (row) =>
      `\n  {${columns.map(({ value }, at) => keys[at] + JSON.stringify(value(row) ?? null)).join(', ')}}`,
    block: (rows, isFirst) => (isFirst ? '[' : ',') + rows.join(','),
    end: '\n]\n',
  };
}

function plainText(value: Value): string {
  if (typeof value !== 'number') return String(value ?? '');
  return Number.isSafeInteger(value) ? String(value) : rounded(value, 6);
}

/** Each block is laid out by itself, under its own header, and without the columns that are empty in it. */
function terminalFormat<Row>(columns: readonly Column<Row>[]): Format<Row> {
  return {
    // No cell keeps a tab, so tabs can separate them.
    row: (row) => columns.map(({ text, value }) => oneLine(text?.(row) ?? plainText(value(row)))).join('\t'),
    block(lines, isFirst) {
      const rows = lines.map((line) => line.split('\t'));
      const all = columns.map(({ name, title = name, unit, isKey }, at) => ({
        title: oneLine(title),
        cells: rows.map((row) => row[at]),
        unit: unit && oneLine(unit),
        isKey,
      }));
      const filled = all.filter(({ cells }) => cells.some((cell) => cell !== ''));
      return `${isFirst ? '' : '\n'}${tableLines(filled.length > 0 ? filled : all, windowWidth()).join('\n')}\n`;
    },
    end: '',
  };
}

function offerDialect({ delimiter, decimal }: Dialect): void {
  const separators = { ';': 'semicolons', '\t': 'tabs' }[delimiter] ?? `"${delimiter}"`;
  const traits = [
    ...(delimiter === ',' ? [] : [separators]),
    ...(decimal === 'comma' ? ['decimal commas'] : []),
  ];
  if (traits.length === 0) return;
  note(
    `The output has commas and decimal points. For ${traits.join(' and ')}, as in your table, add --csv same.`,
  );
}

function forPrograms<Row>(columns: readonly Column<Row>[]): Column<Row>[] {
  return columns.filter(({ only }) => only !== 'terminal');
}

function chooseFormat<Row>(
  columns: readonly Column<Row>[],
  { json, csv, input = PLAIN_CSV }: Output,
): Format<Row> {
  if (json) return jsonFormat(forPrograms(columns));
  const inCsv = forPrograms(columns).filter(({ skipsCsv }) => !skipsCsv);
  if (csv !== undefined) return csvFormat(inCsv, csv === 'same' ? input : DIALECTS[csv]);
  if (process.stdout.isTTY) return terminalFormat(columns.filter(({ only }) => only !== 'programs'));
  offerDialect(input);
  return csvFormat(inCsv, PLAIN_CSV);
}

/** A table on standard output: aligned on a terminal, CSV elsewhere, or JSON, in which a missing value is null. */
export function printRows<Row>(columns: readonly Column<Row>[], rows: readonly Row[], output: Output): void {
  if (output.json) {
    const fields = forPrograms(columns);
    printJson(
      rows.map((row) => Object.fromEntries(fields.map(({ name, value }) => [name, value(row) ?? null]))),
    );
    return;
  }
  const format = chooseFormat(columns, output);
  printText(format.block(rows.map(format.row), true));
}

/** As {@link printRows}, for rows of plain values under a header. */
export function printTable(
  header: readonly string[],
  rows: readonly (readonly Value[])[],
  json?: boolean,
): void {
  const columns = header.map((name, at): Column<readonly Value[]> => ({ name, value: (row) => row[at] }));
  printRows(columns, rows, { json });
}

export interface TableStream<Row> {
  format(row: Row): string;
  /** Prints rows that `format` gave. */
  print(rows: readonly string[]): Promise<void>;
  finish(): Promise<void>;
}

/** A table of any length. The header waits for the first rows, so that an early error leaves no output. */
export function streamRows<Row>(columns: readonly Column<Row>[], output: Output): TableStream<Row> {
  const format = chooseFormat(columns, output);
  let started = false;
  return {
    format: format.row,
    async print(rows) {
      if (rows.length === 0) return;
      await printChunk(format.block(rows, !started));
      started = true;
    },
    finish: () => printChunk((started ? '' : format.block([], true)) + format.end),
  };
}

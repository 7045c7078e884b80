import type { Choice } from '../problem/types.js';
import type { Dialect } from './types.js';

/** Text that a spreadsheet would take for a formula, also behind the apostrophes that guard one. */
const FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

/** A number as programs write it. */
export const PLAIN_NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;

/** What corbo writes unless it is told otherwise. */
export const PLAIN_CSV: Dialect = { delimiter: ',', decimal: 'point' };

function withDecimalComma(digits: string, delimiter: string): string {
  // `1,234` could be read back as a thousand and more, and `1,2340` cannot.
  const text = digits.replace(/^-?[1-9]\d{0,2}\.\d{3}$/, '$&0').replace('.', ',');
  return text.includes(delimiter) ? `"${text}"` : text;
}

/** One CSV field. An apostrophe goes before text that would be a formula; a signed number needs none. */
export function formatCell(value: Choice | undefined, { delimiter, decimal } = PLAIN_CSV): string {
  if (Number.isFinite(value)) {
    // The same digits as String, without its cache of results, which makes a stream of new numbers 60% slower.
    const digits = JSON.stringify(value);
    return decimal === 'point' ? digits : withDecimalComma(digits, delimiter);
  }
  if (typeof value !== 'string') return value === undefined || Number.isNaN(value) ? '' : String(value);
  const text = FORMULA.test(value) && !PLAIN_NUMBER.test(value) ? `'${value}` : value;
  return NEEDS_QUOTES.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Takes off the apostrophe that {@link formatCell} put on. */
export function unguard(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}

/** One CSV line, with its line end. */
export function formatRow(cells: readonly (Choice | undefined)[], dialect = PLAIN_CSV): string {
  return `${cells.map((cell) => formatCell(cell, dialect)).join(dialect.delimiter)}\n`;
}

/** A table as CSV, with numbers in full precision and missing values empty. No text in it can be a formula. */
export function formatCsv(
  header: readonly string[],
  rows: readonly (readonly (Choice | undefined)[])[],
): string {
  return formatRow(header) + rows.map((row) => formatRow(row)).join('');
}

import type { Choice } from '../problem/types.js';
import { unlistedChoiceRemedy } from '../problem/value-faults.js';
import { CorboError } from '../support/errors.js';
import { didYouMean } from '../support/nearest.js';
import { readNumber, type Convention } from './numbers.js';
import { statusOf, verdictOf } from './status-words.js';
import type { Cell, ColumnSpec } from './types.js';
import { isKnownUnit, sameUnit, unitDifference } from './units.js';
import { PLAIN_NUMBER, unguard } from './write.js';

/** Gives a cell's value, or undefined for a missing one. `line` is for messages. */
export type CellReader = (cell: Cell, line: number) => Choice | undefined;

export interface CellContext {
  convention: Convention;
  place(line: number): string;
  onNote(message: string): void;
}

/** How R, pandas, databases, spreadsheets and people say that there is no value. */
const MISSING =
  /^(?:|n\/?a|n\.a\.?|<na>|[-+]?nan|nat|null|none|nil|missing|undefined|\\n|[-–—−]+|[.?]|[-+]?(?:inf|infinity|∞))$/i;

/** In Excel's words, in several languages, and in LibreOffice's. */
const SPREADSHEET_ERROR = /^(?:#(?:n\/[ad]|nv|na|getting_data|[^\s!?]+[!?])|err:\d{3})$/i;

const TRUTH = new Map([
  ...['true', 'yes', 'wahr', 'vrai'].map((word) => [word, true] as const),
  ...['false', 'no', 'falsch', 'faux'].map((word) => [word, false] as const),
]);

/** Text without the differences that a reader cannot see: stray or unusual spaces, and how accents are stored. */
export function tidy(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/[\u200B\u200E\u200F\uFEFF\0]/g, '')
    .replace(/\s+/g, ' ')
    .trim();
}

export function isBlank(cell: Cell): boolean {
  // Old programs end a file with Ctrl-Z.
  return typeof cell === 'string' && (cell.trim() === '' || cell === '\x1a');
}

export function isMissing(cell: Cell): boolean {
  return typeof cell === 'string' && [MISSING, SPREADSHEET_ERROR].some((words) => words.test(tidy(cell)));
}

/** The value of `TRUE`, `no` and their kin. */
export function truthOf(cell: Cell): boolean | undefined {
  return typeof cell === 'boolean' ? cell : TRUTH.get(tidy(String(cell)).toLowerCase());
}

/** A user's text in a message, cut to a length that can be read. */
export function quote(cell: Cell): string {
  const text = String(cell);
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export function quoteAll(cells: readonly Cell[]): string {
  return cells.slice(0, 30).map(quote).join(', ') + (cells.length > 30 ? ', …' : '');
}

function cellError(column: ColumnSpec, context: CellContext, line: number, cause: string): CorboError {
  return new CorboError('data', `${context.place(line)}, column ${quote(column.name)}: ${cause}`);
}

function missingValue(cell: Cell, column: ColumnSpec, context: CellContext, line: number): undefined {
  if (column.allowMissing) return undefined;
  const cause = isBlank(cell) ? 'the cell is empty' : `${quote(cell)} is not a value`;
  throw cellError(column, context, line, `${cause}, and every row needs one. Fill it in, or delete the row.`);
}

/** Reads text as a number, NaN if it is none. One with two readings follows the convention, or is refused. */
function numberParser(column: ColumnSpec, context: CellContext): (text: string, line: number) => number {
  const { mark, given, trustsPoint } = context.convention;
  let noted = given;
  return (text, line) => {
    if (trustsPoint && PLAIN_NUMBER.test(text)) return Number(text);
    const readings = readNumber(text);
    const { point, comma } = readings;
    if (Number.isNaN(point)) return comma;
    if (Number.isNaN(comma) || point === comma || (trustsPoint && text.includes('.'))) return point;
    const doubt = `${quote(text)} could be ${point} or ${comma}`;
    if (mark === undefined) {
      throw cellError(column, context, line, `${doubt}. Give --decimal point or --decimal comma.`);
    }
    if (!noted && Math.abs(readings[mark]) >= 1000) {
      noted = true;
      context.onNote(
        `${context.place(line)}, column ${quote(column.name)}: ${doubt}. It is read as ${readings[mark]}, ` +
          `because other cells have a decimal ${mark}. --decimal says otherwise.`,
      );
    }
    return readings[mark];
  };
}

/** Text such as `150 °C` as its digits and what follows them. */
function splitQuantity(text: string): { digits: string; unit: string } | undefined {
  const [, digits, unit] =
    /^([-+−]?[\d.,]*\d(?:[eE][-+]?\d+)?) ?([\p{L}%°$€£][\p{L}%°/\d]*)$/u.exec(text) ?? [];
  return digits === undefined ? undefined : { digits, unit };
}

function numberRemedy(text: string, column: ColumnSpec): string {
  if (/\d\s*%$/.test(text)) return 'Write it without the % sign, on the scale that the problem uses.';
  const unit = splitQuantity(text)?.unit;
  if (column.unit && unit && isKnownUnit(unit)) {
    return `It is ${unitDifference(unit, column.unit)} Convert it.`;
  }
  if (/^\d{4}-\d\d-\d\d/.test(text)) return 'It is a date: format the cell as a number, and check its value.';
  if (column.allowMissing && /^(fail|crash|error|abort)/i.test(text)) {
    return 'For a failed run, leave the cell empty and write "failed" in a column named "state".';
  }
  return `Write the number alone${column.allowMissing ? ', or leave the cell empty' : ''}.`;
}

function numberReader(column: ColumnSpec, context: CellContext): CellReader {
  const parse = numberParser(column, context);
  let notedError = false;
  return (cell, line) => {
    const value = typeof cell === 'number' ? cell : parse(String(cell), line);
    if (Number.isFinite(value)) return value;
    if (column.allowMissing && !notedError && SPREADSHEET_ERROR.test(String(cell).trim())) {
      notedError = true;
      context.onNote(
        `${context.place(line)}, column ${quote(column.name)}: ${quote(cell)} is read as not measured, as is any such error.`,
      );
    }
    if (!Number.isNaN(value) || isMissing(cell)) return missingValue(cell, column, context, line);
    const text = tidy(String(cell));
    if (column.resultWords) {
      const truth = truthOf(cell);
      if (truth !== undefined) return truth;
      if (statusOf(text) || verdictOf(text)) return text;
    }
    const quantity = splitQuantity(text);
    if (quantity && column.unit && sameUnit(quantity.unit, column.unit)) {
      const number = parse(quantity.digits, line);
      if (Number.isFinite(number)) return number;
    }
    throw cellError(column, context, line, `${quote(text)} is not a number. ${numberRemedy(text, column)}`);
  };
}

/** Finds the choice that a cell spells: exactly or, where that leaves only one, but for spaces and letter case. */
export function choiceFinder(choices: readonly Choice[]): (cell: Cell) => Choice | undefined {
  const exact = new Map<Cell, Choice>([
    ...choices.map((choice) => [String(choice), choice] as const),
    ...choices.map((choice) => [choice, choice] as const),
  ]);
  const spellings = [tidy, (text: string) => tidy(text).toLowerCase()].map((spell) => {
    const bySpelling = new Map<string, Choice | undefined>();
    for (const choice of choices) {
      const spelt = spell(String(choice));
      bySpelling.set(spelt, bySpelling.has(spelt) ? undefined : choice);
    }
    return (text: string) => bySpelling.get(spell(text));
  });
  return (cell) => {
    const text = unguard(String(cell));
    const found =
      exact.get(typeof cell === 'string' ? text : cell) ?? spellings[0](text) ?? spellings[1](text);
    if (found !== undefined) return found;
    const truth = truthOf(cell) ?? (text === '1' ? true : text === '0' ? false : undefined);
    return truth === undefined ? undefined : exact.get(truth);
  };
}

function choiceReader(column: ColumnSpec, choices: readonly Choice[], context: CellContext): CellReader {
  const find = choiceFinder(choices);
  const parse = numberParser(column, context);
  const hasNumbers = choices.some((choice) => typeof choice === 'number');
  const labels = choices.filter((choice) => typeof choice === 'string' && PLAIN_NUMBER.test(choice));
  const noted = new Set<Choice>();
  return (cell, line) => {
    const found = find(cell);
    if (found !== undefined) return found;
    const number = hasNumbers || labels.length > 0 ? parse(String(cell), line) : NaN;
    if (choices.includes(number) || (column.allowUnlisted && Number.isFinite(number))) return number;
    // A spreadsheet turns the labels 3.10 and 007 into the numbers 3.1 and 7.
    const [label, rival] = labels.filter((each) => Number(each) === number);
    if (label !== undefined && rival === undefined) {
      if (!noted.has(label)) {
        context.onNote(
          `${context.place(line)}, column ${quote(column.name)}: ${quote(cell)} is read as the choice ${quote(label)}.`,
        );
      }
      noted.add(label);
      return label;
    }
    if (isMissing(cell)) return missingValue(cell, column, context, line);
    const value = hasNumbers && Number.isFinite(number) ? number : tidy(String(cell));
    // A number is no misspelling of another.
    const nearest = typeof value === 'string' ? didYouMean(value, choices.map(String)) : '';
    throw cellError(
      column,
      context,
      line,
      `${quote(cell)} is not one of ${quoteAll(choices)}.${nearest} ${unlistedChoiceRemedy(column.name, value, choices)}`,
    );
  };
}

export function cellReader(column: ColumnSpec, context: CellContext): CellReader {
  if (column.choices) return choiceReader(column, column.choices, context);
  if (!column.text) return numberReader(column, context);
  return (cell, line) =>
    isBlank(cell) ? missingValue(cell, column, context, line) : unguard(String(cell)).trim();
}

import type { Cell, DecimalMark, Dialect } from './types.js';
import { PLAIN_NUMBER } from './write.js';

/** What a cell means with a decimal point and with a decimal comma. NaN where it cannot be read so. */
export type Readings = Record<DecimalMark, number>;

/** Digits in threes, or in India's twos and a three, separated by one kind of mark. */
const WITH_POINT = /^[-+]?(?:[1-9]\d{0,2}([, '’])(?:\d{2,3}\1)*\d{3}|\d*)(?:\.\d*)?(?:e[-+]?\d+)?$/;
const WITH_COMMA = /^[-+]?(?:[1-9]\d{0,2}([. '’])(?:\d{3}\1)*\d{3}|\d*)(?:,\d*)?(?:e[-+]?\d+)?$/;

/** Plain digits, signs and spaces for typographic ones, and `e` for Fortran's `D`. */
function plainCharacters(text: string): string {
  return text
    .replace(/[\uFF0B-\uFF19]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/[\u200B-\u200F\uFEFF\0]/g, '')
    .replace(/\s/g, ' ')
    .trim()
    .replace(/^'/, '')
    .replace(/E|[dD](?=[-+]\d)/, 'e');
}

export function readNumber(cell: string): Readings {
  const text = plainCharacters(cell);
  if (!/\d/.test(text)) return { point: NaN, comma: NaN };
  return {
    point: WITH_POINT.test(text) ? Number(text.replace(/[, '’]/g, '')) : NaN,
    comma: WITH_COMMA.test(text) ? Number(text.replace(/[. '’]/g, '').replace(',', '.')) : NaN,
  };
}

/** Whether a cell is a number under either mark. */
export function isNumeric(cell: Cell): boolean {
  if (typeof cell !== 'string') return typeof cell === 'number';
  if (PLAIN_NUMBER.test(cell)) return true;
  const { point, comma } = readNumber(cell);
  return !Number.isNaN(point) || !Number.isNaN(comma);
}

/** The marks that cells prove to be in use: `0.5` and `1,234,567` prove the point, and `1,234` proves nothing. */
export function provenMarks(cells: Iterable<Cell>): Set<DecimalMark> {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    if (typeof cell !== 'string' || !/[.,]/.test(cell)) continue;
    if (marks.has('point') && PLAIN_NUMBER.test(cell)) continue;
    const { point, comma } = readNumber(cell);
    if (Number.isNaN(point) !== Number.isNaN(comma)) marks.add(Number.isNaN(point) ? 'comma' : 'point');
  }
  return marks;
}

/** How to read a number that has two readings, such as `1,234` or `1.234`. */
export interface Convention {
  /** The decimal mark, if the user gave it or the table proves it. */
  mark?: DecimalMark;
  /** Whether the user gave it. */
  given: boolean;
  /** Whether `1.234` has decimals even without proof. */
  trustsPoint: boolean;
}

/** A column's own cells outrank the rest of the table. Semicolons hint at a locale that writes 1234 as `1.234`. */
export function chooseConvention(
  given: DecimalMark | undefined,
  inColumn: ReadonlySet<DecimalMark>,
  inTable: ReadonlySet<DecimalMark>,
  delimiter: string | undefined,
): Convention {
  const proof = inColumn.size > 0 ? inColumn : inTable;
  const mark = given ?? (proof.size === 1 ? [...proof][0] : undefined);
  const trustsPoint = mark ? mark === 'point' : proof.size === 0 && delimiter !== ';';
  return { mark, given: given !== undefined, trustsPoint };
}

/** How delimited text was written. Where its numbers prove no mark, semicolons go with a decimal comma. */
export function dialectOf(
  delimiter: string | undefined,
  given: DecimalMark | undefined,
  proven: ReadonlySet<DecimalMark>,
): Dialect | undefined {
  if (delimiter === undefined) return undefined;
  const usual = delimiter === ';' ? 'comma' : 'point';
  return { delimiter, decimal: given ?? (proven.size === 1 ? [...proven][0] : usual) };
}

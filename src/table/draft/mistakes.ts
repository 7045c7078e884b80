/** Cells that look like mistakes. Taken into a draft's bounds or choices, they would never be questioned again. */
import { distance } from 'fastest-levenshtein';
import { codesAmong, isApart } from '../../problem/stray-values.js';
import { quote } from '../cells.js';
import { cellsOf, sortedNumbers, type Column } from './columns.js';

/** A slipped decimal point puts a value several spans away. So can a bold experiment, and the draft then asks. */
const SPANS_APART = 3;
/** Values that cover more than this factor were chosen on a log scale, where such gaps are usual. */
const WIDEST_RATIO = 30;
const LEAST_RUNS = 8;

export function withoutCodes(column: Column): number[] {
  const values = sortedNumbers(column);
  const codes = codesAmong(values);
  return values.filter((value) => !codes.includes(value));
}

/** A setting's values in order, without codes for "no value", or a lone one that is far from the rest. */
export function usualNumbers(column: Column): number[] {
  const values = withoutCodes(column);
  const isStray = (value: number, others: number[]): boolean =>
    value !== 0 &&
    !(others[0] > 0 && others.at(-1)! > WIDEST_RATIO * others[0]) &&
    isApart(value, others, SPANS_APART);
  if (values.length < LEAST_RUNS) return values;
  if (isStray(values.at(-1)!, values.slice(0, -1))) return values.slice(0, -1);
  return isStray(values[0], values.slice(1)) ? values.slice(1) : values;
}

/** How often each choice comes, under its commonest spelling. The reader takes `Steel` and `steel` for one. */
export function countChoices(column: Column): Map<string, number> {
  const spellings = new Map<unknown, Map<string, number>>();
  cellsOf(column).forEach((cell, row) => {
    const [text, counts] = [column.texts![row], spellings.get(cell) ?? new Map<string, number>()];
    spellings.set(cell, counts.set(text, (counts.get(text) ?? 0) + 1));
  });
  return new Map(
    [...spellings.values()].map((counts) => {
      const ranked = [...counts].sort((a, b) => b[1] - a[1]);
      return [ranked[0][0], ranked.reduce((sum, [, count]) => sum + count, 0)];
    }),
  );
}

/** Labels such as `L1` and `L2`, and words such as `ethanol` and `methanol`, are close and yet distinct. */
function isMisspelt(text: string, known: string): boolean {
  const [a, b] = [text, known].map((each) => each.toLowerCase().replace(/[\s\p{Cc}.,;:?_]/gu, ''));
  if (a === b) return !/\d[.,]\d/.test(text + known);
  if (!/^\p{L}{5,}$/u.test(b) || a[0] !== b[0] || a.at(-1) !== b.at(-1)) return false;
  const letters = (word: string): string => [...word].sort().join('');
  return distance(a, b) <= (letters(a) === letters(b) ? 2 : 1);
}

/** What to check in a setting's cells, if anything. */
export function doubtAboutCells(column: Column): string | undefined {
  if (column.numbers) {
    const usual = new Set(usualNumbers(column));
    const strays = [...new Set(sortedNumbers(column))].filter((value) => !usual.has(value));
    if (strays.length === 0) return undefined;
    return `the bounds leave out ${strays.join(' and ')}, far from the other runs: correct the table, or widen them`;
  }
  const counts = [...countChoices(column)];
  const doubts = counts.flatMap(([text, count]) => {
    const meant = count === 1 && counts.find(([known, times]) => times > 1 && isMisspelt(text, known));
    return meant ? [`${quote(text)} comes once, and may be a typing error for ${quote(meant[0])}`] : [];
  });
  return doubts.join('; ') || undefined;
}

/** Weighs, for each column, whether it was set or measured. Its place in the table is weighed in `roles.ts`. */
import { quote } from '../cells.js';
import {
  cellsOf,
  countLevels,
  distinctRows,
  hasNumbers,
  isGap,
  listed,
  sortedNumbers,
  valuesOf,
  type Column,
  type NumericColumn,
} from './columns.js';
import { chanceOfAgreeing } from './decided.js';
import { predictedShare } from './dependence.js';
import { isSpread, meaningOf, wordIn } from './names.js';
import type { Relations } from './relations.js';
import { READINGS } from './vocabulary.js';

/** Above 0 it speaks for a result, and below for a setting. */
export interface Clue {
  weight: number;
  reason: string;
}

/** A strong clue outweighs a column's place in the table. Two fair ones make a strong one. */
export const STRONG = 3;
export const FAIR = 1.5;
export const WEAK = 1;

export function weightOf(clues: readonly Clue[]): number {
  return clues.reduce((sum, { weight }) => sum + weight, 0);
}

function nameClue(column: Column, columns: readonly Column[]): Clue | undefined {
  if (column.numbers && isSpread(column, columns)) {
    return { weight: STRONG, reason: 'by its name, it is the spread of a result' };
  }
  const meaning = meaningOf(column);
  const reading = wordIn(column, READINGS);
  if (reading && meaning?.kind !== 'result') {
    // A peak temperature or a final concentration may well be set.
    return /^(measured|observed|achieved|resulting)$/.test(reading)
      ? { weight: STRONG, reason: `its name says ${quote(reading)}` }
      : undefined;
  }
  if (!meaning) return undefined;
  const word = quote(meaning.word);
  if (meaning.kind === 'setting') return { weight: -STRONG, reason: `${word} names a setting` };
  if (meaning.kind === 'quantity') return { weight: -FAIR, reason: `${word} mostly names a setting` };
  // The text of `strain` or `quality` is a choice.
  if (column.texts && !column.isVerdict && !column.slip) return undefined;
  return meaning.mayBeSet || meaning.word.length < 3
    ? { weight: WEAK, reason: `${word} often names a result` }
    : { weight: STRONG, reason: `${word} names a result` };
}

function hasFewLevels(column: Column): boolean {
  const levels = countLevels(column);
  return levels > 1 && levels <= Math.min(valuesOf(column).length / 2.5, 7 + valuesOf(column).length / 100);
}

/** People choose a few levels, or round numbers. Instruments give neither. */
function chosenClue(column: NumericColumn): Clue | undefined {
  const levels = new Set(sortedNumbers(column));
  const count = (level: number): number => column.numbers.filter((value) => value === level).length;
  if (hasFewLevels(column) && new Set([...levels].map(count)).size === 1) {
    // It cancels the name of a result, but a pass and a fail may come equally often by chance.
    return { weight: -0.9 * STRONG, reason: `it takes each of ${levels.size} values equally often` };
  }
  if (hasFewLevels(column)) return { weight: -FAIR, reason: `it repeats ${levels.size} values` };
  const isRound = levels.size >= 4 && [...levels].every((value) => value % 5 === 0 && value < 1000);
  return isRound ? { weight: -FAIR, reason: 'its values are round' } : undefined;
}

/** Whether the runs that repeat the columns before it, and they are many, repeat its value to the last digit. */
function isCopied(column: NumericColumn, before: readonly Column[]): boolean {
  return distinctRows([...before, column]).length < 0.6 * valuesOf(column).length;
}

function numberClue(column: NumericColumn, before: readonly Column[]): Clue | undefined {
  const share = predictedShare(column, before);
  const chosen = chosenClue(column);
  if (share > 0.5) {
    const reason = `the columns before it predict ${Math.floor(100 * share)}% of its variance`;
    return chosen || isCopied(column, before) ? undefined : { weight: share > 0.95 ? STRONG : FAIR, reason };
  }
  const isDesign =
    before.filter(hasNumbers).length > 1 &&
    before.every(hasFewLevels) &&
    distinctRows(before).length >= Math.max(8, column.numbers.length / 3);
  if (chosen || !isDesign || countLevels(column) < 0.75 * valuesOf(column).length) return chosen;
  return { weight: WEAK, reason: 'its values are scattered, where the columns before it repeat a few' };
}

function gapRows(column: Column): string {
  return cellsOf(column)
    .flatMap((cell, row) => (isGap(cell) ? [row] : []))
    .join();
}

function cellClue(column: Column, columns: readonly Column[]): Clue | undefined {
  if (column.status)
    return { weight: 2 * STRONG, reason: `${quote(column.status)} stands among its numbers` };
  if (column.isVerdict && valuesOf(column).some((text) => /^(pass|fail)/.test(String(text)))) {
    return { weight: STRONG, reason: 'it says pass or fail' };
  }
  // Runs that are under way lack all their results, and none of their settings.
  const last = columns.findLast(hasNumbers);
  const isAwaited =
    column.numbers &&
    !column.slip &&
    last &&
    last !== column &&
    gapRows(column) !== '' &&
    gapRows(column) === gapRows(last);
  return isAwaited ? { weight: STRONG, reason: 'it is empty in the runs that have no result' } : undefined;
}

/**
 * If the last result is the product of its neighbours, those were measured: had they been set, it would be
 * known beforehand, and there would be no point in varying the other settings.
 */
function addFactorClues(
  clues: Map<Column, Clue[]>,
  columns: readonly Column[],
  { formulas }: Relations,
): void {
  const numeric = columns.filter(hasNumbers);
  for (const [product, { kind, terms, reason }] of formulas) {
    const at = numeric.indexOf(product);
    const isLast = at === numeric.length - 1;
    const neighbours = at === 0 ? numeric.slice(1, terms.length + 1) : numeric.slice(at - terms.length, at);
    const isAdjacent = (isLast || at === 0) && terms.every((term) => neighbours.includes(term));
    if (kind !== 'product' || terms.length < 2 || !isAdjacent || columns.length < terms.length + 2) continue;
    if (terms.some((term) => weightOf(clues.get(term)!) < 0)) continue;
    for (const term of terms) {
      clues.get(term)!.push({ weight: STRONG, reason: reason.replace(/^it/, listed([product])) });
    }
  }
}

/** The shares in a product's make-up are measured together, as those of a recipe are set together. */
function addMixtureClues(clues: Map<Column, Clue[]>, { sums }: Relations): void {
  for (const { parts } of sums) {
    const measured = parts.filter((part) => weightOf(clues.get(part)!) >= FAIR);
    if (measured.length < parts.length / 2) continue;
    const clue = { weight: FAIR, reason: `it shares a constant sum with ${listed(measured)}` };
    for (const part of parts.filter((one) => !measured.includes(one))) clues.get(part)!.push(clue);
  }
}

/** What a column's name and numbers say together. `before` are the likely settings to its left. */
function numericClues(
  column: NumericColumn,
  named: Clue | undefined,
  before: readonly Column[],
  { sums, formulas }: Relations,
): (Clue | undefined)[] {
  const rows = distinctRows([...before, column]);
  // A material's price or modulus sounds like a result, and comes with the choice.
  const everyRow = [...column.numbers.keys()];
  if (before.some((by) => by.texts && (chanceOfAgreeing(column, by, everyRow) ?? 1) < 0.1)) return [];
  const formula = formulas.get(column);
  if (formula?.terms.every((term) => before.includes(term))) {
    // More than fair, since it is surely not set; less than strong, since it need not be of interest.
    return [named, { weight: 1.25 * FAIR, reason: formula.reason }];
  }
  // A total predicts its parts, and so do the other parts of a mixture.
  const mixture = sums.find(({ parts }) => parts.includes(column))?.parts ?? [];
  const free = before.filter(
    (other) =>
      !hasNumbers(other) || !(formulas.get(other)?.terms.includes(column) || mixture.includes(other)),
  );
  const shown = numberClue(column, free);
  // The mass of a design follows from it, which would show in so many runs. The mass of a sample does not.
  const isRefuted = !shown && meaningOf(column)?.mayBeSet && rows.length >= 2 * free.length + 8;
  return isRefuted && named?.weight === WEAK ? [] : [named, shown];
}

export function gatherClues(columns: readonly Column[], relations: Relations): Map<Column, Clue[]> {
  const clues = new Map<Column, Clue[]>();
  for (const [at, column] of columns.entries()) {
    const before = columns.slice(0, at).filter((other) => weightOf(clues.get(other)!) < STRONG);
    const named = nameClue(column, columns);
    const found = hasNumbers(column) ? numericClues(column, named, before, relations) : [named];
    clues.set(
      column,
      [cellClue(column, columns), ...found].filter((clue) => clue !== undefined),
    );
  }
  addFactorClues(clues, columns, relations);
  addMixtureClues(clues, relations);
  return clues;
}

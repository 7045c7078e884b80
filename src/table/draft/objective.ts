import { countLevels, hasNumbers, listed, type Column } from './columns.js';
import { FAIR, STRONG, weightOf, type Clue } from './evidence.js';
import { isSpread, meaningOf, wordIn, wordsOf } from './names.js';
import type { Relations } from './relations.js';
import { THE_RESULT } from './vocabulary.js';
import type { Goal } from './wishes.js';

export interface Objective {
  column: Column;
  /** Undefined where the table does not tell. */
  goal?: Goal;
  /** Undefined if the user named it. */
  reason?: string;
  doubt?: string;
}

type Weigh = (column: Column) => number;

/** Whether a column that sounds like a result is one. A mass or a purity among the settings is not. */
function isMeasured(column: Column, columns: readonly Column[], weight: Weigh): boolean {
  const after = columns.slice(columns.indexOf(column) + 1).map(weight);
  if (after.length === 0) return true;
  if (weight(column) >= STRONG && (meaningOf(column)?.isAim || column === columns[0])) return true;
  if (weight(column) > FAIR) return after.every((other) => other > -STRONG);
  return weight(column) > 0 && after.every((other) => other > 0);
}

/** Of the results that have a direction, those that are likeliest to be the aim, from left to right. */
function likeliestAims(results: readonly Column[], weight: Weigh, { formulas }: Relations): Column[] {
  const factors: Column[] = results.filter(hasNumbers).flatMap((one) => formulas.get(one)?.terms ?? []);
  const tests: ((column: Column) => unknown)[] = [
    (column) => countLevels(column) > 1 || column.status || column.slip,
    (column) => meaningOf(column)?.isAim,
    // A yield, rather than a mass that may have been set.
    (column) => weight(column) > FAIR || results.every((other) => weight(other) < STRONG),
    // What others make up, as three readings do a solar cell's efficiency.
    (column) => meaningOf(column)?.isAim || !factors.includes(column),
  ];
  return tests.reduce((kept, test) => (kept.some(test) ? kept.filter(test) : kept), [...results]);
}

/**
 * The result that a table seems to be about. Only a name can tell which way is better, so without one
 * this is just the likeliest result, with no goal.
 */
export function guessObjective(
  candidates: readonly Column[],
  clues: ReadonlyMap<Column, Clue[]>,
  relations: Relations,
): Objective | undefined {
  const weight: Weigh = (column) => weightOf(clues.get(column)!);
  const numeric = candidates.filter(
    (one) => (one.numbers || (one.slip && weight(one) > 0)) && !isSpread(one, candidates),
  );
  const measured = numeric.filter((column) => isMeasured(column, numeric, weight));
  const aims = likeliestAims(
    measured.filter((column) => meaningOf(column)?.goal),
    weight,
    relations,
  );
  const declared = measured.findLast((column) => wordIn(column, THE_RESULT) && !meaningOf(column)?.goal);
  if (aims.length === 0 || (declared && !(meaningOf(aims[0])?.isAim && weight(aims[0]) >= STRONG))) {
    const column = declared ?? numeric.findLast((one) => weight(one) >= STRONG) ?? numeric.at(-1);
    return column && { column };
  }
  const { word, goal } = meaningOf(aims[0])!;
  // Of repeated readings, their mean.
  const readings = aims.filter((column) => meaningOf(column)?.word === word);
  const column = readings.find((one) => /\b(mean|average|avg)\b/.test(wordsOf(one))) ?? aims[0];
  const rivals = aims.filter((other) => other !== column);
  return {
    column,
    goal,
    reason: `its name suggests that ${goal === 'maximize' ? 'higher' : 'lower'} is better`,
    doubt: rivals.length > 0 ? `the aim could as well be ${listed(rivals, 'or')}` : undefined,
  };
}

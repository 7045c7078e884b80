/** Splits the columns into settings and results, by their clues and by where they stand. */
import type { Column, Reasons } from './columns.js';
import { FAIR, STRONG, WEAK, weightOf, type Clue } from './evidence.js';
import { meaningOf, wordsOf } from './names.js';
import { PLACE } from './vocabulary.js';

export interface Roles {
  settings: Reasons;
  results: Reasons;
  /** The columns whose clues and place disagree. */
  doubts: Reasons;
}

/** How many of `columns`, which lead away from a result, are results too. The last is left to be set. */
function resultsAmong(columns: readonly Column[], weight: (column: Column) => number): number {
  const weights = columns.map(weight);
  const isResult = (own: number, at: number): boolean => {
    if (at === weights.length - 1) return own >= STRONG;
    // One column with no clue is a result if it stands between two.
    return own >= WEAK || (own > -FAIR && weights[at + 1] >= STRONG && at + 2 < weights.length);
  };
  const count = weights.findIndex((own, at) => !isResult(own, at));
  return count < 0 ? columns.length : count;
}

/** Tables go from settings to results or, more rarely, the other way. `outputs` are known to be results. */
export function assignRoles(
  columns: readonly Column[],
  outputs: readonly Column[],
  clues: ReadonlyMap<Column, Clue[]>,
): Roles {
  const weight = (column: Column): number =>
    outputs.includes(column) ? Infinity : weightOf(clues.get(column)!);
  const first = columns.findIndex((column) => outputs.includes(column));
  const start = first - resultsAmong(columns.slice(0, first).reverse(), weight);
  const end = start > 0 ? columns.length : first + 1 + resultsAmong(columns.slice(first + 1), weight);

  const roles: Roles = { settings: new Map(), results: new Map(), doubts: new Map() };
  for (const [at, column] of columns.entries()) {
    if (outputs.includes(column)) continue;
    const standsWithResults = at >= start && at < end;
    const isResult = Math.abs(weight(column)) >= STRONG ? weight(column) > 0 : standsWithResults;
    const [pro, contra] = [isResult, !isResult].map((side) =>
      clues.get(column)!.flatMap((clue) => (clue.weight > 0 === side ? [clue.reason] : [])),
    );
    const place = isResult
      ? 'it stands with the results'
      : `it stands ${start > 0 ? 'before' : 'after'} the results`;
    roles[isResult ? 'results' : 'settings'].set(column, pro.length > 0 ? pro.join(', and ') : place);
    if (isResult !== standsWithResults) {
      roles.doubts.set(column, `it may be a ${isResult ? 'setting' : 'result'}, as it stands among them`);
    } else if (isResult && at < first && weight(column) <= FAIR) {
      roles.doubts.set(column, 'it may be a setting, as little shows that it was measured');
    } else if (weight(column) * (isResult ? -1 : 1) >= FAIR) {
      roles.doubts.set(column, `it may be a ${isResult ? 'setting' : 'result'}, as ${contra.join(', and ')}`);
    } else if (
      !isResult &&
      at === start - 1 &&
      pro.length === 0 &&
      column.numbers &&
      meaningOf(column)?.kind === 'result'
    ) {
      roles.doubts.set(column, 'it may be a result, as it has the name of one and stands next to them');
    } else if (!isResult && !column.unit && PLACE.test(wordsOf(column))) {
      roles.doubts.set(column, 'it may only say where or when a run was made; remove it if so');
    }
  }
  return roles;
}

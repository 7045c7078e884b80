import { countLevels, hasNumbers, isCoded, type Column, type NumericColumn } from './columns.js';
import { findFormulas, type Formula } from './formulas.js';
import { meaningOf, wordIn } from './names.js';
import { findSums, type Sum } from './sums.js';
import { COMPUTED } from './vocabulary.js';

/** The arithmetic among a table's columns. */
export interface Relations {
  sums: Sum[];
  formulas: Map<NumericColumn, Formula>;
}

/** A problem has no more parameters than this, and the work grows with the cube of the columns. */
const MOST_COLUMNS = 100;

/** How likely a column is to be the computed one among those that a formula ties together. */
function suspicion(column: NumericColumn, outputs: readonly Column[]): number {
  const meaning = meaningOf(column);
  if (outputs.includes(column) || (meaning?.kind === 'result' && meaning.isAim)) return 3;
  if (meaning?.kind === 'result') return 2;
  return isCoded(column) || wordIn(column, COMPUTED) || /^[^(]*\//.test(column.name) ? 1 : 0;
}

/** `outputs` are known to be results. */
export function findRelations(columns: readonly Column[], outputs: readonly Column[]): Relations {
  const numeric = columns
    .filter(hasNumbers)
    .filter((column) => countLevels(column) > 1)
    .slice(0, MOST_COLUMNS);
  const sums = findSums(numeric.filter((column) => !outputs.includes(column) && !column.status));
  // The last part of a mixture follows from the others, and would blur every formula.
  const free = numeric.filter((column) => !sums.some(({ parts }) => parts.at(-1) === column));
  const suspects = free.toReversed().sort((a, b) => suspicion(b, outputs) - suspicion(a, outputs));
  const size = ({ numbers }: NumericColumn): number => Math.hypot(...numbers.map((value) => value || 0));
  // Where the names tell nothing, a total is larger than its parts, and is the one that was computed.
  const isPart = (column: NumericColumn, { kind, terms }: Formula): boolean =>
    kind === 'sum' &&
    suspicion(column, outputs) === 0 &&
    terms.some((term) => size(term) > size(column) && suspects.indexOf(term) > suspects.indexOf(column));
  const isInMixture = (column: NumericColumn): boolean => sums.some(({ parts }) => parts.includes(column));
  return {
    sums,
    formulas: findFormulas(
      free,
      suspects,
      (column, formula) => isInMixture(column) || isPart(column, formula),
    ),
  };
}

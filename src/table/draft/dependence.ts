/** Settings are chosen freely, and results follow from them. So what other columns predict is likely a result. */
import { deviation } from '../../support/vectors.js';
import { cellsOf, distinctRows, isGap, thinned, type Column, type NumericColumn } from './columns.js';
import { fitLinear } from './least-squares.js';

/** How often a free setting may seem to follow from the others. */
const FALSE_ALARM = 1e-3;
const MOST_TERMS = 60;
/** About the size of an initial design. */
const FIRST_RUNS = 8;

/** A column's numbers or, for text, a 0 or 1 for each choice. */
function termsOf(column: Column, rows: readonly number[]): number[][] {
  const all = cellsOf(column);
  const cells = rows.map((row) => all[row]);
  if (cells.some(isGap)) return [];
  if (column.numbers) return [cells.map(Number)];
  return [...new Set(cells)].slice(1).map((choice) => cells.map((cell) => Number(cell === choice)));
}

/**
 * The share of a column's variance that `others` predict in runs left out of the fit: by a plane, a bowl or
 * a power law, whichever does best. It is 0 where chance could do as well.
 */
export function predictedShare(column: NumericColumn, others: readonly Column[]): number {
  const rows = thinned(distinctRows([...others, column]).filter((row) => !Number.isNaN(column.numbers[row])));
  const target = rows.map((row) => column.numbers[row]);
  const terms = others.flatMap((other) => termsOf(other, rows));
  if (terms.length === 0 || terms.length > MOST_TERMS) return 0;
  const logs = (values: number[]): number[] =>
    values.every((value) => value > 0) ? values.map(Math.log) : values;
  const models: [number[], number[][]][] = [
    [target, terms],
    [target, [...terms, ...terms.map((values) => values.map((value) => value * value))]],
    [logs(target), terms.map(logs)],
  ];
  const shares = models.map(([values, predictors]) => {
    const { heldOut, spareRows } = fitLinear(values, predictors);
    const missed = (residuals: number[]): number =>
      (Math.hypot(...residuals) / deviation(values)) ** 2 / residuals.length;
    // An optimiser's later settings follow each other along a valley, but its first ones do not.
    if (missed(heldOut.slice(0, FIRST_RUNS)) > 0.75) return 0;
    // For two predictors, this power is the exact p-value of the F test.
    return spareRows >= 3 && missed(heldOut) ** (spareRows / 2) < FALSE_ALARM ? 1 - missed(heldOut) : 0;
  });
  return Math.max(...shares);
}

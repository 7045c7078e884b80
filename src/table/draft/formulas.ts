/** Finds columns that a spreadsheet computes from others. As parameters, they would get impossible values. */
import { deviation } from '../../support/vectors.js';
import { quote } from '../cells.js';
import { distinctRows, listed, thinned, type NumericColumn } from './columns.js';
import { fitLinear, type LinearFit } from './least-squares.js';

export interface Formula {
  /** In a `sum`, each term is added or subtracted whole. */
  kind: 'sum' | 'linear' | 'product';
  terms: NumericColumn[];
  /** Whether the terms are all added. */
  isTotal?: boolean;
  /** Such as `it follows from "water" / "binder"`. */
  reason: string;
}

/** With this many rows to spare, a chance fit to 1% is rarer than one in a million. */
const SPARE_ROWS = 4;
/** The misfit that rounding explains, as a share of a column's spread. A ratio often has just two digits. */
const TOLERANCE = { linear: 0.01, product: 0.1 };

interface Series {
  column: NumericColumn;
  values: number[];
}

/** A fit to all rows but the worst tenth, which may be slips. None if it misses by more than `tolerance`. */
function closeFit(target: number[], terms: readonly Series[], tolerance: number): LinearFit | undefined {
  const all = fitLinear(
    target,
    terms.map(({ values }) => values),
  );
  if (all.spareRows < SPARE_ROWS || !(deviation(all.residuals) < 0.3 * deviation(target))) return undefined;
  const misfit = (row: number): number => Math.abs(all.residuals[row]);
  const slips = Math.min(Math.floor(target.length / 10), Math.floor((all.spareRows - SPARE_ROWS) / 2));
  const rows = [...target.keys()].sort((a, b) => misfit(b) - misfit(a)).slice(slips);
  const bulk = (values: number[]): number[] => rows.map((row) => values[row]);
  const fit = fitLinear(
    bulk(target),
    terms.map(({ values }) => bulk(values)),
  );
  return deviation(fit.residuals) < tolerance * deviation(bulk(target)) ? fit : undefined;
}

/** The terms that the fit cannot do without. Those that come first in `others` are the first to be spared. */
function neededTerms(target: number[], others: readonly Series[], tolerance: number): Series[] {
  const whole = closeFit(target, others, tolerance);
  if (!whole) return [];
  // A small term is needed if the fit is far closer with it.
  const close = Math.min(tolerance, 1e-9 + (3 * deviation(whole.heldOut)) / deviation(target));
  return others.reduce(
    (kept, term) => {
      const fewer = kept.filter((other) => other !== term);
      return closeFit(target, fewer, close) ? fewer : kept;
    },
    [...others],
  );
}

function productText(terms: readonly Series[], powers: readonly number[]): string {
  const side = (sign: number): string[] =>
    terms.flatMap(({ column }, at) =>
      powers[at] * sign > 0
        ? [quote(column.name) + (powers[at] === sign ? '' : `^${powers[at] * sign}`)]
        : [],
    );
  return [side(1).join(' * ') || '1', ...side(-1)].join(' / ');
}

function findFormula(
  kind: keyof typeof TOLERANCE,
  column: NumericColumn,
  others: readonly NumericColumn[],
  distinct: readonly number[],
): Formula | undefined {
  const scale = kind === 'linear' ? Number : Math.log;
  const rows = thinned(distinct.filter((row) => Number.isFinite(scale(column.numbers[row]))));
  if (rows.length < distinct.length / 3 && rows.length < 30) return undefined;
  const series = (one: NumericColumn): Series => ({
    column: one,
    values: rows.map((row) => scale(one.numbers[row])),
  });
  const target = series(column).values;
  const usable = others.map(series).filter(({ values }) => values.every(Number.isFinite));
  const needed = neededTerms(target, usable, TOLERANCE[kind]).reverse();
  const terms = needed.map((term) => term.column);
  // Two columns that changed together just once or twice always lie on a line.
  if (terms.length === 0 || distinctRows(terms).length < terms.length + 3) return undefined;
  const { slopes } = closeFit(target, needed, Infinity) ?? { slopes: [] };
  if (kind === 'linear') {
    const isSum = terms.length > 1 && slopes.every((slope) => Math.abs(Math.abs(slope) - 1) < 0.02);
    const isTotal = isSum && slopes.every((slope) => slope > 0);
    const reason = `it is ${isTotal ? 'the sum' : 'a linear function'} of ${listed(terms)}`;
    return { kind: isSum ? 'sum' : kind, terms, isTotal, reason };
  }
  // Any smooth result is near some power law. Only whole powers show a formula.
  const powers = slopes.map(Math.round);
  const isWhole = (power: number, at: number): boolean =>
    power !== 0 && Math.abs(power) <= 4 && Math.abs(slopes[at] - power) < 0.08;
  if (powers.length === 0 || !powers.every(isWhole)) return undefined;
  const misfit = target.map((value, row) =>
    needed.reduce((rest, term, at) => rest - powers[at] * term.values[row], value),
  );
  const bulk = misfit.toSorted((a, b) => a - b).slice(misfit.length / 20, Math.ceil(0.95 * misfit.length));
  const spreads = [target, ...needed.map(({ values }) => values)].map(deviation);
  if (deviation(bulk) > TOLERANCE.product * Math.min(...spreads)) return undefined;
  return { kind, terms, reason: `it follows from ${productText(needed, powers)}` };
}

/**
 * For each column that follows from others, how. Of related columns, the first in `suspects` is named, and
 * the rest stay free. `skip` vetoes a finding.
 */
export function findFormulas(
  columns: readonly NumericColumn[],
  suspects: readonly NumericColumn[],
  skip: (column: NumericColumn, formula: Formula) => boolean,
): Map<NumericColumn, Formula> {
  const formulas = new Map<NumericColumn, Formula>();
  const rows = distinctRows(suspects);
  // What follows from a column cannot explain it in turn.
  const followsFrom = (one: NumericColumn, source: NumericColumn): boolean =>
    one === source || (formulas.get(one)?.terms.some((term) => followsFrom(term, source)) ?? false);
  for (const column of suspects) {
    const others = suspects.filter((other) => !followsFrom(other, column));
    // With too few runs to fit all the others at once, a formula may still show among a column's neighbours.
    const at = columns.indexOf(column);
    const count = Math.min(4, rows.length - SPARE_ROWS - 1);
    const nearby = [columns.slice(Math.max(0, at - count), at), columns.slice(at + 1, at + 1 + count)];
    const sets =
      others.length + SPARE_ROWS < rows.length
        ? [others]
        : nearby.map((near) => others.filter((other) => near.includes(other)));
    const formula = sets
      .map((set) => findFormula('linear', column, set, rows) ?? findFormula('product', column, set, rows))
      .find((found) => found);
    if (formula && !skip(column, formula)) formulas.set(column, formula);
  }
  return formulas;
}

/** Finds columns that a spreadsheet computes from others. As parameters, they would get impossible values. */

export interface NumericColumn {
  name: string;
  numbers: readonly number[];
}

/** Enough distinct rows to show a relation, and few enough to try every triple of columns. */
const MOST_ROWS = 200;

function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((sum, value, at) => sum + value * b[at], 0);
}

function centred(values: readonly number[]): number[] {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.map((value) => value - mean);
}

function spread(values: readonly number[]): number {
  return Math.hypot(...centred(values));
}

function distinctRows(columns: readonly NumericColumn[]): NumericColumn[] {
  const keys = columns[0].numbers.map((_, row) => columns.map(({ numbers }) => numbers[row]).join());
  const rows = [...new Map(keys.map((key, row) => [key, row])).values()];
  const stride = Math.ceil(rows.length / MOST_ROWS);
  const kept = rows.filter((_, at) => at % stride === 0);
  return columns.map(({ name, numbers }) => ({ name, numbers: kept.map((row) => numbers[row]) }));
}

/** What least squares on `others` and a constant leaves of `target`. By Gram and Schmidt. */
function residuals(target: readonly number[], others: readonly (readonly number[])[]): number[] {
  const basis: number[][] = [];
  const remainder = (values: readonly number[]): number[] =>
    basis.reduce((rest, unit) => {
      const share = dot(rest, unit);
      return rest.map((value, at) => value - share * unit[at]);
    }, centred(values));
  for (const other of others) {
    const rest = remainder(other);
    const length = Math.hypot(...rest);
    if (length > 1e-9 * spread(other)) basis.push(rest.map((value) => value / length));
  }
  return remainder(target);
}

/** Whether `target` is a linear function of `others`, but for rounding and for slips in a tenth of the rows. */
function isLinearIn(target: NumericColumn, others: readonly NumericColumn[]): boolean {
  const misfit = residuals(
    target.numbers,
    others.map(({ numbers }) => numbers),
  );
  if (Math.hypot(...misfit) > 0.3 * spread(target.numbers)) return false;
  const rows = [...misfit.keys()].sort((a, b) => Math.abs(misfit[a]) - Math.abs(misfit[b]));
  const bulk = ({ numbers }: NumericColumn): number[] =>
    rows.slice(0, 0.9 * rows.length).map((row) => numbers[row]);
  return Math.hypot(...residuals(bulk(target), others.map(bulk))) < 0.01 * spread(bulk(target));
}

/** Whether `ratio` is a multiple of `above / below`, where none is 0, but for rounding. */
function isRatio(ratio: readonly number[], above: readonly number[], below: readonly number[]): boolean {
  const rows = [...ratio.keys()].filter((row) => Number.isFinite(ratio[row] + above[row] + below[row]));
  if (rows.length < Math.max(10, ratio.length / 3)) return false;
  const misfit = spread(rows.map((row) => ratio[row] + below[row] - above[row]));
  return [ratio, above, below].every((logs) => misfit < 0.1 * spread(rows.map((row) => logs[row])));
}

/** For each column that follows from the others, how. Of related columns, one is named and the rest stay free. */
export function findDerived(all: readonly NumericColumn[]): Map<string, string> {
  const derived = new Map<string, string>();
  const columns = all.length > 1 ? distinctRows(all) : [];
  // With few rows, any column is a linear function of the rest.
  if (columns.length === 0 || columns[0].numbers.length < 2 * columns.length + 4) return derived;
  const free = (): NumericColumn[] => columns.filter(({ name }) => !derived.has(name));

  // A total is larger than its parts, and is the one that was computed.
  const size = ({ numbers }: NumericColumn): number => Math.hypot(...numbers);
  for (const column of columns.toSorted((a, b) => size(b) - size(a))) {
    const others = free().filter((other) => other !== column);
    if (isLinearIn(column, others)) derived.set(column.name, 'it is a sum or a multiple of other columns');
  }
  if (columns.length > 30) return derived;
  const logs = new Map(columns.map((column) => [column, column.numbers.map(Math.log)]));
  const logOf = (column: NumericColumn): number[] => logs.get(column) ?? [];
  // A column that explains another stays, or the two would explain each other.
  const pinned = new Set<NumericColumn>();
  for (const column of free().reverse()) {
    for (const above of pinned.has(column) ? [] : free()) {
      const below = columns.find(
        (other) =>
          new Set([column, above, other]).size === 3 && isRatio(logOf(column), logOf(above), logOf(other)),
      );
      if (!below) continue;
      derived.set(
        column.name,
        `it follows from ${JSON.stringify(above.name)} / ${JSON.stringify(below.name)}`,
      );
      pinned.add(above).add(below);
      break;
    }
  }
  return derived;
}

/** A decimal point that slips takes the last digit with it: 5.47 becomes 0.547, in a column of two decimals. */

/** A value with this many digits was computed, and not typed. */
const COMPUTED_DIGITS = 12;

/** How many significant digits a value has, and how many decimals: −1 for 250. */
function shapeOf(value: number): { digits: number; decimals: number } {
  const [mantissa, exponent] = Math.abs(Number(value.toPrecision(COMPUTED_DIGITS)))
    .toExponential()
    .split('e');
  const digits = mantissa.replace('.', '').length;
  return { digits, decimals: digits - 1 - Number(exponent) };
}

export function isComputed(value: number): boolean {
  return Number(value.toPrecision(COMPUTED_DIGITS - 1)) !== value;
}

function tally(keys: readonly number[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

function agreeingPairs(counts: Map<number, number>): number {
  return [...counts.values()].reduce((sum, count) => sum + count * (count - 1), 0);
}

/**
 * For one of a column's values, the log of how much more often the others have a guess's number of decimals than
 * its own. It is 0 if the column keeps to significant digits rather than decimals, since a slip leaves those alone.
 */
export function decimalsEvidence(column: readonly number[]): (value: number, guess: number) => number {
  const shapes = column.filter((value) => value !== 0).map(shapeOf);
  const counts = tally(shapes.map(({ decimals }) => decimals));
  const isTyped = column.filter(isComputed).length <= shapes.length / 2;
  if (!isTyped || agreeingPairs(counts) <= agreeingPairs(tally(shapes.map(({ digits }) => digits)))) {
    return () => 0;
  }
  // Jeffreys' prior adds a half to each count, and the value itself is taken out of its own.
  const countOf = (value: number): number => counts.get(shapeOf(value).decimals) ?? 0;
  return (value, guess) => Math.log((countOf(guess) + 0.5) / (countOf(value) - 0.5));
}

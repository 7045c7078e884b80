/** A number for reading, to a few significant digits, with every digit before the point. No number is no text. */
export function rounded(value: number | undefined, digits = 4): string {
  if (value === undefined) return '';
  if (!Number.isFinite(value)) return Number.isNaN(value) ? '-' : String(value);
  const size = Math.abs(value);
  if (size >= 1e7 || (size < 1e-4 && size > 0)) return Number(value.toPrecision(digits)).toExponential();
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** A model's mean has no more true digits than these, however sure the model is. */
const MOST_DIGITS = 6;

/** `26.96 ± 0.53`: two digits of the standard deviation, and the mean to the same place. */
export function plusMinus(mean: number | undefined, sd: number | undefined): string {
  if (mean === undefined || sd === undefined) return rounded(mean, MOST_DIGITS);
  const exponent = (value: number): number => Number(value.toExponential(1).split('e')[1]);
  if (!Number.isFinite(mean + sd) || sd === 0) return `${rounded(mean, MOST_DIGITS)} ± ${rounded(sd, 2)}`;
  const place = exponent(sd) - 1;
  const digits = exponent(mean) - place + 1;
  if (digits > MOST_DIGITS || place < -6 || place > 4) {
    return `${rounded(mean, Math.min(Math.max(digits, 1), MOST_DIGITS))} ± ${rounded(sd, 2)}`;
  }
  const fixed = (value: number): string =>
    (Math.round(value / 10 ** place) * 10 ** place + 0).toFixed(Math.max(0, -place));
  return `${fixed(mean)} ± ${fixed(sd)}`;
}

/** A probability in percent. Rounding never makes a doubt a certainty. */
export function chance(probability: number | undefined): string {
  if (probability === undefined || Number.isNaN(probability)) return '';
  if (probability > 0.99) return '>99%';
  return probability < 0.01 ? '<1%' : `${Math.round(100 * probability)}%`;
}

export function withUnit(text: string, unit: string | undefined): string {
  return unit ? `${text} ${unit}` : text;
}

import type { Choice, Constraint, Parameter } from '../problem/types.js';

export const MISSING = '–';

/** A number for reading: a few significant digits, and every digit before the point. */
export function number(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return MISSING;
  const size = Math.abs(value);
  const short = Number(value.toPrecision(Math.min(17, Math.max(1, digits))));
  const isExtreme = size >= 1e7 || (size < 1e-4 && size > 0);
  return (
    isExtreme
      ? short.toExponential().replace('e+', 'e')
      : String(size >= 10 ** digits ? Math.round(value) : short)
  ).replace(/^-/, '−');
}

/** The significant digits that show a value to `digits` digits of `precision`, such as its range or its error. */
export function digitsFor(value: number, precision: number, digits: number): number {
  const extra = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(precision));
  return Number.isFinite(extra) ? Math.min(12, Math.max(2, digits + extra)) : 6;
}

export const withUnit = (text: string, unit: string | undefined): string =>
  unit && text !== MISSING ? `${text}\u00a0${unit}` : text;

/** A parameter's value: a past run's to about six digits, and one to type in with all that it has. */
export function settingText(parameter: Parameter, value: Choice, isExact = false): string {
  if (typeof value !== 'number') return String(value);
  if (isExact || parameter.kind === 'choice') return number(value, 17);
  return number(value, Math.max(6, digitsFor(value, parameter.max - parameter.min, 5)));
}

/** A chance. It never claims 0% or 100%, which no model can know. */
export function chance(probability: number): string {
  if (probability > 0.99) return 'over 99%';
  return probability < 0.01 ? 'under 1%' : `${Math.round(100 * probability)}%`;
}

export const percent = (share: number): string => `${number(100 * share, share >= 0.995 ? 3 : 2)}%`;

/** `at least 0.96`, `between 2 and 3 mm`. */
export function limitText({ min, max, unit }: Constraint): string {
  const [low, high] = [number(min, 12), number(max, 12)];
  return withUnit(
    max === Infinity
      ? `at least ${low}`
      : min === -Infinity
        ? `at most ${high}`
        : `between ${low} and ${high}`,
    unit,
  );
}

/** Text for a chart, which cannot wrap. It keeps both ends, since names often differ only at one. */
export function shortened(text: string, length: number): string {
  const letters = [...text.replace(/\s+/g, ' ')];
  const tail = Math.floor(length / 3);
  return letters.length <= length
    ? letters.join('')
    : `${letters.slice(0, length - tail - 1).join('')}…${letters.slice(-tail).join('')}`;
}

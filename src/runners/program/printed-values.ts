/** Values as programs print them and people type them. */
import type { ParsedProblem } from '../../problem/problem.js';
import type { Observation } from '../../problem/types.js';
import { passValues } from '../../problem/verdicts.js';

const NUMBER = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?$/i;
/** What follows a number and is no unit: a factor, an exponent that stands apart, or another value. */
const NOT_A_UNIT = /^\s+(?:[x×*·/^]+\s*|[ed][-+]?)\d|=/i;
const WORDS: [RegExp, (text: string) => number | null][] = [
  [/^(?:true|yes|t|\.true\.)$/i, () => 1],
  [/^(?:false|no|f|\.false\.)$/i, () => 0],
  [/^(?:|null|none|n\/?a)$/i, () => null],
  [/^[-+]?nan$/i, () => NaN],
  [/^[-+]?inf(?:inity)?$/i, (text) => (text.startsWith('-') ? -Infinity : Infinity)],
];

/** {@link passValues}, by the runs so far. */
export function passFailOutputs(
  problem: ParsedProblem,
  observations: readonly Observation[],
): Map<string, number> {
  return passValues(problem, ({ column }) => observations.map(({ outputs }) => outputs[column]));
}

/**
 * A number, null for a missing output, or undefined for what is neither. A unit may follow a number.
 * `pass` is the value of a pass, for an output that has one.
 */
export function toNumber(value: unknown, pass?: number): number | null | undefined {
  if (value === null) return null;
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  // R has no single numbers, and writes each as an array of one.
  if (Array.isArray(value) && value.length === 1 && !Array.isArray(value[0])) return toNumber(value[0], pass);
  if (typeof value !== 'string') return undefined;
  const text = value.trim();
  const [, first, unit = ''] = /^(\S*)(\s+[^\d\s.,+-].*)?$/.exec(text) ?? [];
  if (NUMBER.test(first) && !NOT_A_UNIT.test(unit)) return Number(first.replace(/d/i, 'e'));
  if (pass !== undefined && /^(?:pass|fail)$/i.test(text)) return /pass/i.test(text) ? pass : 1 - pass;
  return WORDS.find(([pattern]) => pattern.test(text))?.[1](text);
}

/**
 * The pairs of a line that has an equals sign. Several are separated by commas or semicolons, or by spaces where
 * no unit is in the way. A line that reads otherwise, such as a formula, is one pair, with a name that no output has.
 */
export function toPairs(line: string, names: readonly string[]): [name: string, value: string][] {
  const equals = line.lastIndexOf('=');
  const [left, last] = [
    line.slice(0, equals).trim(),
    line
      .slice(equals + 1)
      .replace(/[,;]$/, '')
      .trim(),
  ];
  if (names.includes(left)) return [[left, last]];
  const [first, ...middles] = left.split('=').map((part) => part.trim());
  const isName = (text: string): boolean => names.includes(text) || /^[\p{L}_]\S*$/u.test(text);
  const pairs: [string, string][] = [];
  let name = first;
  for (const middle of middles) {
    const parts = names.includes(middle)
      ? undefined
      : [/^([^,;]*)[,;] ?(.+)$/, /^(\S+?)[,;]?\s(.+)$/]
          .map((pattern) => pattern.exec(middle))
          .find((match) => match && isName(match[2].trim()));
    if (!(parts || names.includes(middle)) || !isName(name)) return [[left, last]];
    pairs.push([name, parts?.[1].trim() ?? '']);
    name = parts?.[2].trim() ?? middle;
  }
  return [...pairs, [name, last]];
}

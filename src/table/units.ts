import { METRIC_UNITS, OTHER_UNITS, PREFIXES } from './unit-names.js';

/** One meaning of a unit: a factor times powers of bases. A word that is not known is a base of its own. */
interface Meaning {
  factor: number;
  powers: Readonly<Record<string, number>>;
}

const ONE: Meaning = { factor: 1, powers: {} };

/** Longer text is a remark. The limit also bounds the number of meanings, which multiply. */
const MOST_TERMS = 6;

/** By spelling and, for text such as `MPA` whose capitals fit no unit, by `~` and the spelling in lower case. */
const dictionary = new Map<string, Meaning[]>();

function define(spelling: string, meaning: Meaning): void {
  for (const key of [spelling, `~${spelling.toLowerCase()}`]) {
    dictionary.set(key, [...(dictionary.get(key) ?? []), meaning]);
  }
}

function fillDictionary(): void {
  for (const unit of [...METRIC_UNITS, ...OTHER_UNITS]) {
    const spellings = unit[0].split(' ');
    const [, factor = 1, of] = unit;
    const base = of === undefined ? { factor: 1, powers: { [spellings[0]]: 1 } } : meaningsOf(of)[0];
    const times = (prefix: number): Meaning => ({ ...base, factor: base.factor * factor * prefix });
    for (const spelling of spellings) {
      define(spelling, times(1));
      for (const [symbols, word, prefix] of METRIC_UNITS.includes(unit) ? PREFIXES : []) {
        for (const start of [...symbols.split(' '), word]) define(start + spelling, times(prefix));
      }
    }
  }
}

function lookUp(word: string): Meaning[] | undefined {
  if (dictionary.size === 0) fillDictionary();
  const loose = `~${word.toLowerCase()}`;
  const singular = word.length > 2 ? loose.replace(/s$/, '') : loose;
  return dictionary.get(word) ?? dictionary.get(loose) ?? dictionary.get(singular);
}

/** One spelling for each way to write degrees, a kind of percent, a quotient and a power. */
function plainSpelling(unit: string): string {
  return unit
    .replace(/[º˚]/g, '°')
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replace(/(?:°|\bdeg(?:rees?)?)[\s._]*([cfk])(?:elsius|entigrade|ahrenheit|elvin)?\b/gi, '°$1')
    .replace(/per ?cent(age)?/gi, '%')
    .replace(/\b([wv])\/\1\b/gi, '$1')
    .replace(/%\s*\(?(wt|w|mass|vol|v|mol|at|RH)\b\)?/gi, '$1%')
    .replace(/[\s.-]+%/g, '%')
    .replace(/\bper\b/gi, '/')
    .replace(/\^|\*\*|[{}]/g, '');
}

/** The words of a unit with their powers: `kg/m³` has kg to the 1 and m to the −3. All after a `/` divides. */
function termsOf(unit: string): { word: string; power: number }[] {
  return plainSpelling(unit)
    .split('/')
    .flatMap((part, index) =>
      [...part.matchAll(/([^\s\d.·⋅*×()[\]-]+)(-?\d)?(?!\d)|\d[\d.]*/g)].map(([all, word = all, power]) => ({
        word,
        power: Number(power ?? 1) * (index > 0 ? -1 : 1),
      })),
    )
    .filter(({ word }) => word !== '1');
}

function multiply(left: Meaning, right: Meaning, power: number): Meaning {
  const powers = new Map(Object.entries(left.powers));
  for (const [base, own] of Object.entries(right.powers)) {
    powers.set(base, (powers.get(base) ?? 0) + own * power);
  }
  return { factor: left.factor * right.factor ** power, powers: Object.fromEntries(powers) };
}

function meaningsOf(unit: string): Meaning[] {
  const unknown = (word: string): Meaning[] => [
    { factor: 1, powers: { [`?${word.toLowerCase().replace(/(?<=..)s$/, '')}`]: 1 } },
  ];
  const terms = termsOf(unit);
  if (terms.length > MOST_TERMS) return unknown(unit);
  return terms.reduce(
    (products, { word, power }) =>
      products.flatMap((left) => (lookUp(word) ?? unknown(word)).map((one) => multiply(left, one, power))),
    [ONE],
  );
}

/** Each factor that could turn a number in one unit into a number in the other. */
function factorsBetween(from: string, to: string): number[] {
  const targets = meaningsOf(to).slice(0, 64);
  return meaningsOf(from)
    .slice(0, 64)
    .flatMap((one) => targets.map((other) => multiply(one, other, -1)))
    .filter(({ powers }) => Object.values(powers).every((power) => power === 0))
    .map(({ factor }) => Number(factor.toPrecision(10)));
}

/** Whether two spellings can be the same unit, as `°C` and `degC` or `MPa` and `N/mm²` are. `mPa` is not `MPa`. */
export function sameUnit(one: string, other: string): boolean {
  return factorsBetween(one, other).includes(1);
}

/** What to multiply by to go from one unit to another, where one factor does it: 60 from `h` to `min`. */
export function conversionFactor(from: string, to: string): number | undefined {
  const factors = new Set(factorsBetween(from, to));
  return factors.size === 1 ? [...factors][0] : undefined;
}

/** Whether two units measure the same thing. */
export function areComparable(one: string, other: string): boolean {
  const isTemperature = (unit: string): boolean => ['°C', '°F', 'K'].some((scale) => sameUnit(unit, scale));
  return factorsBetween(one, other).length > 0 || (isTemperature(one) && isTemperature(other));
}

/** For a message: `in h here and in min in the problem (1 h is 60 min).` */
export function unitDifference(here: string, wanted: string, where = 'in the problem'): string {
  const factor = conversionFactor(here, wanted);
  const rate = factor === undefined ? '' : ` (1 ${here} is ${Number(factor.toPrecision(6))} ${wanted})`;
  return `in ${here.slice(0, 60)} here and in ${wanted} ${where}${rate}.`;
}

/** Whether text is made of units that corbo knows. Many true units, such as `HV` or `cells/well`, are not. */
export function isKnownUnit(text: string): boolean {
  const terms = termsOf(text);
  return terms.length > 0 && terms.length <= MOST_TERMS && terms.every(({ word }) => lookUp(word));
}

const NOT_A_UNIT =
  /^(data|type|units?|(u?int|float)\d*|integer|double|dbl|real|num(ber|eric)?|continuous|discrete|str(ing)?|text|bool(ean)?|categor.*|object|input|output|parameter|factor|response|result|objective|constraint|n\/?a|none|1|:?[-–—]+:?|)$/i;

/** The unit in a cell under a header, without its brackets. A type such as `float`, a dash or a 1 is none. */
export function unitInLabel(label: string): string | undefined {
  const text = label.trim().replace(/^[([<]\s*([^()[\]]*?)\s*[)\]>]$/, '$1');
  return NOT_A_UNIT.test(text) ? undefined : text;
}

/** The patterns below take time that grows with the square of the length. */
const LONGEST_HEADING = 200;

/**
 * A column's heading as a name and a unit: `Warpage (mm)`, `Time [h]`, `T / °C`, `time, min`, `Yield %`.
 * Any text in square brackets, or in round ones after a space, is a unit. Elsewhere it has to be a known
 * one, so that `w/b`, `Pd(OAc)` and `Cu/C` stay whole.
 */
export function splitHeading(heading: string): { name: string; unit?: string } {
  const text = heading.replace(/\s+/g, ' ').trim().replaceAll('（', ' (').replaceAll('）', ')');
  if (text.length > LONGEST_HEADING) return { name: text };
  const bracketed = /^(.*?[^\s_,/])([\s_,/]*)(?:\[([^[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))$/.exec(text);
  if (bracketed) {
    const [, name, gap, square, round] = bracketed;
    const inside = (square ?? round).trim().replace(/^in (?=\S)/, '');
    const isUnit = square !== undefined || gap !== '' || isKnownUnit(inside);
    if (isUnit && !/^[\d.]+$/.test(inside)) return { name, unit: unitInLabel(inside) };
  }
  for (const { 0: mark, index } of text.matchAll(/ ?\/ ?|, | in |[ _](?=\S*[%°]\S*$)/g)) {
    const [name, unit] = [text.slice(0, index), text.slice(index + mark.length)];
    // With no space, a letter or two is more often the rest of a ratio, as in `C/N` or `L/D`.
    const isRatio = mark === '/' && (/^\p{L}{1,2}$/u.test(unit) || isKnownUnit(name.split(' ').at(-1)!));
    const isSure =
      mark === '/' && (/^[%°]/.test(unit) || (/^\p{L}{3,}$/u.test(name) && /^\p{Ll}/u.test(unit)));
    if (name !== '' && (isSure || !isRatio) && isKnownUnit(unit)) return { name, unit };
  }
  return { name: text };
}

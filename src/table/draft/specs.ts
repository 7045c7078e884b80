/** The bounds, limits and rules that a table's values suggest. */
import type { ChoiceSpec, ConstraintSpec, RangeSpec } from '../../problem/types.js';
import { counted } from '../../support/wording.js';
import { hasNumbers, listed, sortedNumbers, type Column } from './columns.js';
import { countChoices, usualNumbers, withoutCodes } from './mistakes.js';
import { meaningOf, wordIn, wordsOf } from './names.js';
import type { Relations } from './relations.js';
import { findPartialMixture, type Sum } from './sums.js';

import { SHARES } from './vocabulary.js';

/** `sum` is the mixture that the column is part of. */
export function parameterSpec(column: Column, sum?: Sum): RangeSpec | ChoiceSpec {
  if (column.texts) return { choices: [...countChoices(column).keys()].sort() };
  const values = usualNumbers(column);
  const [min, median, max] = [values[0], values[values.length >> 1], values[values.length - 1]];
  if (!sum && min > 0 && max >= 100 * min && median < max / 5) return { min, max, scale: 'log' };
  // Parts that were rounded to whole numbers were not set as such.
  const isWhole = (sum?.parts ?? [column]).every((part) => sortedNumbers(part).every(Number.isSafeInteger));
  return isWhole && sum?.isExact !== false ? { min, max, step: 1 } : { min, max };
}

/** A limit that half of the runs meet, as an example to edit. */
export function exampleLimit(column: Column): ConstraintSpec {
  const values = sortedNumbers(column);
  const goal = meaningOf(column)?.goal;
  const isFlag = values.every((value) => value === 0 || value === 1);
  if (isFlag) return goal === 'minimize' && column.numbers ? { max: 0 } : { min: 1 };
  const median = values[values.length >> 1];
  const isFraction = values[0] >= 0 && values[values.length - 1] <= 1 && median > 0.5;
  return (goal ? goal === 'maximize' : isFraction) ? { min: median } : { max: median };
}

/** The values that a result can take, where it is plainly a percentage or a fraction. */
export function possibleRange(column: Column): { range: [number, number]; reason: string } | undefined {
  const word = wordIn(column, SHARES);
  const values = withoutCodes(column);
  const [low, high] = [values[0], values[values.length - 1]];
  if (!word || meaningOf(column)?.word !== word || !(low >= 0 && high <= 100)) return undefined;

  if (/%|\bpercent|\bpct\b/.test(`${column.unit ?? ''} ${column.heading} ${wordsOf(column)}`)) {
    return { range: [0, 100], reason: 'it is a percentage of a whole' };
  }
  // With no unit, low values could be on either scale, and a longer name such as `yield_g` may hold a unit.
  if (column.unit || wordsOf(column) !== word) return undefined;
  if (high > 30) return { range: [0, 100], reason: 'its name and values suggest a percentage' };
  return high > 0.3 && high <= 1
    ? { range: [0, 1], reason: 'its name and values suggest a fraction' }
    : undefined;
}

export interface Rule {
  text: string;
  reason: string;
}

function sumText(parts: readonly Column[]): string {
  const isPlain = (name: string): boolean => /^[a-z_]\w*$/i.test(name) && !/^(and|or|not|in)$/i.test(name);
  return parts.map(({ name }) => (isPlain(name) ? name : `\`${name.replaceAll('`', '``')}\``)).join(' + ');
}

/** The rules that keep suggestions to mixtures that can be made. */
export function mixtureRules(sums: readonly Sum[], parameters: readonly Column[], runs: number): Rule[] {
  const rules = sums.flatMap(({ parts, total, isExact, misses }): Rule[] => {
    const set = parts.filter((part) => parameters.includes(part));
    const where = misses > 0 ? `all but ${misses} of the ${counted(runs, 'run')}` : 'every run';
    const reason = `add up to ${isExact ? '' : 'about '}${total} in ${where}`;
    if (set.length === parts.length)
      return [{ text: `${sumText(set)} == ${total}`, reason: `they ${reason}` }];
    const rest = listed(parts.filter((part) => !set.includes(part)));
    return set.length > 1
      ? [{ text: `${sumText(set)} <= ${total}`, reason: `with ${rest}, they ${reason}` }]
      : [];
  });
  const free = parameters.filter(hasNumbers).filter((one) => !sums.some(({ parts }) => parts.includes(one)));
  const partial = findPartialMixture(free);
  if (!partial) return rules;
  const reason = 'they seem to be percentages of one whole: no run passes 100, though the bounds would';
  return [...rules, { text: `${sumText(partial)} <= 100`, reason }];
}

/** Each of several binders may be absent, but not all of them: their total keeps the least value of the runs. */
export function totalRules({ formulas }: Relations, parameters: readonly Column[]): Rule[] {
  return [...formulas].flatMap(([total, { terms, isTotal }]) => {
    const [least] = sortedNumbers(total);
    const canVanish = terms.every((term) => parameters.includes(term) && sortedNumbers(term)[0] === 0);
    if (!isTotal || !canVanish || least <= 0) return [];
    const sums = total.numbers.map((_, row) => terms.reduce((sum, { numbers }) => sum + numbers[row], 0));
    // A result that is the sum of settings plus a constant says nothing of what can be made.
    if (Math.abs(Math.min(...sums) - least) > 0.05 * least) return [];
    const reason = `no run has less ${listed([total])}, though the bounds would allow none`;
    return [{ text: `${sumText(terms)} >= ${Number(Math.min(...sums).toPrecision(12))}`, reason }];
  });
}

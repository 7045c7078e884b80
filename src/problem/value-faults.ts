import type { Choice, Parameter } from './types.js';
import { listOf, nearestOrAll, quote, show } from './values.js';

/** How to keep runs whose choice a problem does not list. `value` is the cell's number, if it has one. */
export function unlistedChoiceRemedy(name: string, value: Choice, choices: readonly Choice[]): string {
  if (typeof value === 'number' && choices.every((choice) => typeof choice === 'number')) {
    return 'Correct it, or write "values" in place of "choices" in the problem: past runs may then lie between the numbers.';
  }
  const subject = /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;
  const rule = `${subject} != '${String(value).replaceAll("'", "''")}'`;
  return `Correct it, or add it to the problem's choices; the rule ${JSON.stringify(rule)} then keeps it from being suggested.`;
}

/** Why a value has no place on a parameter's axis, and what to do. */
export function faultOf(parameter: Parameter, value: unknown): string {
  const name = quote(parameter.name);
  if (value === undefined || value === null) return `${name} has no value. Give one for every parameter.`;
  if (parameter.kind === 'choice') {
    const isChoice = ['string', 'number', 'boolean'].includes(typeof value);
    const texts = parameter.choices.map(String);
    // A number is no misspelling of another.
    const nearest =
      typeof value === 'string' ? nearestOrAll(value, texts, 'choices') : listOf(texts, 'choices');
    const remedy = isChoice
      ? unlistedChoiceRemedy(parameter.name, value as Choice, parameter.choices)
      : 'Correct it.';
    return `${name} is ${show(value)}, which is not among its choices.${nearest} ${remedy}`;
  }
  if (parameter.log && typeof value === 'number' && value <= 0) {
    return `${name} is ${value}, which its log scale cannot hold. Give a value above 0, or remove the scale.`;
  }
  return `${name} is ${show(value)}. Give a finite number.`;
}

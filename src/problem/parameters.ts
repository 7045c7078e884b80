import { choiceSchema, rangeSchema, valuesSchema } from './schema.js';
import type { ChoiceSpec, Parameter, RangeParameter, RangeSpec, ValuesSpec } from './types.js';
import { checkName, validate, type Refuse } from './validation.js';
import { isRecord, quote } from './values.js';

/** Beyond this, squares and sums of parameters overflow. */
const LARGEST_BOUND = 1e150;
/** Values that differ by less than this share of their size may share a coordinate. */
const FINEST_STEP = 1e-12;

function toRange(name: string, spec: RangeSpec, refuse: Refuse): RangeParameter {
  const { min, max, step, scale, unit } = spec;
  const fail = (key: string, message: string): never =>
    refuse(['parameters', name, key], `the parameter ${quote(name)} ${message}`);
  if (min > max) fail('min', `has min ${min} above max ${max}. Swap them.`);
  if (Math.max(-min, max) > LARGEST_BOUND) fail('max', `reaches past ±${LARGEST_BOUND}. Narrow the range.`);
  if (scale === 'log' && min <= 0) {
    fail('min', `has a log scale and min ${min}. Give a min above 0, or remove the scale.`);
  }
  if (min === max) return toListed(name, { values: [min], scale, unit }, refuse);
  if (step !== undefined && step > (max - min) * (1 + 1e-9)) {
    fail('step', `has step ${step}, wider than its range from ${min} to ${max}. Give a smaller step.`);
  }
  if (step !== undefined && step < Math.max(-min, max) * FINEST_STEP) {
    fail('step', `has step ${step}, too fine for numbers of its size. Remove the step.`);
  }
  return { kind: 'range', name, min, max, step, log: scale === 'log', unit };
}

function toListed(name: string, spec: ValuesSpec, refuse: Refuse): RangeParameter {
  const log = spec.scale === 'log';
  // Adding 0 turns −0 into 0.
  const values = spec.values.map((value) => value + 0).sort((a, b) => a - b);
  const [min, max] = [values[0], values.at(-1)!];
  const fail = (value: number, message: string): never =>
    refuse(
      ['parameters', name, 'values', spec.values.lastIndexOf(value)],
      `the parameter ${quote(name)} ${message}`,
    );
  if (log && min <= 0)
    fail(min, `has a log scale and the value ${min}. List values above 0, or remove the scale.`);
  values.forEach((value, index) => {
    if (Math.abs(value) > LARGEST_BOUND) fail(value, `reaches past ±${LARGEST_BOUND}. Remove ${value}.`);
    const below = values[index - 1];
    if (value === below) fail(value, `has the value ${value} twice. Remove one.`);
    if (value - below < FINEST_STEP * (log ? value : Math.max(-min, max))) {
      fail(value, `has the values ${below} and ${value}, too close to tell apart in its range. Remove one.`);
    }
  });
  return { kind: 'range', name, min, max, values, log, unit: spec.unit };
}

function toChoice(name: string, { choices, unit }: ChoiceSpec, refuse: Refuse): Parameter {
  // A table cannot tell 1 from "1", so choices must differ as text.
  const seen = new Set<string>();
  choices.forEach((choice, index) => {
    const path = ['parameters', name, 'choices', index];
    const text = String(choice);
    if (text.trim() === '')
      refuse(path, `the parameter ${quote(name)} has an empty choice. Name it, as "none".`);
    if (seen.has(text))
      refuse(path, `the parameter ${quote(name)} has the choice ${quote(text)} twice. Remove one.`);
    seen.add(text);
  });
  return { kind: 'choice', name, choices: [...choices], unit };
}

/** Checks one entry of `parameters`. */
export function toParameter(name: string, spec: unknown, refuse: Refuse): Parameter {
  const path = ['parameters', name];
  const subject = `the parameter ${quote(name)}`;
  const at = { path, subject, example: '{ min: 0, max: 1 }, { values: [1, 2, 5] } or { choices: [a, b] }' };
  checkName(name, path, refuse);
  const fields = isRecord(spec) ? spec : {};
  const keys = Object.keys(fields);
  const isRange = keys.includes('min') || keys.includes('max');
  const kinds = [
    ...(isRange ? ['a range'] : []),
    ...['values', 'choices'].filter((key) => keys.includes(key)),
  ];
  if (kinds.length > 1) refuse(path, `${subject} has both ${kinds[0]} and ${kinds[1]}. Keep one.`);

  const list = Object.values(fields).find(Array.isArray);
  const isLabel = (item: unknown): boolean =>
    typeof item === 'boolean' || (typeof item === 'string' && !/^[-−–]?[\d.]/.test(item));
  if (keys.includes('values') && list?.some(isLabel)) {
    refuse([...path, 'values'], `${subject} has "values" that are not numbers. Did you mean "choices"?`);
  }
  // A list under a misspelt key goes by the key's first letter, so that the error offers the key that was meant.
  if (keys.includes('values') || (kinds.length === 0 && list && keys.some((key) => /^v/i.test(key)))) {
    validate(valuesSchema, spec, at, refuse);
    return toListed(name, spec as ValuesSpec, refuse);
  }
  if (keys.includes('choices') || (!isRange && list)) {
    validate(choiceSchema, spec, at, refuse);
    return toChoice(name, spec as ChoiceSpec, refuse);
  }
  validate(rangeSchema, spec, at, refuse);
  return toRange(name, spec as RangeSpec, refuse);
}

import type * as z from '../support/zod.js';
import { didYouMean } from '../support/nearest.js';
import { isRecord, quote, show } from './values.js';

/** The keys that lead from a problem's top to a place in it. */
export type Path = readonly (string | number)[];

/** Throws the error for a place in a problem. */
export type Refuse = (path: Path, message: string) => never;

/** What other optimisers call our keys. */
const SYNONYMS = new Map(
  Object.entries({
    min: ['low', 'lower', 'lb', 'minimum', 'from'],
    max: ['high', 'upper', 'ub', 'maximum', 'to'],
    choices: ['options', 'categories', 'levels'],
    scale: ['log'],
    parameters: ['params', 'variables', 'inputs', 'factors', 'space'],
    minimize: ['objective', 'target'],
    constraints: ['limits'],
    range: ['bounds'],
    noise: ['sd', 'std', 'sigma', 'error', 'sem', 'uncertainty'],
  }).flatMap(([key, others]) => others.map((other) => [other, key] as const)),
);

const NEEDS: Record<string, string> = {
  min: 'a finite number',
  max: 'a finite number',
  step: 'a number above 0',
  scale: 'linear or log',
  cost: 'a number above 0 and at most 1, where a full evaluation costs 1',
  choices: 'a list of one or more texts, numbers or booleans, such as [steel, brass]',
  values: 'a list of one or more finite numbers, such as [0.25, 0.4, 0.6]',
  range: 'the lowest and the highest possible value, such as [0, 100], with null for an open end',
  noise:
    'the standard deviation of one measurement, as a number of at least 0, or the name of a column that holds it',
  outputs: 'a name and what is known of each output, such as yield: { range: [0, 100] }',
  parameters: 'a name and a range for each parameter, such as T1: { min: 125, max: 180 }',
  constraints: 'a name and limits for each output, such as cure: { min: 0.96 }',
  minimize: 'the name of one output',
  maximize: 'the name of one output',
  rules: 'a list of texts, such as ["a + b <= 1"]',
};

const NUMERIC_KEYS = ['min', 'max', 'step', 'cost', 'values', 'range'];

function unknownKeyRemedy(key: string, known: string[], present: string[]): string {
  if (/^\w+:\S/.test(key)) return ' Put a space after the colon.';
  if (known.includes('range')) {
    if (key === 'min' || key === 'max')
      return ' Write what is possible as range: [0, 100], and a limit to meet under "constraints".';
  } else if (key === 'range' && known.includes('cost')) {
    return ' Write a limit as { min: 0, max: 1 }, and what is possible under "outputs".';
  } else if (key === 'bounds' || key === 'range') return ' Write a range as { min: 0, max: 1 }.';
  const synonym = SYNONYMS.get(key.toLowerCase());
  if (synonym !== undefined && known.includes(synonym)) return ` Did you mean ${quote(synonym)}?`;
  const keys = ` The keys are: ${known.filter((name) => name !== '$schema').join(', ')}.`;
  return key === 'type'
    ? `${keys} For whole numbers, write step: 1.`
    : didYouMean(
        key,
        known.filter((name) => !present.includes(name)),
      ) || keys;
}

function numberRemedy(value: unknown): string {
  if (typeof value !== 'string' || !/\d/.test(value)) return '';
  if (/^[−–]/.test(value)) return ' Write its minus sign as a plain hyphen.';
  if (/[,_ ']\d/.test(value)) return ' Write it with a decimal point and no other separator.';
  return Number.isFinite(Number(value))
    ? ' Remove the quotes.'
    : ' Write digits only; a unit goes in "unit".';
}

/** Checks one object of a problem against its schema. `subject` is as in `the parameter "T1"`. */
export function validate(
  schema: z.ZodMiniObject,
  value: unknown,
  at: { path: Path; subject: string; example: string },
  refuse: Refuse,
): void {
  if (!isRecord(value)) refuse(at.path, `${at.subject} is ${show(value)}. Write it as ${at.example}.`);
  const known = Object.keys(schema.shape);
  // A misspelt key is also a missing one, and the misspelling is the cause.
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    const remedy = unknownKeyRemedy(unknown, known, Object.keys(value));
    refuse([...at.path, unknown], `${at.subject} has an unknown key ${quote(unknown)}.${remedy}`);
  }
  const issue = schema.safeParse(value).error?.issues[0];
  if (issue === undefined) return;
  const [key, index] = issue.path as [string, number?];
  const needs = NEEDS[key] ?? 'text';
  if (value[key] === undefined) refuse(at.path, `${at.subject} has no "${key}". Give ${needs}.`);
  const found = index === undefined ? value[key] : (value[key] as unknown[])[index];
  const what = index === undefined ? `"${key}"` : `item ${index + 1} of "${key}"`;
  const remedy = NUMERIC_KEYS.includes(key) ? numberRemedy(found) : '';
  refuse(
    [...at.path, ...(issue.path as Path)],
    `${what} of ${at.subject} is ${show(found)}. Give ${needs}.${remedy}`,
  );
}

export function checkName(name: string, path: Path, refuse: Refuse): void {
  if (name.trim() === '') refuse(path, 'a name is empty. Give every parameter and output a name.');
}

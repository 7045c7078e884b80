/** Writes a draft as a problem file, with its reasons as comments. */
import { parse } from 'yaml';
import { parseProblem } from '../../problem/problem.js';
import type { Problem } from '../../problem/types.js';
import { sortedNumbers, type Column } from './columns.js';
import type { Draft, Guess } from './draft.js';

/** Text as YAML: bare where every YAML reader takes it for the same text, and otherwise in quotes. */
function scalar(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(scalar).join(', ')}]`;
  const isBare =
    typeof value === 'string' &&
    /^[\p{L}°_](?:[\p{L}\p{N}°_ ()./%+-]*[\p{L}\p{N})%])?$/u.test(value) &&
    !/^(true|false|null|yes|no|on|off)$/i.test(value);
  return isBare ? value : JSON.stringify(value);
}

/** A comment quotes the user's text, in which some readers would take a rare character for a line's end. */
function comment(...remarks: (string | undefined)[]): string {
  const text = remarks.filter((remark) => remark).join('; ');
  return text === '' ? '' : `  # ${text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ')}`;
}

function why({ reason, doubt }: Guess): (string | undefined)[] {
  return [reason, doubt && `CHECK: ${doubt}`];
}

function seen(column: Column): string | undefined {
  const values = sortedNumbers(column);
  return values.length > 0 ? `the runs go from ${values[0]} to ${values[values.length - 1]}` : undefined;
}

function entry(name: string, spec: object): string {
  const fields = Object.entries(spec).filter(([, value]) => value !== undefined);
  return `  ${scalar(name)}: { ${fields.map(([key, value]) => `${key}: ${scalar(value)}`).join(', ')} }`;
}

function line(guess: Guess & { spec: object }, remark?: string): string {
  const { column, spec } = guess;
  return entry(column.name, { ...spec, unit: column.unit }) + comment(remark, ...why(guess));
}

function constraintLines({ constraints, otherResults }: Draft): string[] {
  const hasAny = constraints.length > 0;
  const examples = otherResults.map((result) => line(result, seen(result.column)));
  return [
    '# Limits on what you measure: min, max or both.',
    ...(examples.length > 0
      ? ['# To limit a result, remove the # before it and put in your own number.']
      : []),
    hasAny ? 'constraints:' : '# constraints:',
    ...constraints.map((constraint) => line(constraint, seen(constraint.column))),
    ...(hasAny || examples.length > 0 ? examples : ['  name of a column: { max: 10 }']).map(
      (example) => `# ${example}`,
    ),
  ];
}

function section(heading: string[], lines: string[]): string[] {
  return lines.length > 0 ? [...heading, ...lines] : [];
}

export function toYaml(draft: Draft): string {
  const { survey, parameters, objective, rules, leftOut } = draft;
  const sections = [
    [`# A draft from the ${survey.runs} runs in ${scalar(survey.name)}. Check each line before you use it.`],
    [
      '# What you set. The bounds are those of the runs: widen them to what you could try.',
      ...(parameters.some(({ spec }) => 'step' in spec)
        ? ['# "step: 1" keeps a parameter to whole numbers; remove it to allow any value.']
        : []),
      'parameters:',
      ...parameters.map((parameter) => line(parameter)),
    ],
    [
      `# The result to improve: minimize or maximize.${objective.reason ? ' This is a guess.' : ''}`,
      `${objective.goal}: ${scalar(objective.column.name)}${comment(seen(objective.column), ...why(objective))}`,
      ...(objective.column.unit ? [`unit: ${scalar(objective.column.unit)}`] : []),
    ],
    constraintLines(draft),
    section(
      ['# The lowest and the highest value that a result can have.', 'outputs:'],
      draft.ranges.map(({ column, range, reason }) => entry(column.name, { range }) + comment(reason)),
    ),
    [
      '# Conditions on the parameters that no suggestion may break.',
      rules.length > 0 ? 'rules:' : '# rules: ["a + 2 * b <= 100"]',
      ...rules.map(({ text, reason }) => `  - ${JSON.stringify(text)}${comment(reason)}`),
    ],
    section(
      ['# Columns left out:'],
      leftOut.map(({ column, reason }) => comment(`  ${scalar(column.heading)}: ${reason}`).trim()),
    ),
  ];
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

/** The problem that a draft's YAML holds, which has passed the same checks as any other. */
export function toProblem(draft: Draft): Problem {
  return parseProblem(parse(toYaml(draft)), `the draft from ${draft.survey.name}`).source;
}

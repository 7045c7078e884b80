import { parse } from 'yaml';
import { parseProblem } from '../../problem/problem.js';
import type { ChoiceSpec, ConstraintSpec, Problem, RangeSpec } from '../../problem/types.js';
import { CorboError } from '../../support/errors.js';
import { tidy } from '../cells.js';
import type { TableOptions } from '../types.js';
import { assignRoles, higherIsBetter, type Roles, type Wishes } from './roles.js';
import { surveyTable, type Survey, type SurveyedColumn } from './survey.js';

export interface Draft {
  yaml: string;
  problem: Problem;
  roles: Roles;
}

/** Text as YAML: bare where every YAML reader takes it for the same text, and otherwise in quotes. */
function scalar(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(scalar).join(', ')}]`;
  const isBare =
    typeof value === 'string' &&
    /^[\p{L}°_](?:[\p{L}\p{N}°_ ()./%+-]*[\p{L}\p{N})%])?$/u.test(value) &&
    !/^(true|false|null|yes|no|on|off)$/i.test(value);
  return isBare ? value : JSON.stringify(value);
}

function entry({ name, unit }: SurveyedColumn, spec: object): string {
  const fields = Object.entries({ ...spec, unit }).filter(([, value]) => value !== undefined);
  return `${scalar(name)}: { ${fields.map(([key, value]) => `${key}: ${scalar(value)}`).join(', ')} }`;
}

function sortedNumbers({ numbers = [] }: SurveyedColumn): number[] {
  return numbers.filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
}

function parameterSpec(column: SurveyedColumn): RangeSpec | ChoiceSpec {
  if (column.texts) {
    // The reader takes `Steel` and `steel` for one choice.
    const spellings = new Map(column.texts.toReversed().map((text) => [tidy(text).toLowerCase(), text]));
    return { choices: [...(spellings.size > 1 ? spellings.values() : new Set(column.texts))].sort() };
  }
  const values = sortedNumbers(column);
  const [min, median, max] = [values[0], values[values.length >> 1], values[values.length - 1]];
  if (min > 0 && max >= 100 * min && median < max / 5) return { min, max, scale: 'log' };
  return values.every(Number.isSafeInteger) ? { min, max, step: 1 } : { min, max };
}

function seen(column: SurveyedColumn): string {
  const values = sortedNumbers(column);
  return values.length > 0 ? `  # the runs go from ${values[0]} to ${values[values.length - 1]}` : '';
}

/** A limit that half of the runs meet, as an example to edit. */
function exampleLimit(column: SurveyedColumn): ConstraintSpec {
  const values = sortedNumbers(column);
  if (values.every((value) => value === 0 || value === 1)) return { min: 1 };
  const isFraction = values[0] >= 0 && values[values.length - 1] <= 1 && values[values.length >> 1] > 0.5;
  return { [higherIsBetter(column) || isFraction ? 'min' : 'max']: values[values.length >> 1] };
}

function constraintLines({ constraints, otherOutputs }: Roles): string[] {
  const hasAny = constraints.length > 0;
  const examples = otherOutputs.map((column) => `  ${entry(column, exampleLimit(column))}${seen(column)}`);
  return [
    '# Limits on what you measure: min, max or both.',
    ...(examples.length > 0
      ? ['# To limit a result, remove the # before it and put in your own number.']
      : []),
    hasAny ? 'constraints:' : '# constraints:',
    ...constraints.map(({ column, ...limits }) => `  ${entry(column, limits)}${seen(column)}`),
    ...(hasAny || examples.length > 0 ? examples : ['  name of a column: { max: 10 }']).map(
      (line) => `# ${line}`,
    ),
  ];
}

function toYaml(survey: Survey, roles: Roles): string {
  const { parameters, objective, unused } = roles;
  const sections = [
    [`# A draft from the ${survey.runs} runs in ${scalar(survey.name)}. Check each line before you use it.`],
    [
      '# What you set. The bounds are those of the runs: widen them to what you could try.',
      '# "step: 1" keeps a parameter to whole numbers; remove it to allow any value.',
      'parameters:',
      ...parameters.map((column) => `  ${entry(column, parameterSpec(column))}`),
    ],
    [
      `# The result to improve: minimize or maximize.${objective.guessed ? ' This is a guess.' : ''}`,
      `${objective.goal}: ${scalar(objective.column.name)}${seen(objective.column)}`,
      ...(objective.column.unit ? [`unit: ${scalar(objective.column.unit)}`] : []),
    ],
    constraintLines(roles),
    ['# Conditions on the parameters that no suggestion may break.', '# rules: ["a + 2 * b <= 100"]'],
    unused.length > 0
      ? [
          '# Columns left out:',
          ...unused.map(({ column, reason }) => `#   ${scalar(column.name)}: ${reason}`),
        ]
      : [],
  ];
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

/** Drafts a commented problem file from a table of runs. The draft has passed the same checks as any problem. */
export async function draftProblem(path: string, wishes: Wishes, options: TableOptions = {}): Promise<Draft> {
  const survey = await surveyTable(path, options);
  if (survey.runs < 2) {
    throw new CorboError(
      'data',
      `${survey.name} has fewer than 2 runs, so it shows no bounds. Add a row of lowest and a row of highest settings.`,
    );
  }
  const roles = assignRoles(survey, wishes);
  const yaml = toYaml(survey, roles);
  return { yaml, problem: parseProblem(parse(yaml), `the draft from ${survey.name}`).source, roles };
}

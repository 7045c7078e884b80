import { CorboError } from '../../support/errors.js';
import { didYouMean } from '../../support/nearest.js';
import { quote, quoteAll } from '../cells.js';
import { findDerived } from './derived.js';
import type { Survey, SurveyedColumn } from './survey.js';

/** What the user says of a table. The rest is guessed. */
export interface Wishes {
  minimize?: string;
  maximize?: string;
  constraints: { name: string; min?: number; max?: number }[];
  /** If any is named, these are all the parameters. */
  parameters: string[];
  ignore: string[];
}

export interface Roles {
  parameters: SurveyedColumn[];
  objective: { column: SurveyedColumn; goal: 'minimize' | 'maximize'; guessed: boolean };
  constraints: { column: SurveyedColumn; min?: number; max?: number }[];
  /** Columns that look measured, and have no limit yet. */
  otherOutputs: SurveyedColumn[];
  unused: { column: SurveyedColumn; reason: string }[];
}

/** Words in the names of results, by which way is better. */
const HIGHER =
  /\b(yield|yld|conversion|selectivity|purity|turnover|to[nf]|titer|titre|activity|efficiency|strength|stiffness|modulus|toughness|hardness|conductivity|capacity|lifetime|lift|throughput|accuracy|score|quality|profit|reward|fitness)\b/;
const LOWER =
  /\b(cost|price|loss|error|rmse|mse|mae|deformation|deflection|displacement|warpage|shrinkage|stress|drag|roughness|porosity|wear|defects?|impurity|waste|emissions?|co2|gwp|latency|runtime|mass|weight|objective)\b/;
const LABEL =
  /^(#|id|no|nr|index|name|run|trial|sample|exp|experiment|batch|unnamed)\b[ .:]*(id|no|number|name|#|0)?\.?$/;
const BOOKKEEPING =
  /^(state|status|reason|notes?|comments?|remarks?|date|timestamp|operator|feasible|measure)$/;
const MOST_CHOICES = 20;

/** A name in lower case, with spaces between its words. */
function wordsOf({ name }: SurveyedColumn): string {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/_|(?<=[a-z]{3})(?=\d)/g, ' ')
    .toLowerCase();
}

export function higherIsBetter(column: SurveyedColumn): boolean {
  return HIGHER.test(wordsOf(column));
}

function soundsMeasured(column: SurveyedColumn): boolean {
  return higherIsBetter(column) || LOWER.test(wordsOf(column));
}

function valuesOf({ numbers, texts }: SurveyedColumn): (number | string)[] {
  return numbers?.filter((value) => !Number.isNaN(value)) ?? texts?.filter((text) => text !== '') ?? [];
}

/** Why a column can be neither a parameter nor an output. */
function reasonToLeave(column: SurveyedColumn, survey: Survey): string | undefined {
  const { numbers, texts } = column;
  const values = valuesOf(column);
  const distinct = new Set(values).size;
  if (survey.columns.some((other) => other !== column && other.name === column.name))
    return 'its name is used twice';
  if (column.slip) return LABEL.test(wordsOf(column)) ? 'it labels the runs' : undefined;
  if (values.length === 0) return 'it is empty';
  const counts =
    column === survey.columns[0] &&
    survey.runs > 5 &&
    numbers?.every((value, at) => value - at === numbers[0]);
  if ((counts && numbers![0] <= 1) || LABEL.test(wordsOf(column))) return 'it labels the runs';
  if (BOOKKEEPING.test(wordsOf(column))) return 'it is a record, not a setting';
  if (distinct === 1 && !column.isVerdict) return `it is always ${JSON.stringify(values[0])}`;
  const isFreeText = distinct > MOST_CHOICES || (distinct === values.length && distinct > 4);
  if (texts && (isFreeText || /^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b/.test(String(values[0])))) {
    return 'it holds labels or dates, not a few choices';
  }
  return undefined;
}

function findColumn(name: string, { columns, name: file }: Survey): SurveyedColumn {
  const exact = columns.filter((column) => column.name === name);
  const found =
    exact.length > 0 ? exact : columns.filter((column) => column.name.toLowerCase() === name.toLowerCase());
  if (found.length === 1) return found[0];
  const names = columns.map((column) => column.name);
  const cause =
    found.length > 1
      ? `more than one column ${quote(name)}. Give each its own name.`
      : `no column ${quote(name)}.${didYouMean(name, names)}`;
  throw new CorboError('data', `${file} has ${cause} The columns are ${quoteAll(names)}.`);
}

function findOutput(name: string, survey: Survey): SurveyedColumn {
  const column = findColumn(name, survey);
  if (column.numbers || column.isVerdict) return column;
  throw new CorboError(
    'data',
    `${survey.name}: the column ${quote(name)} does not hold numbers. Name one that does.`,
  );
}

/** Tables mostly go from settings to results: the first result by its name in the right half, or the last column. */
function guessObjective(usable: readonly SurveyedColumn[], survey: Survey): SurveyedColumn {
  const numeric = usable.filter((column) => column.numbers);
  const named = numeric.filter(soundsMeasured);
  const found = named.find((column) => usable.indexOf(column) >= (usable.length - 1) / 2) ?? numeric.at(-1);
  // Or they start with the result.
  if (named.length === 1 && named[0] === usable[0] && usable.length > 2 && higherIsBetter(named[0]))
    return named[0];
  if (found) return found;
  throw new CorboError(
    'data',
    `${survey.name} has no column of numbers that vary. Name the result with --minimize or --maximize.`,
  );
}

/** Why a column that stands among the settings cannot be a parameter. */
function flawAsParameter(column: SurveyedColumn, runs: number): string | undefined {
  const values = valuesOf(column);
  if (values.length < runs) return `it has no value in ${runs - values.length} of the runs`;
  return new Set(values).size < 2 ? 'it never varies' : undefined;
}

export function assignRoles(survey: Survey, wishes: Wishes): Roles {
  const chosen = [...new Set(wishes.parameters.map((name) => findColumn(name, survey)))];
  const ignored = wishes.ignore.map((name) => findColumn(name, survey));
  const constraints = wishes.constraints.map(({ name, ...limits }) => ({
    column: findOutput(name, survey),
    ...limits,
  }));
  const limited = constraints.map(({ column }) => column);
  const reasons = new Map(survey.columns.map((column) => [column, reasonToLeave(column, survey)]));
  for (const column of ignored) reasons.set(column, 'ignored, as asked');
  const usable = survey.columns.filter((column) => !reasons.get(column) && !chosen.includes(column));

  const wished = wishes.minimize ?? wishes.maximize;
  const candidates = usable.filter((column) => !limited.includes(column));
  const column = wished === undefined ? guessObjective(candidates, survey) : findOutput(wished, survey);
  const maximize = wished === undefined ? higherIsBetter(column) : wishes.minimize === undefined;
  const rest = candidates.filter((other) => other !== column);

  const firstOutput = Math.min(...[column, ...limited].map((output) => survey.columns.indexOf(output)));
  const before = rest.filter((other) => survey.columns.indexOf(other) < firstOutput);
  // Results to the left of the named one are known by their names, up to the first that is not.
  while (before.length > 1 && wished !== undefined && soundsMeasured(before[before.length - 1])) before.pop();
  const settings =
    chosen.length > 0 ? chosen : before.length > 0 ? before : rest.filter((other) => !soundsMeasured(other));

  const slip = [...settings, column, ...limited].find((one) => one.slip)?.slip;
  if (slip) throw new CorboError('data', `${slip.message} --ignore leaves a column out.`);
  for (const setting of settings) {
    const flaw = flawAsParameter(setting, survey.runs);
    if (flaw && chosen.length > 0) {
      throw new CorboError(
        'data',
        `${survey.name}: ${quote(setting.name)} cannot be drafted as a parameter: ${flaw}.`,
      );
    }
    reasons.set(setting, flaw);
  }
  const ranges = settings.flatMap((one) =>
    one.numbers && !reasons.get(one) ? [{ name: one.name, numbers: one.numbers }] : [],
  );
  const derived = findDerived(chosen.length > 0 ? [] : ranges);
  for (const [name, how] of derived) reasons.set(findColumn(name, survey), how);

  const parameters = settings.filter((setting) => !reasons.get(setting));
  if (parameters.length === 0) {
    throw new CorboError(
      'data',
      `${survey.name} has no column to draft a parameter from. One needs a value in every run, and two that differ.`,
    );
  }
  const otherOutputs = rest.filter(
    (other) => !settings.includes(other) && (other.numbers || other.isVerdict),
  );
  const used = [...parameters, column, ...limited, ...otherOutputs];
  return {
    parameters,
    objective: { column, goal: maximize ? 'maximize' : 'minimize', guessed: wished === undefined },
    constraints,
    otherOutputs,
    unused: survey.columns
      .filter((other) => !used.includes(other))
      .map((other) => ({
        column: other,
        reason: reasons.get(other) ?? 'it is text, and not among the settings',
      })),
  };
}

import { CorboError } from '../../support/errors.js';
import { didYouMean } from '../../support/nearest.js';
import { quote, quoteAll, tidy } from '../cells.js';
import { sameUnit, splitHeading } from '../units.js';
import type { Column, Survey } from './columns.js';

export type Goal = 'minimize' | 'maximize';

/** What the user says of a table. The rest is guessed. */
export interface Wishes {
  minimize?: string;
  maximize?: string;
  constraints?: { name: string; min?: number; max?: number }[];
  /** If any is named, these are all the parameters. */
  parameters?: string[];
  ignore?: string[];
}

/** Wishes, with columns in place of names. */
export interface Given {
  objective?: { column: Column; goal: Goal };
  limits: Map<Column, { min?: number; max?: number }>;
  parameters: Column[];
  ignored: Column[];
}

/** By its heading or by its name without the unit; if none is spelt so, in any letter case. */
function findColumn(name: string, { columns, name: file }: Survey): Column {
  const loose = (text: string): string => tidy(text.replaceAll('_', ' ')).toLowerCase();
  const stem = ({ heading }: Column): string => splitHeading(heading).name;
  const asked = splitHeading(name);
  const tests: ((column: Column) => boolean)[] = [
    (column) => column.heading === name,
    (column) => stem(column) === name,
    (column) => loose(column.heading) === loose(name),
    (column) => loose(stem(column)) === loose(name),
    ({ unit, ...column }) =>
      loose(column.name) === loose(asked.name) && !!unit && !!asked.unit && sameUnit(unit, asked.unit),
    (column) => loose(column.heading).startsWith(`${loose(name)} (`),
  ];
  const named = columns.filter(({ heading }) => heading !== '');
  const found = tests.map((test) => named.filter(test)).find((matches) => matches.length > 0) ?? [];
  if (found.length === 1) return found[0];
  const headings = (list: Column[]): string => quoteAll(list.map(({ heading }) => heading));
  if (found.length === 0) {
    const hint = didYouMean(name, named.map(stem));
    throw new CorboError(
      'data',
      `${file} has no column ${quote(name)}.${hint} The columns are ${headings(named)}.`,
    );
  }
  const isTwice = found.every(({ heading }) => heading === found[0].heading);
  const remedy = isTwice ? 'Give each its own name.' : `Name one in full: ${headings(found)}.`;
  throw new CorboError('data', `${file} has more than one column ${quote(name)}. ${remedy}`);
}

function findOutput(name: string, survey: Survey): Column {
  const column = findColumn(name, survey);
  if (column.numbers || column.isVerdict) return column;
  const cause = `${survey.name}: the column ${quote(name)} does not hold numbers. Name one that does.`;
  throw column.slip ?? new CorboError('data', cause);
}

export function resolveWishes(survey: Survey, wishes: Wishes): Given {
  const { constraints = [], parameters = [], ignore = [] } = wishes;
  const goal = wishes.minimize === undefined ? 'maximize' : 'minimize';
  const named = wishes[goal];
  const given: Given = {
    objective: named === undefined ? undefined : { column: findOutput(named, survey), goal },
    limits: new Map(),
    parameters: [...new Set(parameters.map((name) => findColumn(name, survey)))],
    ignored: ignore.map((name) => findColumn(name, survey)),
  };
  for (const { name, ...limits } of constraints) {
    const column = findOutput(name, survey);
    given.limits.set(column, { ...given.limits.get(column), ...limits });
  }
  const both = given.parameters.find((one) => one === given.objective?.column || given.limits.has(one));
  if (both) {
    throw new CorboError(
      'option',
      `${quote(both.name)} is named as a parameter and as a result. To limit a parameter, edit its bounds in the draft.`,
    );
  }
  return given;
}

import type { ParsedProblem } from '../problem/problem.js';
import { roundedSetting } from '../problem/rounding.js';
import type { Choice } from '../problem/types.js';

export type Value = Choice | undefined;

/** One column of a printed table. `name` and `value` are what programs read; the rest is for a terminal. */
export interface Column<Row> {
  name: string;
  value(row: Row): Value;
  /** Its heading on a terminal, if not its name. */
  title?: string;
  /** Its text on a terminal. By default a number has six digits. */
  text?(row: Row): string;
  unit?: string;
  /** It tells the rows apart, so each part of a table that is too wide repeats it. */
  isKey?: boolean;
  /** Leaves it out of one kind of output: CSV and JSON are for programs. */
  only?: 'programs' | 'terminal';
  /** JSON has it, where a new key disturbs no reader, but CSV does not. */
  skipsCsv?: boolean;
}

/** A value by a user's name, which may be `constructor`. */
export function valueOf<T>(values: Readonly<Partial<Record<string, T>>>, name: string): T | undefined {
  return Object.hasOwn(values, name) ? values[name] : undefined;
}

export function outputUnit({ objective, constraints }: ParsedProblem, output: string): string | undefined {
  return [objective, ...constraints].find(({ name, unit }) => name === output && unit)?.unit;
}

/** A column for each parameter. A terminal shows the setting rounded, to at least `leastDigits`. */
export function settingColumns<Row>(
  problem: ParsedProblem,
  settingOf: (row: Row) => Readonly<Record<string, Value>>,
  leastDigits?: number,
): Column<Row>[] {
  // The rules tie a row's numbers together, so they are rounded at once.
  let last: { row: Row; rounded: Readonly<Record<string, Value>> } | undefined;
  const rounded = (row: Row): Readonly<Record<string, Value>> => {
    if (last?.row !== row) last = { row, rounded: roundedSetting(problem, settingOf(row), leastDigits) };
    return last.rounded;
  };
  return problem.parameters.map(({ name, unit }) => ({
    name,
    unit,
    value: (row) => valueOf(settingOf(row), name),
    text: (row) => String(valueOf(rounded(row), name) ?? ''),
  }));
}

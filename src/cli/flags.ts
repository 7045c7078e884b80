import type { Argv } from 'yargs';
import { OPTION_CHOICES, type ModelOptions } from '../search/options.js';
import { CorboError } from '../support/errors.js';
import type { TableOptions } from '../table/types.js';
import { note } from './print.js';

export type ModelFlags = ModelOptions;
export type TableFlags = Omit<TableOptions, 'onNote'>;
export interface JsonFlag {
  json?: boolean;
}

export interface OutputFlags extends JsonFlag {
  csv?: 'same' | 'comma' | 'semicolon' | 'tab';
}

const WORD_FLAGS: Record<keyof typeof OPTION_CHOICES, string> = {
  model: 'How the outputs depend on each other',
  acquisition: "Exact ECI, or the paper's Proposition 1",
  kernel: 'The correlation function',
  noise: 'Fit the noise, or take runs as exact',
  warp: 'Transform outputs with long tails',
  backend: 'Where tensors are computed',
};

/** A flag's `coerce` for a whole number. Give the flag the type `string`, so that a mistake can be quoted. */
export function wholeFlag(flag: string, least = -Infinity, most = Infinity): (given: unknown) => number {
  return (given) => {
    if (Array.isArray(given)) throw new CorboError('option', `${flag} is given twice. Give it once.`);
    const value = String(given).trim() === '' ? NaN : Number(given);
    if (Number.isSafeInteger(value) && value >= least && value <= most) return value;
    const range =
      most < Infinity ? ` from ${least} to ${most}` : least > -Infinity ? ` of at least ${least}` : '';
    throw new CorboError('option', `${flag} is ${JSON.stringify(given)}. Give a whole number${range}.`);
  };
}

/** Adds `--stop-below`. `describe` says what the command then does. */
export function withStopBelowFlag<T>(yargs: Argv<T>, describe: string): Argv<T & { 'stop-below'?: number }> {
  const coerce = (given: unknown): number => {
    if (Array.isArray(given)) throw new CorboError('option', '--stop-below is given twice. Give it once.');
    if (Number(given) > 0 && Number(given) < Infinity) return Number(given);
    throw new CorboError(
      'option',
      `--stop-below is ${JSON.stringify(given)}. Give a number above 0, such as 0.5: a gain in the objective's unit.`,
    );
  };
  return yargs.option('stop-below', { type: 'string', requiresArg: true, coerce, describe });
}

/** Adds the flags that {@link modelOptions} reads. None has a value unless given, so a study can keep its own. */
export function withModelFlags<T>(yargs: Argv<T>): Argv<T & ModelFlags> {
  const common = { type: 'string', requiresArg: true, group: 'Model:' } as const;
  for (const [name, choices] of Object.entries(OPTION_CHOICES)) {
    const describe = WORD_FLAGS[name as keyof typeof WORD_FLAGS];
    yargs.option(name, { ...common, describe, choices, defaultDescription: choices[0] });
  }
  return yargs
    .option('seed', {
      ...common,
      describe: 'The same seed gives the same result',
      defaultDescription: '0',
      coerce: wholeFlag('--seed'),
    })
    .option('threads', {
      ...common,
      describe: 'The most threads that large work may use',
      defaultDescription: 'all cores',
      coerce: wholeFlag('--threads', 1),
    }) as Argv<T & ModelFlags>;
}

/** The model's flags that were given. */
export function modelOptions(argv: ModelFlags): ModelOptions {
  const names = [...Object.keys(OPTION_CHOICES), 'seed', 'threads'] as (keyof ModelOptions)[];
  return Object.fromEntries(
    names.filter((name) => argv[name] !== undefined).map((name) => [name, argv[name]]),
  );
}

export function withJsonFlag<T>(yargs: Argv<T>): Argv<T & JsonFlag> {
  return yargs.option('json', { type: 'boolean', describe: 'Print JSON' });
}

/** Adds the flags of a command that prints a table. One that also reads a table can write the `same` way. */
export function withOutputFlags<T>(yargs: Argv<T>, { readsTable = false } = {}): Argv<T & OutputFlags> {
  return withJsonFlag(yargs)
    .option('csv', {
      type: 'string',
      requiresArg: true,
      choices: [...(readsTable ? ['same'] : []), 'comma', 'semicolon', 'tab'],
      describe: `Print CSV, also on a terminal. semicolon has decimal commas${readsTable ? '; same is as the table read' : ''}`,
    })
    .check(({ json, csv }) => {
      if (json && csv !== undefined) throw new CorboError('option', 'Give --json or --csv, not both.');
      return true;
    }) as Argv<T & OutputFlags>;
}

/** Adds the flags that {@link tableOptions} reads. */
export function withTableFlags<T>(yargs: Argv<T>): Argv<T & TableFlags> {
  const common = { type: 'string', requiresArg: true, group: 'Tables:' } as const;
  return yargs
    .option('sheet', { ...common, describe: "The name or number of the workbook's sheet" })
    .option('decimal', {
      ...common,
      choices: ['point', 'comma'] as const,
      describe: 'The decimal mark, where 1,234 or 1.234 is in doubt',
    })
    .option('encoding', { ...common, describe: 'A code page, such as windows-1251 or shift_jis' });
}

/** How to read a table. What the reader skips or guesses goes to standard error. */
export function tableOptions({ sheet, decimal, encoding }: TableFlags): TableOptions {
  return { sheet, decimal, encoding, onNote: note };
}

/** Declares a positional path. */
export function withPath<T, Name extends string>(
  yargs: Argv<T>,
  name: Name,
  describe: string,
): Argv<T & Record<Name, string>> {
  return yargs.positional(name, { type: 'string', describe }) as Argv<T & Record<Name, string>>;
}

/** As {@link withPath}, for the last positional, which takes all that remain. */
export function withPaths<T, Name extends string>(
  yargs: Argv<T>,
  name: Name,
  describe: string,
): Argv<T & Record<Name, string[]>> {
  return yargs.positional(name, { type: 'string', array: true, describe }) as Argv<
    T & Record<Name, string[]>
  >;
}

export type RunsArguments = { problem: string; runs: string[] } & ModelFlags & TableFlags;

/** The arguments and flags of a command that starts with `<problem> <runs..>`. */
export function withRunsArguments<T>(yargs: Argv<T>): Argv<T & RunsArguments> {
  const withProblem = withPath(yargs, 'problem', 'The problem, in YAML or JSON');
  const describe = 'Tables of past runs, in CSV, TSV, xlsx or JSON; - is standard input';
  return withTableFlags(withModelFlags(withPaths(withProblem, 'runs', describe)));
}

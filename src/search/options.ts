import { CorboError } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import { didYouMean } from '../support/nearest.js';
import { defaultThreads } from '../support/threads.js';

/** The values of each option that takes a word. The first is its default. */
export const OPTION_CHOICES = {
  model: ['conditional', 'separable', 'independent'],
  acquisition: ['exact', 'paper'],
  kernel: ['matern52', 'matern32', 'gaussian'],
  noise: ['fit', 'none'],
  warp: ['auto', 'none'],
  backend: ['auto', 'wasm', 'tensorflow'],
} as const;

type WordOption = keyof typeof OPTION_CHOICES;

/** Every option with its value. */
export type Settings = { readonly [Name in WordOption]: (typeof OPTION_CHOICES)[Name][number] } & {
  /** The same seed gives the same trials. The default is 0. */
  readonly seed: number;
  /** The most threads that large work may use. It never changes a result. */
  readonly threads: number;
};

/** How the model is built and searched. */
export type ModelOptions = Partial<Settings>;

const SETTING_NAMES = [...Object.keys(OPTION_CHOICES), 'seed', 'threads'];

/** Returns an option that must be a whole number of at least `least`. */
export function wholeNumber(name: string, value: unknown, least: number): number {
  if (typeof value !== 'number' || !Number.isSafeInteger(value) || value < least) {
    const range = least === -Infinity ? '' : ` of at least ${least}`;
    throw new CorboError('option', `The option "${name}" is ${String(value)}. Give a whole number${range}.`);
  }
  return value;
}

export function checkBatchSize(count: number): void {
  checkLimit(
    wholeNumber('count', count, 1),
    LIMITS.batch,
    'suggestions asked for',
    'Ask for fewer at a time.',
  );
}

function word<Name extends WordOption>(name: Name, options: ModelOptions): Settings[Name] {
  const choices: readonly string[] = OPTION_CHOICES[name];
  const value = options[name] ?? choices[0];
  if (!choices.includes(value)) {
    throw new CorboError(
      'option',
      `The option "${name}" is ${JSON.stringify(value)}. Use one of: ${choices.join(', ')}.` +
        didYouMean(String(value), choices),
    );
  }
  return value as Settings[Name];
}

/** Checks options and fills in the defaults. `otherNames` are the caller's own options, which pass unread. */
export function resolveOptions(options: ModelOptions = {}, otherNames: readonly string[] = []): Settings {
  const known = [...SETTING_NAMES, ...otherNames];
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const remedy = didYouMean(unknown, known) || ` The options are: ${known.join(', ')}.`;
    throw new CorboError('option', `There is no option ${JSON.stringify(unknown)}.${remedy}`);
  }
  return {
    model: word('model', options),
    acquisition: word('acquisition', options),
    kernel: word('kernel', options),
    noise: word('noise', options),
    warp: word('warp', options),
    backend: word('backend', options),
    seed: wholeNumber('seed', options.seed ?? 0, -Infinity),
    threads: wholeNumber('threads', options.threads ?? defaultThreads(), 1),
  };
}

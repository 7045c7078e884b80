import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Options } from 'yargs';

export const COMMON_FLAGS = {
  python: {
    type: 'string',
    default: process.env.CORBO_BENCH_PYTHON ?? 'python3',
    defaultDescription: '$CORBO_BENCH_PYTHON, or python3',
    describe: 'A Python that has scripts/bench/peers/requirements.txt',
  },
  out: { type: 'string', default: join('.cache', 'bench'), describe: 'The folder for the results' },
} satisfies Record<string, Options>;

/** A flag that takes some of `choices`, apart by commas or spaces, and all of them by default. */
export function listFlag<Choice extends string>(choices: readonly Choice[], describe: string) {
  const coerce = (values: readonly string[]) => values.flatMap((value) => value.split(',')) as Choice[];
  return {
    array: true,
    string: true,
    choices,
    default: choices,
    defaultDescription: 'all',
    coerce,
    describe,
  } as const;
}

export function countFlag(name: string, fallback: number, describe: string) {
  const coerce = (value: number): number => {
    if (!Number.isInteger(value) || value < 1)
      throw new Error(`Give --${name} a whole number of at least 1.`);
    return value;
  };
  return { type: 'number', default: fallback, coerce, describe } as const;
}

export function save(folder: string, name: string, text: string): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, name), `${text}\n`);
  console.error(`Wrote ${join(folder, name)}`);
}

export function runCommand(main: () => Promise<void>): void {
  main().catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
  });
}

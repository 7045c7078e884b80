import type { Argv } from 'yargs';
import type { Store } from '../study/store.js';
import { modelOptions, wholeFlag, type ModelFlags } from './flags.js';
import { note } from './print.js';

export interface StudyFlag {
  study: string;
}

export interface InitialFlag {
  initial?: number;
}

export function withStudyFlag<T>(yargs: Argv<T>): Argv<T & StudyFlag> {
  const describe = 'The file that keeps the trials';
  return yargs.option('study', { type: 'string', requiresArg: true, demandOption: true, describe });
}

export function withInitialFlag<T>(yargs: Argv<T>): Argv<T & InitialFlag> {
  return yargs.option('initial', {
    type: 'string',
    requiresArg: true,
    group: 'Model:',
    describe: 'Space-filling trials before the model takes over',
    defaultDescription: 'by the number of parameters',
    coerce: wholeFlag('--initial', 0),
  });
}

/** The study that a command names. Without a problem file it must exist already. */
export async function openStudy(
  argv: StudyFlag & InitialFlag & ModelFlags,
  problemFile?: string,
): Promise<Store> {
  const { readProblemFile } = await import('../node/problem-file.js');
  const { Store } = await import('../study/store.js');
  const problem = problemFile === undefined ? undefined : readProblemFile(problemFile, note);
  const store = new Store(problem, { ...modelOptions(argv), initial: argv.initial, file: argv.study });
  const torn = store.file?.tornLine;
  if (torn !== undefined)
    note(`${argv.study}, line ${torn} is incomplete: a write was cut short. The lines before it are used.`);
  return store;
}

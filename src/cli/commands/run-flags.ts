import type { Argv } from 'yargs';
import { parseDuration } from '../../runners/timing.js';
import { CorboError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import {
  wholeFlag,
  withJsonFlag,
  withModelFlags,
  withStopBelowFlag,
  type JsonFlag,
  type ModelFlags,
} from '../flags.js';
import { withInitialFlag, withStudyFlag, type InitialFlag, type StudyFlag } from '../study-flags.js';

/** Flags that go to `sbatch` under the same name. */
const SBATCH_FLAGS = {
  partition: 'The partition for the jobs',
  time: "Each job's time limit, as sbatch takes it",
  'cpus-per-task': 'CPUs for each job',
  mem: 'Memory for each job',
  account: 'The account to charge',
};

export interface RunFlags extends StudyFlag, InitialFlag, ModelFlags, JsonFlag, Partial<typeof SBATCH_FLAGS> {
  problem: string;
  /** Words that came before `--`. */
  command?: string[];
  budget: number;
  'stop-below'?: number;
  parallel?: number;
  timeout?: number;
  template?: string[];
  cwd?: string;
  'max-failures'?: number;
  'retry-failed'?: boolean;
  'run-pending'?: boolean;
  slurm?: boolean;
  sbatch?: string[];
}

function budgetFlag(given: unknown): number {
  if (Number(given) > 0) return Number(given);
  throw new CorboError(
    'option',
    `--budget is ${JSON.stringify(given)}. Give the number of evaluations to spend.`,
  );
}

export function withRunFlags(yargs: Argv): Argv<RunFlags> {
  const valued = { type: 'string', requiresArg: true } as const;
  const repeatable = { ...valued, array: true, nargs: 1 } as const;
  const run = withJsonFlag(withStudyFlag(yargs))
    .positional('problem', { type: 'string', describe: 'The problem file' })
    .positional('command', {
      type: 'string',
      array: true,
      describe: 'The simulator and its arguments, after --',
    })
    .options({
      budget: {
        ...valued,
        demandOption: true,
        describe: 'Evaluations in all, earlier ones included',
        coerce: budgetFlag,
      },
      parallel: {
        ...valued,
        describe: 'Trials to run at once',
        defaultDescription: '1',
        coerce: wholeFlag('--parallel', 1, LIMITS.batch),
      },
      timeout: {
        ...valued,
        describe: 'The time limit for a trial, such as 90s, 15m or 2h',
        coerce: (given: unknown) => parseDuration(String(given), '--timeout'),
      },
      template: { ...repeatable, describe: "A file to copy into each trial's folder, with {name} filled in" },
      cwd: { ...valued, describe: 'Run the command in this folder', defaultDescription: "the trial's own" },
      'max-failures': {
        ...valued,
        describe: 'Stop if this many trials fail before one works',
        defaultDescription: '15',
        coerce: wholeFlag('--max-failures', 1),
      },
      'retry-failed': { type: 'boolean', describe: 'Run the failed trials again' },
      'run-pending': {
        type: 'boolean',
        describe: 'Also run pending trials that were asked or imported by hand',
      },
      slurm: { type: 'boolean', group: 'Slurm:', describe: 'Run each trial as an sbatch job' },
    });
  withStopBelowFlag(run, 'Stop once no run is expected to gain this much, in the unit of the objective');
  for (const [name, describe] of Object.entries(SBATCH_FLAGS))
    run.option(name, { ...valued, group: 'Slurm:', describe });
  run.option('sbatch', {
    ...repeatable,
    group: 'Slurm:',
    describe: 'Any other option, as in --sbatch=--gres=gpu:1',
  });
  return withInitialFlag(withModelFlags(run)) as Argv<RunFlags>;
}

/** The options for `sbatch`, or undefined without `--slurm`. */
export function sbatchOptions(argv: RunFlags): string[] | undefined {
  const names = (Object.keys(SBATCH_FLAGS) as (keyof typeof SBATCH_FLAGS)[]).filter(
    (name) => argv[name] !== undefined,
  );
  if (argv.slurm) return [...names.map((name) => `--${name}=${argv[name]}`), ...(argv.sbatch ?? [])];
  const stray = argv.sbatch ? 'sbatch' : names[0];
  if (stray === undefined) return undefined;
  const remedy = stray === 'time' ? 'Add --slurm, or use --timeout.' : 'Add --slurm, or leave it out.';
  throw new CorboError('option', `--${stray} is for Slurm jobs. ${remedy}`);
}

import { CorboError } from '../../support/errors.js';
import { SUPERVISOR } from '../program/attempt.js';
import { startGated } from '../program/gated-child.js';
import { findOnPath } from '../program/program.js';
import type { Job, TrialFolder } from '../../node/study/trial-folder.js';
import { shellWord } from '../shell-word.js';

/** Options that would hide a job from the driver, or make several of it. */
const RESERVED =
  /^(--(job-name|array|wrap|wait|test-only|clusters|chdir|output|error|requeue|quiet)(=|$)|-[JaWMDoeQ])/;

/** Temporary refusals. After a timeout, the job may have been accepted all the same. */
const PASSING = /timed out|unable to contact|temporarily|try again|MaxSubmit|Zero Bytes|standby mode/i;

export function checkSlurm(sbatchOptions: readonly string[]): void {
  const missing = ['sbatch', 'squeue'].find((name) => !findOnPath(name));
  if (missing) {
    throw new CorboError(
      'option',
      `--slurm needs ${missing}, which is not on the PATH. Run corbo on a cluster's login node.`,
    );
  }
  for (const option of sbatchOptions) {
    if (RESERVED.test(option)) {
      throw new CorboError(
        'option',
        `corbo cannot follow a job that is submitted with ${option}. Leave it out.`,
      );
    }
    if (!option.startsWith('-')) {
      throw new CorboError(
        'option',
        `--sbatch is ${JSON.stringify(option)}. Give one option, as in --sbatch=--gres=gpu:1`,
      );
    }
  }
}

export function jobName(trial: number, { marker }: Job): string {
  return `corbo-${trial}-${marker}`;
}

/** In the name of a log, Slurm reads % as a pattern, unless the name has a backslash, which is then an escape. */
function literalLogName(path: string): string {
  return path.includes('\\') ? path.replaceAll('\\', '\\\\') : path.replaceAll('%', '%%');
}

/** The script holds no word of the user's command or parameters: the supervisor reads those from the folder. */
function script(folder: TrialFolder, { marker }: Job): string {
  return `#!/bin/sh\nexec ${[process.execPath, SUPERVISOR, folder.path, marker].map(shellWord).join(' ')}\n`;
}

/** Returns the job's id, or Slurm's words if it is worth trying again. Throws if Slurm refuses the options. */
export async function submit(
  folder: TrialFolder,
  job: Job,
  name: string,
  sbatchOptions: readonly string[],
): Promise<{ id: string } | { delay: string }> {
  const log = `--output=${literalLogName(folder.file('slurm'))}`;
  const own = ['--parsable', '--no-requeue', `--job-name=${name}`, `--chdir=${folder.path}`, log];
  const { gate, ended } = await startGated(folder, 'sbatch', [...own, ...sbatchOptions]);
  gate.end(script(folder, job));
  const { code, stdout, stderr } = await ended;
  const id = /^(\d+)(;.*)?$/m.exec(stdout)?.[1];
  if (code === 0 && id !== undefined) return { id };
  if (code === null || code === 0 || PASSING.test(stderr))
    return { delay: stderr || 'sbatch gave no job id' };
  folder.disown();
  throw new CorboError(
    'option',
    `Slurm refused the job:\n${stderr}\nMend the options and run the command again: the trial is still pending.`,
  );
}

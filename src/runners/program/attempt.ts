/** What running a program locally and through Slurm have in common. */
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Choice } from '../../problem/types.js';
import { onDisk } from '../../node/study/disk-errors.js';
import { CorboError } from '../../support/errors.js';
import { packagePath } from '../../node/paths.js';
import { isRunning } from '../../node/process-identity.js';
import type { Evaluation, Task } from '../types.js';
import { fill, fillBytes } from './placeholders.js';
import { ProcessTree } from './process-tree.js';
import type { Program } from './program.js';
import type { Job, JobResult, TrialFolder } from '../../node/study/trial-folder.js';

export const SUPERVISOR = packagePath('dist', 'runners', 'program', 'supervisor.js');

/** What a runner of programs needs to know. */
export interface Simulation {
  program: Program;
  /** The path of the study's file. */
  study: string;
  outputs: readonly string[];
  /** Those of the outputs that may be printed as `pass` or `fail`, given the runs so far, with the value of a pass. */
  passFail: () => Map<string, number>;
}

/** Lays out a new attempt at a trial in its folder. */
export function prepareAttempt(
  folder: TrialFolder,
  { trial, key }: Task,
  { program, outputs, passFail }: Simulation,
  runner: Job['runner'],
): Job {
  const values = new Map<string, Choice>([
    ['trial', trial.id],
    ['folder', folder.path],
    ...Object.entries(trial.parameters),
  ]);
  const passValues = [...passFail()];
  const job: Job = {
    key,
    runner,
    marker: randomBytes(6).toString('hex'),
    command: program.parts.map(({ text, fixed, template }) => {
      if (template !== undefined) return text + join(folder.path, template);
      return fixed ? text : fill(text, values);
    }),
    cwd: program.cwd ?? folder.path,
    environment: {
      CORBO_TRIAL: String(trial.id),
      CORBO_FOLDER: folder.path,
      CORBO_MEASURE: JSON.stringify(trial.measure),
    },
    outputs: [...outputs],
    passFail: passValues.map(([name]) => name),
    passIsZero: passValues.filter(([, pass]) => pass === 0).map(([name]) => name),
    timeout: program.timeout,
  };
  onDisk(`write ${folder.path}`, () => {
    folder.create();
    writeFileSync(folder.file('parameters'), `${JSON.stringify(trial.parameters)}\n`);
    for (const { name, bytes, mode } of program.templates) {
      writeFileSync(join(folder.path, name), fillBytes(bytes, values), { mode });
    }
    folder.write('job', job);
  });
  return job;
}

/**
 * The attempt that an earlier driver made at this very evaluation, if any, once nothing of it runs here:
 * its supervisor or its `sbatch` has ended, and so has whatever a killed supervisor left behind.
 */
export async function earlierAttempt(folder: TrialFolder, { key, signal }: Task): Promise<Job | undefined> {
  const [job, child] = onDisk(
    `read ${folder.path}`,
    () => [folder.read('job'), folder.read('child')] as const,
  );
  if (job?.key !== key) return undefined;
  if (!child) return job;
  while (isRunning(child) && !signal.aborted) await sleep(25);
  // A Slurm job on this machine carries the marker too, and is meant to go on.
  if (job.runner === 'local' && isRunning(child) === false)
    await new ProcessTree(job.marker, child.started).stop();
  return job;
}

/** A job's result in the campaign's terms. A command that cannot work stops the campaign, and costs no trial. */
export function toEvaluation(result: JobResult, folder: TrialFolder, { trial, proven }: Task): Evaluation {
  if ('values' in result) {
    const entries = Object.entries(result.values).map(([name, value]) => [
      name,
      value === null ? null : Number(value),
    ]);
    return { values: Object.fromEntries(entries), discard: () => folder.disown() };
  }
  if (result.doubt === 'certain' || (result.doubt === 'likely' && !proven)) {
    folder.disown();
    throw new CorboError(
      'evaluation',
      `The command cannot run trial ${trial.id}, which is still pending. ${result.reason}`,
    );
  }
  return { reason: result.reason };
}

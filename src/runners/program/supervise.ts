import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, statfsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../support/errors.js';
import { identify } from '../../node/process-identity.js';
import { describeDuration, startTimer } from '../timing.js';
import { BoundedLog } from './bounded-log.js';
import { OutputReader } from './output-reader.js';
import { MARKER_VARIABLE, ProcessTree } from './process-tree.js';
import type { Job, JobResult, TrialFolder } from '../../node/study/trial-folder.js';

/** How long output may still arrive after the program has ended, as it does from a `tee` of its own. */
const DRAIN_MS = 1_000;
/** A shutdown or a scheduler signals the program and its supervisor in no fixed order. */
const SIGNAL_LAG_MS = 300;

type Exit = { code: number | null; signal: NodeJS.Signals | null };

async function launch(folder: TrialFolder, job: Job): Promise<ChildProcess> {
  const input = openSync(folder.file('parameters'), 'r');
  try {
    const child = spawn(job.command[0], job.command.slice(1), {
      cwd: job.cwd,
      env: { ...process.env, ...job.environment, PWD: job.cwd, [MARKER_VARIABLE]: job.marker },
      stdio: [input, 'pipe', 'pipe'],
      detached: true,
    });
    await once(child, 'spawn');
    return child;
  } finally {
    closeSync(input);
  }
}

function describeExit({ code, signal }: Exit): string {
  if (signal === null) return `It exited with code ${code}.`;
  return `It was killed by ${signal}${signal === 'SIGKILL' ? ', perhaps for lack of memory' : ''}.`;
}

function isDiskFull({ path }: TrialFolder): boolean {
  const { blocks, bavail } = statfsSync(path);
  return blocks > 0 && bavail === 0;
}

/** Runs a job to its end, and leaves none of its processes. Returns undefined if `stop` cut it short. */
export async function supervise(
  folder: TrialFolder,
  job: Job,
  stop: AbortSignal,
): Promise<JobResult | undefined> {
  const [stdout, stderr] = [new BoundedLog(folder.file('stdout')), new BoundedLog(folder.file('stderr'))];
  const stopped = once(stop, 'abort').then(() => 'stopped' as const);
  let child: ChildProcess;
  try {
    child = await launch(folder, job);
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const cause = isMissing
      ? 'it does not exist, or the interpreter in its first line does not'
      : messageOf(error);
    return { reason: `${JSON.stringify(job.command[0])} could not be started: ${cause}.`, doubt: 'certain' };
  }
  const passValues = new Map(job.passFail.map((name) => [name, job.passIsZero?.includes(name) ? 0 : 1]));
  const reader = new OutputReader(job.outputs, passValues);
  child.stdout!.on('data', (chunk: Buffer) => (stdout.write(chunk), reader.write(chunk)));
  child.stderr!.on('data', (chunk: Buffer) => stderr.write(chunk));
  const drained = once(child, 'close');
  const exited = once(child, 'exit').then(([code, signal]) => ({ code, signal }) as Exit);
  const timedOut = new Promise<'late'>((resolve) =>
    startTimer(job.timeout ?? Infinity, () => resolve('late')),
  );

  const ending = await Promise.race([exited, timedOut, stopped]);
  if (typeof ending !== 'string') await Promise.race([drained, sleep(DRAIN_MS)]);
  await new ProcessTree(job.marker, identify(process.pid).started, child.pid).stop();
  await Promise.race([drained, sleep(DRAIN_MS)]);
  stdout.close();
  stderr.close();
  child.stdout!.destroy();
  child.stderr!.destroy();

  const words = stderr.lastLines() || stdout.lastLines();
  const withWords = (reason: string): string => (words ? `${reason} Its last output: ${words}` : reason);
  if (ending === 'stopped') return undefined;
  const result = ending !== 'late' && ending.code === 0 ? reader.finish() : undefined;
  if (result) return result;
  if (isDiskFull(folder)) return { reason: withWords('The disk is full.'), doubt: 'certain' };
  if (ending === 'late')
    return { reason: withWords(`It timed out after ${describeDuration(job.timeout!)}.`) };
  if (ending.code === 0) {
    const missing = `It printed no result: no line of JSON, and none such as ${job.outputs[0]}=1.5.`;
    return { reason: withWords(missing) };
  }
  // Shells report a signal as a code above 128, and a program that they cannot run as 126 or 127.
  if (ending.code === null || ending.code > 128) await Promise.race([stopped, sleep(SIGNAL_LAG_MS)]);
  if (stop.aborted) return undefined;
  const doubt = ending.code === 126 || ending.code === 127 ? 'likely' : undefined;
  return { reason: withWords(describeExit(ending)), doubt };
}

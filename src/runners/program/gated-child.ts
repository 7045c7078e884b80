import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onDisk } from '../../node/study/disk-errors.js';
import { CorboError, messageOf } from '../../support/errors.js';
import { identify, type ProcessIdentity } from '../../node/process-identity.js';
import { Recent } from './bounded-log.js';
import type { TrialFolder } from '../../node/study/trial-folder.js';

export interface GatedChild {
  identity: ProcessIdentity;
  /** Its standard input. */
  gate: NodeJS.WritableStream;
  ended: Promise<{ code: number | null; stdout: string; stderr: string }>;
}

/**
 * Starts a process that does nothing until it is given input, and notes it in the trial's folder first.
 * So whenever the driver is killed, the next one knows of every process that may act on the trial.
 */
export async function startGated(folder: TrialFolder, program: string, args: string[]): Promise<GatedChild> {
  // Detached, it outlives a signal to the driver's group, and finishes its work in order.
  const child = spawn(program, args, { detached: true, windowsHide: true });
  await once(child, 'spawn').catch((cause: unknown) => {
    throw new CorboError('evaluation', `Cannot start ${program}: ${messageOf(cause)}.`, { cause });
  });
  const [stdout, stderr] = [new Recent(4_096), new Recent(4_096)];
  child.stdout.on('data', (chunk: Buffer) => stdout.push(chunk));
  child.stderr.on('data', (chunk: Buffer) => stderr.push(chunk));
  // If the child ends without reading its input, its own error output gives the reason.
  child.stdin.on('error', () => {});
  const ended = once(child, 'close').then(([code]) => ({
    code: code as number | null,
    stdout: stdout.bytes().toString().trim(),
    stderr: stderr.bytes().toString().trim(),
  }));
  const identity = identify(child.pid!);
  try {
    onDisk(`write ${folder.path}`, () => folder.write('child', identity));
  } catch (error) {
    child.stdin.end();
    throw error;
  }
  return { identity, gate: child.stdin, ended };
}

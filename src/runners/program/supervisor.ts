/**
 * The process that watches over one run of a simulator: `supervisor.js FOLDER MARKER`. It is apart from the driver so
 * that logs and the time limit are kept while a suggestion is computed, so that it can stop the simulator when
 * the driver is killed, and so that it can run inside a Slurm job.
 */
import { once } from 'node:events';
import { messageOf } from '../../support/errors.js';
import { supervise } from './supervise.js';
import { TrialFolder } from '../../node/study/trial-folder.js';

async function main([path, marker]: string[]): Promise<void> {
  const folder = new TrialFolder(path);
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop.abort());
  const job = folder.read('job');
  // The folder has gone to a later attempt.
  if (job?.marker !== marker) return;

  if (job.runner === 'local') {
    // The driver sends a line when it has noted this process. The pipe then closes however the driver ends.
    process.stdin.on('close', () => stop.abort());
    await Promise.race([once(process.stdin, 'data'), once(stop.signal, 'abort')]);
  }
  if (stop.signal.aborted) return;
  folder.write('started', new Date().toISOString());
  const result = await supervise(folder, job, stop.signal);
  if (result) folder.write('result', result);
}

main(process.argv.slice(2)).then(
  () => process.exit(0),
  (error: unknown) => process.stderr.write(`${messageOf(error)}\n`, () => process.exit(1)),
);

/** Jobs on worker processes. Processes rather than threads, since Node counts processor time by the process. */
import { fork, type ChildProcess, type Serializable } from 'node:child_process';
import { CorboError, messageOf, type ErrorCode } from '../../support/errors.js';

type Reply<Result> = { result: Result } | { failure: string; code?: ErrorCode };

function ask<Result>(worker: ChildProcess, job: Serializable): Promise<Result> {
  return new Promise<Result>((resolve, reject) => {
    worker.on('message', (reply: Reply<Result>) => {
      if ('result' in reply) resolve(reply.result);
      else reject(reply.code ? new CorboError(reply.code, reply.failure) : new Error(reply.failure));
    });
    worker.on('error', reject);
    worker.on('exit', (code, signal) => {
      const cause = `A worker process ended with ${signal ?? `code ${code}`}.`;
      reject(
        new CorboError(
          'evaluation',
          `${cause} Run the command again, with fewer --threads if memory is short.`,
        ),
      );
    });
    worker.send(job);
  }).finally(() => {
    for (const event of ['message', 'exit']) worker.removeAllListeners(event);
    // An error with no listener would end the parent.
    worker.removeAllListeners('error').on('error', () => {});
  });
}

/** Hands out jobs in order to copies of a module that calls {@link serveJobs}. The first failure ends them all. */
export async function runJobs<Job extends object, Result>(
  modulePath: string,
  jobs: readonly Job[],
  workerCount: number,
  onResult: (job: Job, result: Result) => void,
): Promise<void> {
  const workers = jobs
    .slice(0, workerCount)
    .map(() => fork(modulePath, { stdio: ['ignore', 'ignore', 'inherit', 'ipc'] }));
  const queue = jobs.values();
  try {
    await Promise.all(
      workers.map(async (worker) => {
        for (const job of queue) onResult(job, await ask<Result>(worker, job));
      }),
    );
  } finally {
    for (const worker of workers) worker.kill();
  }
}

/** The main loop of a worker process. It ends with its parent. */
export function serveJobs<Job, Result>(work: (job: Job) => Promise<Result>): void {
  const reply = (message: Reply<Result>): void => void process.send?.(message, () => {});
  process.on('disconnect', () => process.exit());
  process.on('message', (job) => {
    work(job as Job).then(
      (result) => reply({ result }),
      (error: unknown) => {
        if (error instanceof CorboError) reply({ failure: error.message, code: error.code });
        else reply({ failure: (error as Error | undefined)?.stack ?? messageOf(error) });
      },
    );
  });
}

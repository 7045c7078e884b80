import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { onDisk } from '../../node/study/disk-errors.js';
import { earlierAttempt, prepareAttempt, toEvaluation, type Simulation } from '../program/attempt.js';
import { TrialFolder, type Job, type JobResult } from '../../node/study/trial-folder.js';
import type { Evaluation, Runner, Task } from '../types.js';
import { Queue, type QueuedJob } from './queue.js';
import { checkSlurm, jobName, submit } from './submit.js';

/** The states that a job does not leave, and what each says of one that left no result. */
const ENDINGS: Record<string, string> = {
  CANCELLED: 'was cancelled',
  TIMEOUT: 'timed out: it reached its time limit',
  DEADLINE: 'missed its deadline',
  OUT_OF_MEMORY: 'ran out of memory',
  NODE_FAIL: 'lost its node',
  BOOT_FAIL: 'lost its node',
  PREEMPTED: 'was preempted',
  FAILED: 'failed',
  COMPLETED: 'ended without a result',
};

/** A shared disk may show a file this long after another machine wrote it. */
const DISK_LAG_MS = 65_000;

/** As long as a busy controller may take to answer. */
const SCANCEL_WAIT_MS = 120_000;

/** Reasons for waiting that are the ordinary course of a queue. */
const ORDINARY_WAIT = /^(None|Priority|Resources|Prolog|)$/;

function lastLogLine(folder: TrialFolder): string {
  try {
    return readFileSync(folder.file('slurm'), 'utf8').trim().split('\n').at(-1)!.slice(0, 300);
  } catch {
    return '';
  }
}

/** Whether a job that has ended seems to have run its course. */
function shouldHaveResult(folder: TrialFolder, queued: QueuedJob | undefined): boolean {
  if (queued) return queued.state === 'COMPLETED';
  return folder.read('started') !== undefined && !/CANCELLED/.test(lastLogLine(folder));
}

/** Evaluates each trial as an `sbatch` job. The jobs outlive the driver, and the next driver finds them by name. */
export class SlurmRunner implements Runner {
  readonly kind = 'slurm';
  readonly command: string[];
  /** The ids of the jobs that have not been seen to end. */
  private readonly jobs = new Set<string>();
  private readonly queue: Queue;
  private readonly said = new Set<string>();

  constructor(
    private readonly simulation: Simulation,
    private readonly sbatchOptions: readonly string[],
    private readonly onNote?: (text: string) => void,
  ) {
    checkSlurm(sbatchOptions);
    // The options are part of what must work: a time limit that is too short fails every trial.
    this.command = ['sbatch', ...sbatchOptions, '--', ...simulation.program.command];
    this.queue = new Queue(onNote);
  }

  async evaluate(task: Task): Promise<Evaluation | undefined> {
    const folder = TrialFolder.of(this.simulation.study, task.trial.id);
    const earlier = await earlierAttempt(folder, task);
    const finished = earlier && folder.read('result');
    if (finished && 'values' in finished) return toEvaluation(finished, folder, task);
    if (task.signal.aborted) return undefined;

    // One that never reached Slurm is laid out anew, since the command may have changed.
    let job =
      earlier?.runner === 'slurm' && (await this.wasSubmitted(folder, earlier, task)) ? earlier : undefined;
    if (task.signal.aborted) return undefined;
    if (!job) {
      job = prepareAttempt(folder, task, this.simulation, 'slurm');
      await this.submit(folder, job, task);
    }
    const result = await this.follow(folder, job, task);
    return result && toEvaluation(result, folder, task);
  }

  async cancel(trial: number): Promise<void> {
    const folder = TrialFolder.of(this.simulation.study, trial);
    const id = folder.read('submitted');
    // If the trial is restored, it gets a new job, and does not fail for this one's end.
    onDisk(`write ${folder.path}`, () => folder.disown());
    if (id === undefined) return;
    this.jobs.delete(id);
    await promisify(execFile)('scancel', [id], { timeout: SCANCEL_WAIT_MS }).catch(() =>
      this.onNote?.(`The job of trial ${trial} could not be cancelled. To end it: scancel ${id}`),
    );
  }

  farewell(): string | undefined {
    if (this.jobs.size === 0) return undefined;
    return `The Slurm jobs go on, and the same command picks them up. To end them: scancel ${[...this.jobs].join(' ')}`;
  }

  /** Slurm may have a job whose id never reached the folder, if the driver or the answer was lost. */
  private async wasSubmitted(folder: TrialFolder, job: Job, { trial, signal }: Task): Promise<boolean> {
    if (folder.read('submitted') !== undefined) return true;
    const queued = (await this.queue.next(signal))?.get(jobName(trial.id, job));
    if (queued) this.noteSubmitted(folder, queued.id);
    return queued !== undefined || folder.read('started') !== undefined;
  }

  private async submit(folder: TrialFolder, job: Job, task: Task): Promise<void> {
    do {
      const answer = await submit(folder, job, jobName(task.trial.id, job), this.sbatchOptions);
      if ('id' in answer) {
        this.noteSubmitted(folder, answer.id);
        this.onNote?.(`Trial ${task.trial.id} is Slurm job ${answer.id}.`);
        return this.queue.hurry();
      }
      this.sayOnce(`Slurm takes no job just now (${answer.delay}). Trying again until it does.`);
    } while (!(await this.wasSubmitted(folder, job, task)) && !task.signal.aborted);
  }

  private noteSubmitted(folder: TrialFolder, id: string): void {
    onDisk(`write ${folder.path}`, () => folder.write('submitted', id));
  }

  /** Waits for the job's end. Returns undefined if the driver stops first. */
  private async follow(
    folder: TrialFolder,
    job: Job,
    { trial, signal }: Task,
  ): Promise<JobResult | undefined> {
    const id = folder.read('submitted');
    if (id !== undefined) this.jobs.add(id);
    let endedAt: number | undefined;
    for (let listing; (listing = await this.queue.next(signal));) {
      const queued = listing.get(jobName(trial.id, job));
      const result = folder.read('result');
      const hasValues = result !== undefined && 'values' in result;
      if (queued && !Object.hasOwn(ENDINGS, queued.state) && !hasValues) {
        if (queued.state === 'PENDING' && !ORDINARY_WAIT.test(queued.reason)) {
          this.sayOnce(`Slurm keeps a job waiting: ${queued.reason}.`);
        }
        continue;
      }
      endedAt ??= performance.now();
      if (!result && shouldHaveResult(folder, queued) && performance.now() - endedAt < DISK_LAG_MS) continue;
      if (id !== undefined) this.jobs.delete(id);
      // When Slurm ends a job, its reason is more useful than the signal that killed the simulator.
      const ranItsCourse = !queued || queued.state === 'COMPLETED';
      return result && (hasValues || ranItsCourse) ? result : this.explain(folder, queued, id);
    }
    return undefined;
  }

  private explain(folder: TrialFolder, queued: QueuedJob | undefined, id: string | undefined): JobResult {
    const line = lastLogLine(folder);
    const logged = /TIME LIMIT/.test(line)
      ? ENDINGS.TIMEOUT
      : /CANCELLED/.test(line)
        ? ENDINGS.CANCELLED
        : undefined;
    const ending = queued
      ? `${ENDINGS[queued.state]} (${queued.state})`
      : (logged ?? 'left the queue without a result');
    const reason = `Slurm job ${id ?? queued?.id ?? 'of this trial'} ${ending}.${line && ` Its log ends: ${line}`}`;
    if (queued?.state !== 'FAILED' || folder.read('started') !== undefined) return { reason };
    const remedy = "The nodes must see the study's folder, Node and corbo at the same paths as this machine.";
    return { reason: `${reason} ${remedy}`, doubt: 'likely' };
  }

  private sayOnce(text: string): void {
    if (!this.said.has(text)) this.onNote?.(text);
    this.said.add(text);
  }
}

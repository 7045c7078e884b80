import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { messageOf } from '../../support/errors.js';

export interface QueuedJob {
  id: string;
  /** As squeue names it: PENDING, RUNNING, COMPLETED, TIMEOUT, … */
  state: string;
  reason: string;
}

/** The user's jobs by name. Slurm lists a finished job for a few minutes, with or without accounting. */
export type Listing = ReadonlyMap<string, QueuedJob>;

const SHORTEST_PAUSE_MS = 1_000;
const LONGEST_PAUSE_MS = 30_000;

async function listJobs(): Promise<Listing> {
  // A user's own defaults for squeue could hide jobs, which would then seem lost.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('SQUEUE_')));
  const args = ['--noheader', '--all', '--states=all', `--user=${process.getuid!()}`, '--format=%i|%T|%j|%r'];
  const { stdout } = await promisify(execFile)('squeue', args, { env, maxBuffer: 1 << 28, timeout: 120_000 });
  const rows = stdout.split('\n').map((line) => line.trim().split('|'));
  return new Map(
    rows.filter((row) => row.length >= 4).map(([id, state, name, reason]) => [name, { id, state, reason }]),
  );
}

/** Looks at the queue for all waiting trials in one call: often when something has just changed, then seldom. */
export class Queue {
  private readonly waiting = new Set<(listing: Listing | undefined) => void>();
  private timer?: NodeJS.Timeout;
  private pause = SHORTEST_PAUSE_MS;
  private isLooking = false;
  private isSilent = false;
  private changedAt = performance.now();

  constructor(private readonly onNote?: (text: string) => void) {}

  /** A listing that was begun after this call, or undefined once the signal aborts. */
  next(signal: AbortSignal): Promise<Listing | undefined> {
    if (signal.aborted) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      const leave = (): void => {
        answer(undefined);
        if (this.waiting.size === 0) clearTimeout(this.timer);
      };
      const answer = (listing: Listing | undefined): void => {
        this.waiting.delete(answer);
        signal.removeEventListener('abort', leave);
        resolve(listing);
      };
      signal.addEventListener('abort', leave);
      this.waiting.add(answer);
      this.schedule();
    });
  }

  /** A job was just submitted, and may fail at once. */
  hurry(): void {
    this.changedAt = performance.now();
    if (this.timer && this.pause > SHORTEST_PAUSE_MS) {
      clearTimeout(this.timer);
      this.timer = undefined;
    }
    this.schedule();
  }

  private schedule(): void {
    if (this.timer || this.isLooking || this.waiting.size === 0) return;
    const calm = performance.now() - this.changedAt;
    this.pause = Math.min(LONGEST_PAUSE_MS, Math.max(SHORTEST_PAUSE_MS, calm / 10));
    this.timer = setTimeout(() => void this.look(), this.pause);
  }

  private async look(): Promise<void> {
    [this.timer, this.isLooking] = [undefined, true];
    const askers = [...this.waiting];
    try {
      const listing = await listJobs();
      for (const answer of askers) answer(listing);
      this.isSilent = false;
    } catch (error) {
      // A controller that is down says nothing about the jobs.
      const words = (error as { stderr?: string }).stderr?.trim() || messageOf(error);
      if (!this.isSilent && this.waiting.size > 0)
        this.onNote?.(`Slurm does not answer (${words}). Trying again until it does.`);
      this.isSilent = true;
    }
    this.isLooking = false;
    this.schedule();
  }
}

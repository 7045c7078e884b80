import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { processStatus, type ProcessStatus } from '../../node/process-identity.js';

export const MARKER_VARIABLE = 'CORBO_ATTEMPT';

/** The time between a request to stop and a kill, in which a solver can give back its licence. */
const GRACE_MS = 3_000;
/** A process stuck in the kernel cannot be killed, and is not waited for. */
const GIVE_UP_MS = 10_000;

/** Returns whether there was a process to signal. */
function send(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

/**
 * A program and all that it started. On Linux that takes in processes that left its session or lost their parent,
 * which are known by the marker that they inherited. Elsewhere it is the program's process group.
 */
export class ProcessTree {
  /** Start times by pid. A member stays one when its parent dies. */
  private readonly known = new Map<number, number>();

  constructor(
    private readonly marker: string,
    /** No member started before this, in clock ticks. */
    private readonly since: number,
    /** The program's pid, which is also its session's. Given only by its parent, who knows that it is not reused. */
    private readonly leader?: number,
  ) {}

  /** Asks every member to end, kills those that do not, and returns when they are gone. */
  async stop(): Promise<void> {
    const start = performance.now();
    const asked = new Set<number>();
    for (let members = this.members(); members.length > 0; members = this.members()) {
      const waited = performance.now() - start;
      if (waited > GIVE_UP_MS) return;
      for (const pid of members) {
        if (waited > GRACE_MS) send(pid, 'SIGKILL');
        else if (!asked.has(pid)) send(pid, 'SIGTERM');
        asked.add(pid);
      }
      await sleep(Math.min(200, 10 + waited / 4));
    }
  }

  private members(): number[] {
    if (process.platform !== 'linux') {
      return this.leader === undefined
        ? []
        : [-this.leader, this.leader].filter((pid) => send(pid, 0)).slice(0, 1);
    }
    const recent = new Map<number, ProcessStatus>();
    for (const name of readdirSync('/proc')) {
      const status = /^\d+$/.test(name) ? processStatus(Number(name)) : undefined;
      if (status && !status.zombie && status.started >= this.since) recent.set(status.pid, status);
    }
    const belongs = ({ pid, parent, session, started }: ProcessStatus): boolean => {
      if (session === this.leader || this.known.get(pid) === started) return true;
      const above = recent.get(parent);
      return above && above.started <= started ? belongs(above) : this.isMarked(pid);
    };
    const members = [...recent.values()].filter((status) => status.pid !== process.pid && belongs(status));
    for (const { pid, started } of members) this.known.set(pid, started);
    return members.map(({ pid }) => pid);
  }

  private isMarked(pid: number): boolean {
    try {
      return readFileSync(`/proc/${pid}/environ`).includes(`${MARKER_VARIABLE}=${this.marker}\0`);
    } catch {
      return false;
    }
  }
}

/**
 * Named locks between processes, also on several machines that share a disk.
 *
 * A process that wants a lock creates a file that names it in the locks' folder, and then lists the folder.
 * It holds the lock if no other living process has such a file; otherwise it withdraws and tries again.
 * Of two that try at once, at least the later sees the other. A dead holder's file is removed by its own
 * unique name, so that two waiters cannot both take over, as they can when all share one lock file.
 */
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { backOff, type Lock } from '../../study/file.js';
import { CorboError } from '../../support/errors.js';
import { identify, isRunning, thisMachine, type ProcessIdentity } from '../process-identity.js';
import { startHeartbeat } from './heartbeat.js';

/** A holder whose process cannot be seen from here is dead after this long without a heartbeat. */
const SILENCE_MS = 15_000;
/** The longest wait for a lock that is held only for one write. */
const LONGEST_WAIT_MS = 60_000;

interface Entry extends ProcessIdentity {
  path: string;
  lock: string;
  /** A worker thread can end while its process lives on. */
  inWorker: boolean;
}

const ENTRY_NAME = /^([\w-]+)\.(\w+)\.(\d+)\.(\d+)\.(main|worker)\.\w+$/;

export class Locks {
  private readonly self = identify(process.pid);

  constructor(readonly folder: string) {}

  /** Takes a lock for as long as is needed, or returns undefined if it is held. */
  tryHold(name: string): Lock | undefined {
    const path = this.tryEnter(name);
    return path === undefined ? undefined : this.lockAt(path, startHeartbeat(path));
  }

  /** Waits for a lock that is only ever held for a moment. */
  holdBriefly(name: string): Lock {
    const deadline = performance.now() + LONGEST_WAIT_MS;
    for (let attempt = 0; ; attempt++) {
      const path = this.tryEnter(name);
      if (path !== undefined) return this.lockAt(path);
      if (performance.now() > deadline) {
        const holder = this.holder(name) ?? 'another process';
        throw new CorboError(
          'study',
          `${this.folder} is held by ${holder}. Resume or end it, and try again.`,
        );
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, backOff(attempt));
    }
  }

  /** Describes the living holder of a lock, if it has one. */
  holder(name: string): string | undefined {
    const entry = this.entries().find((entry) => entry.lock === name && this.survives(entry));
    return entry && `process ${entry.pid}${entry.machine === thisMachine() ? '' : ' on another machine'}`;
  }

  /** Removes what killed processes left. */
  sweep(): void {
    for (const entry of this.entries()) this.survives(entry);
  }

  private lockAt(path: string, stopHeartbeat?: () => void): Lock {
    return {
      isHeld: () => existsSync(path),
      release: () => {
        stopHeartbeat?.();
        rmSync(path, { force: true });
        try {
          rmdirSync(this.folder);
        } catch {
          // Others are using it.
        }
      },
    };
  }

  private tryEnter(name: string): string | undefined {
    const path = this.create(name);
    const isRival = (entry: Entry): boolean => entry.lock === name && entry.path !== path;
    if (!this.entries().some((entry) => isRival(entry) && this.survives(entry))) return path;
    rmSync(path, { force: true });
    return undefined;
  }

  private create(name: string): string {
    const { machine, pid, started } = this.self;
    const parts = [name, machine, pid, started, isMainThread ? 'main' : 'worker'];
    const path = join(this.folder, [...parts, randomBytes(6).toString('hex')].join('.'));
    for (;;) {
      ignoring('EEXIST', () => mkdirSync(this.folder));
      // The last process to leave removes the folder, perhaps just now.
      if (ignoring('ENOENT', () => (writeFileSync(path, '', { flag: 'wx' }), true))) return path;
    }
  }

  private entries(): Entry[] {
    return (ignoring('ENOENT', () => readdirSync(this.folder)) ?? []).flatMap((name) => {
      const [, lock, machine, pid, started, thread] = ENTRY_NAME.exec(name) ?? [];
      if (lock === undefined) return [];
      const path = join(this.folder, name);
      return {
        path,
        lock,
        machine,
        pid: Number(pid),
        started: Number(started),
        inWorker: thread === 'worker',
      };
    });
  }

  /** Whether an entry's owner lives. If not, the entry is removed. */
  private survives(entry: Entry): boolean {
    const running = isRunning(entry);
    const alive = running === undefined || (running && entry.inWorker) ? this.beats(entry) : running;
    if (!alive) rmSync(entry.path, { force: true });
    return alive;
  }

  private beats(entry: Entry): boolean {
    // Machines' clocks differ, so the time is read from a new file on the same disk.
    const clock = this.create('clock');
    const now = statSync(clock).mtimeMs;
    rmSync(clock, { force: true });
    return now - (statSync(entry.path, { throwIfNoEntry: false })?.mtimeMs ?? -Infinity) < SILENCE_MS;
  }
}

function ignoring<T>(code: string, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === code) return undefined;
    throw error;
  }
}

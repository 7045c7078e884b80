import { createHash } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

/** A process as Linux's /proc describes it. */
export interface ProcessStatus {
  pid: number;
  parent: number;
  session: number;
  /** In clock ticks since boot. It tells a process from a later one with the same number. */
  started: number;
  /** It has ended, and its parent has not yet collected it. */
  zombie: boolean;
}

/** Names one process for good. A number alone means nothing on another machine, or once it is reused. */
export interface ProcessIdentity {
  machine: string;
  pid: number;
  /** 0 where the system does not tell. */
  started: number;
}

/** Undefined if the process is gone, or there is no /proc. */
export function processStatus(pid: number): ProcessStatus | undefined {
  let text: string;
  try {
    text = readFileSync(`/proc/${pid}/stat`, 'latin1');
  } catch {
    return undefined;
  }
  // The fields follow the program's name, which may hold spaces and brackets.
  const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
  const [parent, session, started] = [fields[1], fields[3], fields[19]].map(Number);
  return { pid, parent, session, started, zombie: fields[0] === 'Z' };
}

let machine: string | undefined;

/** Equal for processes that see the same process numbers: one host, one boot, one container. */
export function thisMachine(): string {
  if (machine === undefined) {
    let scope = hostname();
    try {
      scope += readFileSync('/proc/sys/kernel/random/boot_id', 'latin1') + readlinkSync('/proc/self/ns/pid');
    } catch {
      // Without /proc, the host's name must do.
    }
    machine = createHash('sha256').update(scope).digest('hex').slice(0, 12);
  }
  return machine;
}

export function identify(pid: number): ProcessIdentity {
  return { machine: thisMachine(), pid, started: processStatus(pid)?.started ?? 0 };
}

/** Undefined for a process on another machine. */
export function isRunning({ machine, pid, started }: ProcessIdentity): boolean | undefined {
  if (machine !== thisMachine()) return undefined;
  const status = processStatus(pid);
  if (status) return !status.zombie && status.started === started;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

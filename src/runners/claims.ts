/** Which of a study's existing trials a driver may run. */
import { introduce } from '../study/asking.js';
import type { Driver, StudyEvent } from '../study/events.js';
import type { Lock } from '../study/file.js';
import type { Ledger } from '../study/ledger.js';
import type { Store } from '../study/store.js';
import type { Trial } from '../study/types.js';
import { CorboError } from '../support/errors.js';
import type { Runner } from './types.js';

/** The trials that drivers have run, or are running, with a command. Abandoned ones say nothing of it. */
export function trialsOf({ trials, assignments }: Ledger, command: string[] | undefined): Trial[] {
  const verdicts = new Map<Driver, boolean>();
  return trials.filter(({ id, state }) => {
    const driver = assignments.get(id)?.driver;
    if (!driver || state === 'abandoned') return false;
    if (!verdicts.has(driver))
      verdicts.set(driver, JSON.stringify(driver.command) === JSON.stringify(command));
    return verdicts.get(driver);
  });
}

/** Twelve hexadecimal digits. */
function randomId(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(6));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** One driver's claims on a study's trials. Other drivers see it as alive until `leave`. */
export class Claims {
  readonly driver: Driver;
  private presence?: Lock;

  constructor(
    private readonly store: Store,
    { kind, command }: Runner,
    /** Also takes pending trials that were asked or imported by hand. */
    private readonly runPending: boolean,
  ) {
    this.driver = { event: 'driver', driver: randomId(), runner: kind, command };
    this.enter();
  }

  leave(): void {
    this.presence?.release();
  }

  /** After a long suspension, others may have presumed this driver dead. Returns a trial that they took from it. */
  lostTrial(ids: number[]): number | undefined {
    if (!this.presence || this.presence.isHeld()) return undefined;
    this.leave();
    this.enter();
    // The lock for writing waits out a claim that is being made just now.
    const { assignments } = this.store.update(() => []);
    return ids.find((id) => assignments.get(id)?.driver.driver !== this.driver.driver);
  }

  /** Whether a living driver other than this one has a trial pending. */
  othersAreBusy(ledger: Ledger): boolean {
    return ledger.trials.some(({ id, state }) => {
      const owner = state === 'pending' ? ledger.assignments.get(id)?.driver : undefined;
      return owner !== undefined && owner.driver !== this.driver.driver && this.isAlive(owner);
    });
  }

  /** Takes up to `room` pending trials that no living driver has. Slurm jobs run anyway, so all are taken. */
  claim(room: number): Trial[] {
    const choose = (ledger: Ledger): Trial[] => {
      const free = ledger.trials.filter((trial) => this.isFree(ledger, trial));
      const isJob = (trial: Trial): boolean => this.isSlurmJob(ledger, trial);
      const jobs = free.filter(isJob);
      if (jobs.length > 0 && this.driver.runner !== 'slurm') {
        const ids = jobs.map(({ id }) => id).join(', ');
        throw new CorboError(
          'study',
          `Slurm jobs may still be running for the pending trials ${ids}. ` +
            'Resume with "corbo run --slurm", or drop those trials with "corbo tell --abandon".',
        );
      }
      const others = free.filter((trial) => !isJob(trial) && !ledger.isForbidden(trial));
      return [...jobs, ...others.slice(0, Math.max(0, room - jobs.length))];
    };
    return choose(this.store.refresh()).length === 0 ? [] : this.take('claim', choose);
  }

  /** Takes the failed trials that `choose` picks, and makes them pending again. */
  retry(pick: (ledger: Ledger) => Trial[]): Trial[] {
    const choose = (ledger: Ledger): Trial[] => pick(ledger).filter((trial) => !ledger.isForbidden(trial));
    return choose(this.store.refresh()).length === 0 ? [] : this.take('retry', choose);
  }

  private enter(): void {
    const { file } = this.store;
    file?.removeStaleLocks();
    this.presence = file?.tryLock(`driver-${this.driver.driver}`);
  }

  private isSlurmJob({ assignments }: Ledger, { id }: Trial): boolean {
    const assignment = assignments.get(id);
    return assignment?.driver.runner === 'slurm' && this.store.file!.hasJob(id, assignment.key);
  }

  private take(event: 'claim' | 'retry', choose: (ledger: Ledger) => Trial[]): Trial[] {
    let chosen: Trial[] = [];
    const { driver } = this.driver;
    const { trials } = this.store.update((ledger) => {
      this.store.checkProblem(ledger);
      chosen = choose(ledger);
      const events = chosen.map(({ id }): StudyEvent => ({ event, trial: id, driver }));
      return events.length > 0 ? [...introduce(ledger, this.driver), ...events] : [];
    });
    return chosen.map(({ id }) => trials[id - 1]);
  }

  private isFree(ledger: Ledger, { id, state }: Trial): boolean {
    if (state !== 'pending') return false;
    const owner = ledger.assignments.get(id)?.driver;
    return owner ? !this.isAlive(owner) : this.runPending;
  }

  private isAlive({ driver }: Driver): boolean {
    return driver === this.driver.driver || this.store.isAlive(driver);
  }
}

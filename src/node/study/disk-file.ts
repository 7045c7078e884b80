import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { JournalReader, Lock, StudyFile } from '../../study/file.js';
import { onDisk } from './disk-errors.js';
import { Journal } from './journal.js';
import { Locks } from './locks.js';
import { TrialFolder } from './trial-folder.js';

/** A study on disk: its journal, and beside it a folder of locks and the trials' folders. */
export class DiskFile implements StudyFile {
  readonly path: string;
  private readonly journal: Journal;
  private readonly locks: Locks;

  constructor(
    readonly name: string,
    reader: JournalReader,
  ) {
    // Every name of one file must lead to the same locks.
    this.path = existsSync(name) ? realpathSync(name) : resolve(name);
    this.journal = new Journal(this.path, name, reader);
    this.locks = new Locks(`${this.path}.lock`);
  }

  get tornLine(): number | undefined {
    return this.journal.tornLine;
  }

  exists(): boolean {
    return existsSync(this.path);
  }

  read(): void {
    onDisk(`read ${this.name}`, () => this.journal.read());
  }

  append(compose: () => readonly object[]): void {
    this.writing(() => {
      for (;;) {
        const lock = this.locks.holdBriefly('write');
        try {
          const lines = compose();
          if (!lock.isHeld()) continue;
          if (lines.length > 0) this.journal.append(lines);
          return;
        } finally {
          lock.release();
        }
      }
    });
  }

  tryLock(name: string): Lock | undefined {
    return this.writing(() => this.locks.tryHold(name));
  }

  lockHolder(name: string): string | undefined {
    return this.locks.holder(name);
  }

  removeStaleLocks(): void {
    this.writing(() => this.locks.sweep());
  }

  hasJob(trial: number, key: string): boolean {
    const folder = TrialFolder.of(this.path, trial);
    return onDisk(`read ${folder.path}`, () => folder.read('job'))?.key === key;
  }

  private writing<T>(work: () => T): T {
    return onDisk(`write ${this.name}`, work);
  }
}

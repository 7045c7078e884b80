/** What a study needs from the platform in order to be saved and shared. A study without a file needs none of it. */
import { Port } from '../support/platform.js';

/** The `format` in a study's first line, which tells a study from any other file. */
export const FORMAT = 'corbo-study';

export interface JournalReader {
  /** Takes the next line. Whatever it throws is reported as damage at that line, except a `study` error. */
  line(value: unknown): void;
  /** The file is no longer the one that was read, and is about to be read from its start. */
  restart(): void;
}

export interface Lock {
  /** False once others have presumed the holder dead. */
  isHeld(): boolean;
  release(): void;
}

/** An append-only journal of JSON values that several processes may share, with named locks between them. */
export interface StudyFile {
  /** As the user gave it. */
  readonly name: string;
  /** The same for every name of one file. */
  readonly path: string;
  /** The number of the last line, if it is incomplete. */
  readonly tornLine: number | undefined;
  exists(): boolean;
  /** Hands the reader every line that it has not seen. */
  read(): void;
  /**
   * Calls `compose` while no other process can write, and appends the lines that it returns. `compose` must
   * `read` first, and may be called again. Returns once the lines are saved and the reader has had them.
   */
  append(compose: () => readonly object[]): void;
  /** Takes a lock until it is released or this process dies. Undefined if another has it. */
  tryLock(name: string): Lock | undefined;
  /** Describes the living holder of a lock, if it has one. */
  lockHolder(name: string): string | undefined;
  /** Removes the locks that killed processes left. */
  removeStaleLocks(): void;
  /** Whether a job was prepared for a trial's evaluation with this key. A job may outlive its driver. */
  hasJob(trial: number, key: string): boolean;
}

export interface StudyFiles {
  /** Reads and writes nothing yet. The file need not exist. */
  open(name: string, reader: JournalReader): StudyFile;
}

export const studyFiles = new Port<StudyFiles>('study files');

/** A random pause in milliseconds before the next try at a lock, so that competing processes fall out of step. */
export function backOff(attempt: number): number {
  return 1 + Math.random() * Math.min(100, 2 ** attempt);
}

import { closeSync, fstatSync, fsyncSync, ftruncateSync, openSync, readSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Checksums, HOW_TO_EDIT } from '../../study/checksums.js';
import { FORMAT, type JournalReader } from '../../study/file.js';
import { CorboError, messageOf } from '../../support/errors.js';
import { checkLimit, LIMITS } from '../../support/limits.js';

const NEWLINE = 0x0a;
const OPENING = `{"format":"${FORMAT}"`;
const KEPT_OF_TORN_LINE = 10_000;
const utf8 = new TextDecoder('utf-8', { fatal: true });

/** An append-only file with one JSON value on each line. Reading needs no lock; appending does. */
export class Journal {
  /** The bytes and the newlines that were taken so far. */
  private offset = 0;
  private newlines = 0;
  /** The bytes just before `offset`. While they are still there, the file has only grown. */
  private anchor: Buffer = Buffer.alloc(0);
  private inode = 0;
  private checksums = new Checksums();
  /** What follows the last whole line: a write in progress, or one that was cut short. */
  private tail: Buffer = Buffer.alloc(0);

  constructor(
    private readonly path: string,
    /** The file as the user named it. */
    private readonly name: string,
    private readonly reader: JournalReader,
  ) {}

  /** The number of the last line, if it is incomplete. */
  get tornLine(): number | undefined {
    return this.tail.length > 0 ? this.newlines + 1 : undefined;
  }

  /** Hands the reader every line that it has not seen. */
  read(): void {
    let file: number;
    try {
      file = openSync(this.path, 'r');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
      if (this.offset === 0) return;
      throw new CorboError('study', `${this.name} was moved or removed while in use. Put it back.`);
    }
    try {
      this.take(this.unread(file));
    } finally {
      closeSync(file);
    }
  }

  /** Returns once the lines are on disk, and the reader has had them. Call `read` first, under the same lock. */
  append(values: readonly object[]): void {
    const time = new Date().toISOString();
    const text = this.tail.subarray(0, KEPT_OF_TORN_LINE).toString();
    const salvaged = this.offset > 0 && text !== '' ? [{ event: 'torn', text }] : [];
    const sealed = this.checksums.seal([...salvaged, ...values].map((value) => ({ ...value, time })));
    const lines = sealed.map((line) => `${JSON.stringify(line)}\n`);
    const unterminated = this.offset > 0 && this.anchor.at(-1) !== NEWLINE;
    const file = openSync(this.path, 'a');
    try {
      if (this.tail.length > 0) ftruncateSync(file, this.offset);
      writeFileSync(file, (unterminated ? '\n' : '') + lines.join(''));
      fsyncSync(file);
    } catch (error) {
      // What is reported as not recorded must not turn up later.
      ftruncateSync(file, this.offset);
      throw error;
    } finally {
      closeSync(file);
    }
    if (this.offset === 0) syncFolder(dirname(this.path));
    this.read();
  }

  private unread(file: number): Buffer {
    const { size, ino } = fstatSync(file);
    const before = readRange(file, this.offset - this.anchor.length, this.offset);
    if (this.offset > 0 && (ino !== this.inode || !before.equals(this.anchor))) {
      [this.offset, this.newlines, this.anchor] = [0, 0, Buffer.alloc(0)];
      this.checksums = new Checksums();
      this.reader.restart();
    }
    this.inode = ino;
    if (this.offset === 0) this.checkOpening(readRange(file, 0, 256).toString());
    checkLimit(size, LIMITS.studyFileBytes, `bytes in ${this.name}`, 'Is it a study file?');
    return readRange(file, this.offset, size);
  }

  /** Tells a study, even one cut short in its first line, from a file that must be left alone. */
  private checkOpening(start: string): void {
    const compact = start.replace(/\s/g, '');
    if (compact.startsWith(OPENING) || OPENING.startsWith(start)) return;
    throw new CorboError(
      'study',
      `${this.name}, line 1: this is not a corbo study, or its first line is damaged. ` +
        `A study starts with ${OPENING}. Name another file; this one was not changed.`,
    );
  }

  private take(bytes: Buffer): void {
    this.tail = Buffer.alloc(0);
    for (let start = 0; start < bytes.length;) {
      const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
      const line = bytes.subarray(start, end);
      const terminated = line.at(-1) === NEWLINE;
      const value = parseLine(line);
      if (value === UNREADABLE && !terminated) {
        this.tail = line;
        return;
      }
      if (value !== BLANK) this.deliver(value);
      this.offset += line.length;
      this.newlines += terminated ? 1 : 0;
      this.anchor = Buffer.concat([this.anchor, line.subarray(-256)]).subarray(-256);
      start = end;
    }
  }

  private deliver(value: unknown): void {
    try {
      if (value === UNREADABLE) throw new Error('it is not JSON');
      this.checksums.take(value, (line) => this.reader.line(line));
    } catch (cause) {
      if (cause instanceof CorboError && cause.code === 'study') throw cause;
      throw new CorboError(
        'study',
        `${this.name}, line ${this.newlines + 1} is damaged: ${messageOf(cause).replace(/(?<![.?])$/, '.')} ` +
          `Fix the line in an editor, or restore the file from a backup. ${HOW_TO_EDIT} Nothing was written.`,
        { cause },
      );
    }
  }
}

const BLANK = Symbol('blank');
const UNREADABLE = Symbol('unreadable');

function parseLine(line: Buffer): unknown {
  try {
    const text = utf8.decode(line);
    return text.trim() === '' ? BLANK : JSON.parse(text);
  } catch {
    return UNREADABLE;
  }
}

function readRange(file: number, start: number, end: number): Buffer {
  const bytes = Buffer.allocUnsafe(Math.max(0, end - start));
  let filled = 0;
  while (filled < bytes.length) {
    const count = readSync(file, bytes, filled, bytes.length - filled, start + filled);
    if (count === 0) break;
    filled += count;
  }
  return bytes.subarray(0, filled);
}

/** A new file survives a power cut only once its folder is on disk too. */
function syncFolder(path: string): void {
  try {
    const folder = openSync(path, 'r');
    try {
      fsyncSync(folder);
    } finally {
      closeSync(folder);
    }
  } catch {
    // Windows and some network disks do not sync folders.
  }
}

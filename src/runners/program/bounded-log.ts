import { closeSync, openSync, writeSync } from 'node:fs';
import { LIMITS } from '../../support/limits.js';

/** The last chunks of a stream: at least `size` bytes of it, and not much more. */
export class Recent {
  private readonly chunks: Buffer[] = [];
  private length = 0;

  constructor(private readonly size: number) {}

  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.length += chunk.length;
    while (this.length - this.chunks[0].length >= this.size) this.length -= this.chunks.shift()!.length;
  }

  bytes(): Buffer {
    return Buffer.concat(this.chunks);
  }
}

const END_BYTES = 256 << 10;
const START_BYTES = LIMITS.logBytes - END_BYTES - 100;
const REFRESH_MS = 5_000;

/** A log file that keeps the start and the end of a long output. */
export class BoundedLog {
  private readonly file: number;
  private readonly recent = new Recent(END_BYTES);
  private total = 0;
  private refresh?: NodeJS.Timeout;

  constructor(path: string) {
    this.file = openSync(path, 'w');
  }

  write(chunk: Buffer): void {
    if (this.total < START_BYTES) this.put(chunk.subarray(0, START_BYTES - this.total), this.total);
    this.total += chunk.length;
    this.recent.push(chunk);
    // The end is rewritten now and then, so that a long run can be watched.
    if (this.total > START_BYTES) this.refresh ??= setTimeout(() => this.writeEnd(), REFRESH_MS);
  }

  /** The last lines with any text, joined into one, for a failure's reason. */
  lastLines(): string {
    const lines = this.recent
      .bytes()
      .subarray(-8_192)
      .toString()
      .split(/[\r\n]+/);
    // A stack trace's frames, and Node's closing line, would push the message itself out.
    const telling = lines
      .map((line) => line.trim())
      .filter((line) => !/^(at .*[\d)]( \{)?|Node\.js v\S+|\W*)$/.test(line));
    return telling
      .slice(-3)
      .map((line) => line.slice(0, 200))
      .join(' | ');
  }

  close(): void {
    if (this.total > START_BYTES) this.writeEnd();
    closeSync(this.file);
  }

  private writeEnd(): void {
    clearTimeout(this.refresh);
    this.refresh = undefined;
    const end = this.recent.bytes().subarray(-Math.min(END_BYTES, this.total - START_BYTES));
    const omitted = this.total - START_BYTES - end.length;
    const gap = Buffer.from(omitted > 0 ? `\n[corbo left out ${omitted} bytes here]\n` : '');
    this.put(Buffer.concat([gap, end]), START_BYTES);
  }

  private put(bytes: Buffer, position: number): void {
    try {
      writeSync(this.file, bytes, 0, bytes.length, position);
    } catch {
      // A full disk may cost the log, but not the run.
    }
  }
}

import { createReadStream, existsSync, statSync } from 'node:fs';
import { CorboError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { delimitedGrid } from './delimited.js';
import { jsonGrid, looksLikeJson } from './json.js';
import { createDecoder, fileError, startsWith, tooLarge } from './text.js';
import type { ColumnSpec, Grid, TableOptions } from './types.js';
import { workbookGrids } from './workbook.js';

/** The layout of a stream is judged from this much of its start. */
const HEAD_BYTES = 1 << 20;

/** A path such as `runs.xlsx:June` names a workbook and one of its sheets, whose names never have a colon. */
export function splitSheet(path: string): { file: string; sheet?: string } {
  const [, file, sheet] = /^(.+\.xls[xm]):([^:]+)$/i.exec(path) ?? [];
  return file === undefined || !existsSync(file) ? { file: path } : { file, sheet };
}

/** The bytes of a file, or of standard input for `-`. */
export class Source {
  readonly name: string;
  /** Infinity for a pipe. */
  readonly size: number = Infinity;
  bytesRead = 0;
  private maxBytes = Infinity;
  private chunks?: AsyncIterator<Buffer>;

  constructor(private readonly path: string) {
    this.name = path === '-' ? 'standard input' : path;
    try {
      const stats = path === '-' ? undefined : statSync(path);
      if (stats?.isFile()) this.size = stats.size;
    } catch (error) {
      throw fileError(path, error);
    }
  }

  /** From now on, refuses a file too large to be held in memory. */
  limitSize(): void {
    this.maxBytes = LIMITS.tableFileBytes;
    this.checkSize(Number.isFinite(this.size) ? this.size : this.bytesRead);
  }

  private checkSize(bytes: number): void {
    if (bytes <= this.maxBytes) return;
    const remedy = 'Remove rows or columns that you do not need. Candidates in CSV have no limit.';
    throw tooLarge(this.name, this.maxBytes, remedy);
  }

  /** At least `least` more bytes, unless the file ends first. */
  async read(least: number): Promise<Buffer> {
    this.chunks ??= (this.path === '-' ? process.stdin : createReadStream(this.path))[Symbol.asyncIterator]();
    const parts: Buffer[] = [];
    for (const start = this.bytesRead; this.bytesRead - start < least;) {
      const next = await this.chunks.next().catch((error: unknown) => {
        throw fileError(this.name, error);
      });
      if (next.done) break;
      parts.push(next.value);
      this.checkSize((this.bytesRead += next.value.length));
    }
    return Buffer.concat(parts);
  }

  async close(): Promise<void> {
    await this.chunks?.return?.();
  }
}

function refuseOtherFormats(head: Buffer, name: string): void {
  const formats: [number[], string][] = [
    [
      [0xd0, 0xcf, 0x11, 0xe0],
      'an old .xls workbook, or has a password. Save it as .xlsx, with none, or as CSV',
    ],
    [[0x1f, 0x8b], 'compressed. Unpack it, or pipe it in and give - as its name'],
    [[0x50, 0x41, 0x52, 0x31, 0x15], 'a Parquet file. Export it as CSV'],
    [[0x25, 0x50, 0x44, 0x46, 0x2d], 'a PDF. Export the table as CSV or .xlsx'],
  ];
  const format = formats.find(([signature]) => startsWith(head, ...signature));
  if (format) throw new CorboError('file', `${name} is ${format[1]}.`);
}

/** A file's cells: one grid, or one for each sheet. The content tells the format, whatever the extension says. */
export async function openGrids(
  source: Source,
  columns: readonly ColumnSpec[],
  options: TableOptions,
): Promise<Grid[]> {
  const { name } = source;
  const head = await source.read(HEAD_BYTES);
  const whole = async (): Promise<Buffer> => {
    source.limitSize();
    return source.read(Infinity);
  };
  if (startsWith(head, 0x50, 0x4b, 3, 4))
    return workbookGrids(Buffer.concat([head, await whole()]), name, options);
  refuseOtherFormats(head, name);

  let guessed = false;
  const decoder = createDecoder(head, name, {
    encoding: options.encoding,
    onLegacy(word) {
      if (guessed) return;
      guessed = true;
      options.onNote?.(
        `${name} is not UTF-8, so it is read as Windows-1252. ` +
          `If "${word.slice(0, 20)}" is wrong, save it as UTF-8 or give --encoding.`,
      );
    },
  });
  const text = decoder.write(head);
  if (looksLikeJson(text, name)) return [jsonGrid(text + decoder.write(await whole()) + decoder.end(), name)];
  if (head.length < HEAD_BYTES)
    return [delimitedGrid(text + decoder.end(), undefined, name, columns, options)];

  async function* rest(): AsyncGenerator<string> {
    for (let bytes; (bytes = await source.read(1 << 16)).length > 0;) yield decoder.write(bytes);
    yield decoder.end();
  }
  return [delimitedGrid(text, rest(), name, columns, options)];
}

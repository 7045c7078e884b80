import { once } from 'node:events';
import type { Choice } from '../problem/types.js';
import { formatCsv } from '../table/write.js';

/** A value as indented JSON on standard output. Typed arrays become plain ones. */
export function printJson(value: unknown): void {
  const plain = (_key: string, item: unknown): unknown => (item instanceof Float64Array ? [...item] : item);
  process.stdout.write(`${JSON.stringify(value, plain, 2)}\n`);
}

/** A table on standard output: CSV, or with `json` an array of objects, in which a missing value is null. */
export function printTable(
  header: readonly string[],
  rows: readonly (readonly (Choice | undefined)[])[],
  json = false,
): void {
  if (!json) process.stdout.write(formatCsv(header, rows));
  else printJson(rows.map((row) => Object.fromEntries(header.map((name, at) => [name, row[at] ?? null]))));
}

/** Writes to standard output, and waits while its reader is behind, so that a long output never piles up. */
export async function printChunk(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** Text from a user's file, without the control characters that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}

/** A message on standard error. On a terminal it takes the place of a progress bar, which then redraws below. */
export function note(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${printable(text)}\n`);
}

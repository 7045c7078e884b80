import { once } from 'node:events';

/** A value as indented JSON on standard output. Typed arrays become plain ones. */
export function printJson(value: unknown): void {
  const plain = (_key: string, item: unknown): unknown => (item instanceof Float64Array ? [...item] : item);
  printText(`${JSON.stringify(value, plain, 2)}\n`);
}

/** Writes to standard output, and returns whether its reader keeps up. A program gets every character. */
export function printText(text: string): boolean {
  return process.stdout.write(process.stdout.isTTY ? printable(text) : text);
}

/** Writes to standard output, and waits while its reader is behind, so that a long output never piles up. */
export async function printChunk(text: string): Promise<void> {
  if (!printText(text)) await once(process.stdout, 'drain');
}

/** Text from a user's file, without the control characters that a terminal would obey, or that reorder a line. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|[\u202A-\u202E\u2066-\u2069]/gu, '\uFFFD');
}

/** A message on standard error. On a terminal it takes the place of a progress bar, which then redraws below. */
export function note(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${printable(text)}\n`);
}

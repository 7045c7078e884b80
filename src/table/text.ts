import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { CorboError, messageOf } from '../support/errors.js';

/** Turns consecutive chunks of a file into text. A character may be split between two chunks. */
export interface Decoder {
  write(chunk: Buffer): string;
  end(): string;
}

/** It loads only for files that are not UTF-8. TextDecoder will not do: some Nodes take Windows-1252 for Latin-1. */
function iconv(): typeof import('iconv-lite') {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- lazy, yet synchronous
  return require('iconv-lite');
}

export function startsWith(bytes: Uint8Array, ...signature: number[]): boolean {
  return signature.every((byte, index) => bytes[index] === byte);
}

/** The wide encoding that a file's first bytes show, by a byte-order mark or by the zeros in its ASCII letters. */
function wideEncoding(head: Uint8Array): string | undefined {
  if (startsWith(head, 0xff, 0xfe, 0, 0)) return 'utf-32le';
  if (startsWith(head, 0, 0, 0xfe, 0xff)) return 'utf-32be';
  if (startsWith(head, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(head, 0xfe, 0xff)) return 'utf-16be';
  const sample = head.subarray(0, 1024);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  if (zeros[1] > sample.length / 4 && zeros[0] < zeros[1] / 8) return 'utf-16le';
  if (zeros[0] > sample.length / 4 && zeros[1] < zeros[0] / 8) return 'utf-16be';
  return undefined;
}

/** How many bytes at the end are the start of a UTF-8 character that the next chunk may finish. */
function unfinishedBytes(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) return 0;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? back : 0;
  }
  return 0;
}

/**
 * UTF-8, with Windows-1252 wherever the bytes are not UTF-8. Deciding word by word lets a stream
 * turn out to be Windows-1252 late, and reads a file that two editors have saved.
 */
function westernDecoder(onLegacy: (word: string) => void): Decoder {
  let held: Buffer = Buffer.alloc(0);
  let atStart = true;
  const decodeWord = (latin1: string): string => {
    const bytes = Buffer.from(latin1, 'latin1');
    if (isUtf8(bytes)) return bytes.toString();
    const word = iconv().decode(bytes, 'windows-1252');
    onLegacy(word);
    return word;
  };
  const decode = (bytes: Buffer): string => {
    const body = atStart && startsWith(bytes, 0xef, 0xbb, 0xbf) ? bytes.subarray(3) : bytes;
    atStart &&= bytes.length === 0;
    return isUtf8(body) ? body.toString() : body.toString('latin1').replace(/[\x80-\xff]+/g, decodeWord);
  };
  return {
    write(chunk) {
      const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
      const whole = bytes.length - unfinishedBytes(bytes);
      held = bytes.subarray(whole);
      return decode(bytes.subarray(0, whole));
    },
    end: () => decode(held),
  };
}

function refuseBinary(head: Uint8Array, place: string): void {
  const sample = head.subarray(0, 1024);
  // Tab to carriage return, Ctrl-Z and escape occur in text; so does a zero, as padding.
  const controls = sample.filter((byte) => (byte > 0 && byte < 9) || (byte > 13 && byte < 26)).length;
  if (controls > 1 + sample.length / 50 || (sample.length > 0 && sample.every((byte) => byte === 0))) {
    throw new CorboError('file', `${place} is not a text file. Save it as text in UTF-8.`);
  }
}

/**
 * The decoder for a file that starts with `head`. A byte-order mark outranks `encoding`.
 * `onLegacy` hears of each word that was guessed to be Windows-1252.
 */
export function createDecoder(
  head: Uint8Array,
  place: string,
  { encoding, onLegacy }: { encoding?: string; onLegacy: (word: string) => void },
): Decoder {
  const name = wideEncoding(head) ?? (startsWith(head, 0xef, 0xbb, 0xbf) ? undefined : encoding);
  if (name === undefined) {
    refuseBinary(head, place);
    return westernDecoder(onLegacy);
  }
  if (!iconv().encodingExists(name)) {
    throw new CorboError(
      'option',
      `There is no encoding ${JSON.stringify(name)}. Use a name such as utf-8, windows-1251, shift_jis or gbk.`,
    );
  }
  const decoder = iconv().getDecoder(name);
  return { write: (chunk) => decoder.write(chunk), end: () => decoder.end() ?? '' };
}

/** The text of a file in UTF-8, UTF-16 or Windows-1252, without its byte-order mark. */
export function decodeText(bytes: Uint8Array, place: string): string {
  const decoder = createDecoder(bytes, place, {
    onLegacy(word) {
      // Western words never have four accented letters in a row; Cyrillic, Greek and East Asian ones do.
      if (/\p{L}.{2,}\p{L}/u.test(word)) {
        throw new CorboError(
          'file',
          `${place} is in an encoding that is not UTF-8, UTF-16 or Windows-1252: ` +
            `a word reads as "${word.slice(0, 20)}". Save it as UTF-8.`,
        );
      }
    },
  });
  return decoder.write(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)) + decoder.end();
}

/** The system's failure to read a file, in a user's words. */
export function fileError(path: string, cause: unknown): CorboError {
  if (cause instanceof CorboError) return cause;
  const reasons: Record<string, string> = {
    ENOENT: `There is no file ${path}. Check its name and its folder.`,
    EISDIR: `${path} is a folder. Give the path of a file.`,
    EACCES: `${path} may not be read. Check its permissions.`,
    EBUSY: `${path} is locked by another program. Close it there.`,
  };
  const reason = reasons[(cause as NodeJS.ErrnoException).code ?? ''];
  return new CorboError('file', reason ?? `${path} cannot be read: ${messageOf(cause)}.`, { cause });
}

export function tooLarge(place: string, maxBytes: number, remedy: string): CorboError {
  const limit = maxBytes >= 2 ** 20 ? `${maxBytes / 2 ** 20} MB` : `${maxBytes} bytes`;
  return new CorboError('limit', `${place} is larger than the limit of ${limit}. ${remedy}`);
}

/** Reads and decodes a whole file. The limit holds for a pipe too, which has no size to ask for. */
export function readTextFile(path: string, maxBytes: number): string {
  const chunks: Buffer[] = [];
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const { size } = fstatSync(descriptor);
    for (let total = 0, count = -1; count !== 0; total += count) {
      if (Math.max(size, total) > maxBytes)
        throw tooLarge(path, maxBytes, 'Check that it is the right file.');
      const chunk = Buffer.allocUnsafe(1 << 16);
      count = readSync(descriptor, chunk);
      chunks.push(chunk.subarray(0, count));
    }
  } catch (error) {
    throw fileError(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  return decodeText(Buffer.concat(chunks), path);
}

/** Each line of a study ends with its number and a checksum, so that a changed or lost line is noticed. */
import CRC32 from 'crc-32';
import { isRecord, VERSION } from './events.js';

/** In place of a checksum: a person vouches for the line, and for its place in the file. */
const EDITED = 'edited';
/** The first version in which every line has a checksum. */
const ALWAYS_CHECKED = 2;

export const HOW_TO_EDIT = `To keep an edit, give the line "check":"${EDITED}".`;

/** Of the values and not of the bytes, which an editor may space and end in its own way. */
function checksum(line: object): string {
  return (CRC32.str(JSON.stringify(line)) >>> 0).toString(16).padStart(8, '0');
}

function misplaced(written: number, due: number): string {
  if (written === due - 1) return 'it repeats the line before it';
  const cause = written < due ? 'it was copied or moved' : 'a line before it was deleted or moved';
  return `it was written as line ${written}, and line ${due} is due here, so ${cause}`;
}

/** Follows one file from its first line. */
export class Checksums {
  /** The number of the last line that was taken. Blank lines do not count. */
  private last = 0;
  private areRequired = false;

  /** The lines that are to follow those taken, as they are written. */
  seal(values: readonly object[]): object[] {
    return values.map((value, index) => {
      const line = { ...value, line: this.last + 1 + index };
      return { ...line, check: checksum(line) };
    });
  }

  /** Hands the next line to `read` if it is sound, and else throws its fault in a few words. */
  take(value: unknown, read: (value: unknown) => void): void {
    const { check, ...rest } = isRecord(value) ? value : {};
    const version = typeof rest.version === 'number' ? rest.version : 0;
    const areRequired = this.areRequired || version >= ALWAYS_CHECKED;
    const written = Number.isSafeInteger(rest.line) ? (rest.line as number) : undefined;
    const isExempt = check === undefined ? !areRequired && rest.line === undefined : check === EDITED;
    // A newer version may check its lines in another way, and the reader refuses it.
    if (!isExempt && version <= VERSION) {
      if (check === undefined) throw new Error('it has no checksum');
      if (check !== checksum(rest)) throw new Error('it has changed since it was written');
      if (written !== this.last + 1) throw new Error(misplaced(Number(written), this.last + 1));
    }
    read(value);
    // An edited line without a number was put in by hand, and the next line still follows the one before it.
    this.last = written ?? this.last + (check === EDITED ? 0 : 1);
    this.areRequired = areRequired;
  }
}

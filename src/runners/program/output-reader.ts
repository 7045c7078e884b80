/** Finds a program's outputs in what it prints, however much that is: a line of JSON, or `name=value` lines. */
import { Recent } from './bounded-log.js';
import { toNumber, toPairs } from './printed-values.js';
import type { JobResult } from '../../node/study/trial-folder.js';

const LONGEST_LINE = 1 << 20;
/** Names that are no outputs are kept only to point out a misspelling. */
const MOST_OTHER_NAMES = 20;

/** Python writes NaN and Infinity into JSON bare, and so does many a printf. */
function parseObject(text: string): Map<string, unknown> | undefined {
  const strict = text.replace(/"(?:[^"\\]|\\.)*"|(-?(?:nan|inf(?:inity)?))/gi, (whole, word?: string) =>
    word === undefined ? whole : `"${word}"`,
  );
  try {
    return new Map(Object.entries(JSON.parse(strict) as object));
  } catch {
    return undefined;
  }
}

function lastLineEnd(bytes: Buffer): number {
  return Math.max(bytes.lastIndexOf(0x0a), bytes.lastIndexOf(0x0d)) + 1;
}

export class OutputReader {
  private values = new Map<string, unknown>();
  private readonly otherNames = new Set<string>();
  /** Whole lines from the end of the output, which are read closely once it is over. */
  private readonly recent = new Recent(64 << 10);
  /** The line so far. One that grows too long is given up. */
  private unfinished: Buffer[] | undefined = [];
  private unfinishedBytes = 0;

  constructor(
    private readonly names: readonly string[],
    /** The value of a pass, for each output that may be printed as `pass` or `fail`. */
    private readonly passValues: ReadonlyMap<string, number>,
  ) {}

  write(chunk: Buffer): void {
    const end = lastLineEnd(chunk);
    if (end > 0) {
      const start = this.unfinished ? 0 : chunk.toString('latin1').search(/[\r\n]/);
      this.skim(Buffer.concat([...(this.unfinished ?? []), chunk.subarray(start, end)]));
      [this.unfinished, this.unfinishedBytes] = [[], 0];
    }
    this.unfinishedBytes += chunk.length - end;
    if (this.unfinishedBytes > LONGEST_LINE) this.unfinished = undefined;
    this.unfinished?.push(chunk.subarray(end));
  }

  /** Undefined if nothing like a result was printed. */
  finish(): JobResult | undefined {
    this.write(Buffer.from('\n'));
    const ending = this.recent.bytes().toString();
    this.readLines(ending, true);
    // JSON that is spread over the last lines.
    const opening = ending.lastIndexOf('\n{') + 1;
    if (ending[opening] === '{') this.readObject(ending.slice(opening), true);
    if (this.values.size + this.otherNames.size === 0) return undefined;

    const faults: string[] = [];
    const numbers = [...this.values].map(([name, value]) => {
      const number = toNumber(value, this.passValues.get(name));
      if (number === undefined)
        faults.push(`${JSON.stringify(name)} as ${JSON.stringify(value).slice(0, 60)}`);
      return [name, Number.isFinite(number) || number === null ? number : String(number)] as const;
    });
    if (faults.length > 0)
      return { reason: `It printed ${faults.slice(0, 3).join(' and ')}, which is not a number.` };
    return { values: Object.fromEntries([...[...this.otherNames].map((name) => [name, null]), ...numbers]) };
  }

  /** Most of a long output cannot hold a result, and is passed over without being split into lines. */
  private skim(lines: Buffer): void {
    this.recent.push(lines);
    const hasPair = lines.includes('=') && this.names.some((name) => lines.includes(name));
    if (hasPair || lines.includes('{')) this.readLines(lines.toString(), false);
  }

  private readLines(text: string, closely: boolean): void {
    for (const untrimmed of text.split(/[\r\n]+/)) {
      const line = untrimmed.trim();
      const isObject = line.startsWith('{') && line.endsWith('}') && this.readObject(line, closely);
      if (isObject || !line.includes('=')) continue;
      for (const [name, value] of toPairs(line, this.names)) this.take(name, value, closely);
    }
  }

  /** An object with any output in it is a whole result, and replaces what came before. */
  private readObject(text: string, closely: boolean): boolean {
    const object = parseObject(text);
    if (object && this.names.some((name) => object.has(name))) {
      this.values = new Map();
      this.otherNames.clear();
    }
    for (const [name, value] of object ?? []) this.take(name, value, closely);
    return object !== undefined;
  }

  private take(name: string, value: unknown, closely: boolean): void {
    if (this.names.includes(name)) this.values.set(name, value);
    else if (closely && name !== '' && name.length <= 100 && typeof toNumber(value) === 'number') {
      this.otherNames.delete(name);
      this.otherNames.add(name);
      if (this.otherNames.size > MOST_OTHER_NAMES) this.otherNames.delete([...this.otherNames][0]);
    }
  }
}

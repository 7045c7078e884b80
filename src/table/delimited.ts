import Papa from 'papaparse';
import { CorboError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { HEADER_SEARCH_ROWS, headerScore } from './header.js';
import { tooLarge } from './text.js';
import type { Batch, ColumnSpec, Grid, TableOptions } from './types.js';

const DELIMITERS = [',', ';', '\t', '|'];
const QUOTE_REMEDY = 'Put the whole cell in quotes, and double each quote inside it.';

function unixLines(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

/** Removes the spaces in `a, "b, c"`, behind which the parser would not see the opening quote. */
function tightenQuotes(text: string, delimiter: string): string {
  if (!text.includes(' "')) return text;
  const mark = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(new RegExp(`(^|${mark}|\\n) {0,200}((?:"[^"]*")+)`, 'g'), '$1$2');
}

/** With `more`, the last row is taken as unfinished, and `meta.cursor` is where it starts. */
function parse(text: string, delimiter: string, more: boolean): Papa.ParseResult<string[]> {
  // Papa's path for text without quotes splits each line twice, and is the slower one.
  return new Papa.Parser({ delimiter, newline: '\n', fastMode: false }).parse(text, 0, more);
}

/** The delimiter that gives the best header, with the most rows of its width. */
function guessDelimiter(text: string, columns: readonly ColumnSpec[]): string {
  const sample = text.slice(0, 1 << 18);
  const present = DELIMITERS.filter((delimiter) => sample.includes(delimiter));
  if (present.length === 1 && columns.length > 1) return present[0];
  const merits = DELIMITERS.map((delimiter) => {
    const config = { delimiter, newline: '\n', preview: HEADER_SEARCH_ROWS } as const;
    const { data } = Papa.parse<string[]>(tightenQuotes(sample, delimiter), config);
    const rows = data.filter((row) => row.some((cell) => cell.trim() !== ''));
    const asHeader = (header: string[]): number => {
      // One cell more is a row's name, or a separator at its end.
      const fits = rows.map(({ length }) => [1, 0.9][length - header.length] ?? 0);
      const evenness = fits.reduce((sum, fit) => sum + fit) / rows.length;
      const score = headerScore(header, columns);
      // A wanted name is proof. Mere words are not: a title or a remark may have many commas.
      return columns.length > 0 ? score + evenness / 2 : score * evenness;
    };
    return Math.max(0, ...rows.map(asHeader));
  });
  return DELIMITERS[merits.indexOf(Math.max(...merits))];
}

/** Cuts text into rows as it arrives, and counts lines as an editor does. */
class RowSplitter {
  private unfinished = '';
  private heldReturn = '';
  private line = 1;

  constructor(
    private readonly name: string,
    private readonly delimiter: string,
    private readonly options: TableOptions,
  ) {}

  split(chunk: string, more: boolean): Batch {
    const joined = this.heldReturn + chunk;
    // A carriage return at the end may be half of a Windows line end.
    this.heldReturn = more && joined.endsWith('\r') ? '\r' : '';
    const fresh = unixLines(this.heldReturn ? joined.slice(0, -1) : joined);
    const text = tightenQuotes(this.unfinished + fresh, this.delimiter);
    const { data: rows, errors, meta } = parse(text, this.delimiter, more);
    this.unfinished = more ? text.slice(meta.cursor) : '';

    const broken = errors.find(({ row = 0 }) => row < rows.length)?.row;
    const hasQuotes = text.includes('"');
    const lines = rows.map((row, index) => {
      if (index === broken) throw this.brokenQuote();
      const line = this.line;
      this.line += 1 + (hasQuotes ? this.innerLines(row) : 0);
      return line;
    });
    if (this.unfinished.length > LIMITS.tableRowBytes) {
      const remedy = this.unfinished.includes('"')
        ? `Is a quote not closed? ${QUOTE_REMEDY}`
        : 'Is it a table?';
      throw tooLarge(`${this.name}, line ${this.line}: the row`, LIMITS.tableRowBytes, remedy);
    }
    return { rows, lines };
  }

  private brokenQuote(): CorboError {
    const cause = 'a cell opens with a quote and does not end with one.';
    return new CorboError('data', `${this.name}, line ${this.line}: ${cause} ${QUOTE_REMEDY}`);
  }

  /** The line breaks inside a row's cells. Two stray quotes, such as ditto marks, hide whole rows there. */
  private innerLines(row: readonly string[]): number {
    let count = 0;
    for (const cell of row) {
      if (!cell.includes('\n')) continue;
      const inner = cell.split('\n');
      count += inner.length - 1;
      if (row.length > 1 && cell.split(this.delimiter).length > (row.length - 1) * (inner.length - 1)) {
        this.options.onNote?.(
          `${this.name}, line ${this.line}: a quoted cell runs on to line ${this.line + count}, ` +
            'and seems to hold rows, which are not read. Is a quote there by mistake?',
        );
      }
    }
    return count;
  }
}

/** The rows of CSV, TSV and their kin. `rest` is the text after `head`, if there is any. */
export function delimitedGrid(
  head: string,
  rest: AsyncIterable<string> | undefined,
  name: string,
  columns: readonly ColumnSpec[],
  options: TableOptions,
): Grid {
  const declared = /^"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])/i.exec(head);
  const text = declared ? head.slice(declared[0].length) : head;
  const delimiter = declared?.[1] ?? guessDelimiter(unixLines(text), columns);
  const splitter = new RowSplitter(name, delimiter, options);
  async function* batches(chunks: AsyncIterable<string>): AsyncGenerator<Batch> {
    for await (const chunk of chunks) yield splitter.split(chunk, true);
    yield splitter.split('', false);
  }
  const first = splitter.split(text, rest !== undefined);
  return { name, rowWord: 'line', delimiter, head: first, rest: rest && batches(rest) };
}

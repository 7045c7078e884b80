import type { Choice } from '../problem/types.js';

/** A cell as its file holds it. In CSV every cell is text. An empty cell is `''`. */
export type Cell = string | number | boolean;

/** A column to read. It holds numbers, unless it has `choices` or `text`. */
export interface ColumnSpec {
  name: string;
  choices?: readonly Choice[];
  /** A number that is not among the choices is left for the caller to judge. */
  allowUnlisted?: boolean;
  text?: boolean;
  /** The table need not have this column. */
  optional?: boolean;
  /** Its cells may be empty. */
  allowMissing?: boolean;
  /** A table that states another unit is refused. */
  unit?: string;
  /** It holds results: `yes` and `no` are read as truths, and verdicts and status words are kept as text. */
  resultWords?: boolean;
}

export type DecimalMark = 'point' | 'comma';

/** How delimited text is written. */
export interface Dialect {
  delimiter: string;
  decimal: DecimalMark;
}

export interface TableOptions {
  /** The name or number of a workbook's sheet. By default, the one sheet that has the columns. */
  sheet?: string;
  /** Settles numbers such as `1,234`, which can be read in two ways. */
  decimal?: DecimalMark;
  /** For text that is not in UTF-8, UTF-16 or Windows-1252. */
  encoding?: string;
  /** Hears of what was skipped or guessed. */
  onNote?: (message: string) => void;
}

/** Consecutive rows, each with the number by which a user finds it. */
export interface Batch {
  rows: Cell[][];
  lines: number[];
}

/** A workbook's cell that may not be what it seems. `cell-marks.ts` says what each kind means. */
export interface CellMark {
  line: number;
  /** In its row. */
  index: number;
  kind: 'uncomputed' | 'zero' | 'percent' | 'mergedDown' | 'mergedAcross';
}

/** The cells of a file, before anything is known of their meaning. */
export interface Grid {
  /** The file, and the sheet if it has several. */
  name: string;
  /** What `lines` count. */
  rowWord: 'line' | 'row' | 'record';
  /** Of delimited text. */
  delimiter?: string;
  /** All rows or, of a stream, enough to show the layout. */
  head: Batch;
  rest?: AsyncIterable<Batch>;
  marks?: CellMark[];
}

/** Reads a table for a draft. The rest of this folder works on the survey alone, and needs no file. */
import { CorboError } from '../../support/errors.js';
import { checkLimit, LIMITS } from '../../support/limits.js';
import { counted } from '../../support/wording.js';
import { isBlank, isMissing, quote, tidy, truthOf } from '../cells.js';
import { isNumeric } from '../numbers.js';
import { withTable, type OpenTable } from '../open.js';
import { collectRows } from '../read.js';
import { statusOf, verdictOf } from '../status-words.js';
import type { Batch, Cell, TableOptions } from '../types.js';
import { isKnownUnit, splitHeading, unitInLabel } from '../units.js';
import type { Column, Survey } from './columns.js';

const MOST_COLUMNS = 1000;

/** Brackets that say which number this is, and not what it is measured in. */
const REMARK =
  /\b(mean|average|avg|median|std|stdev|sd|max|total|coded|actual|target|predicted|measured|calc\w*|exp\w*|sim\w*|before|after|initial|final|rep\w*|optional|y\/n|yes\/no)\b|\S+ \S+ \S+ \S/i;

/** What is read as a number, or was meant as one: `85%`, `<5`, `12 mm`. */
const STARTS_AS_NUMBER = /^[\s~≈<>≤≥$€£]*[-+.]?\d/;

function isVerdictWord(cell: Cell): boolean {
  return truthOf(cell) !== undefined || verdictOf(cell) !== undefined;
}

function readNumbers(
  table: OpenTable,
  { rows, lines }: Batch,
  index: number,
): Pick<Column, 'numbers' | 'slip'> {
  const read = table.reader({ name: table.header[index], allowMissing: true }, index);
  let slip: CorboError | undefined;
  const numbers = rows.map((row, at) => {
    if (statusOf(row[index]) || (slip && !isNumeric(row[index]))) return NaN;
    try {
      return Number(read(row[index], lines[at]));
    } catch (error) {
      if (!(error instanceof CorboError)) throw error;
      slip ??= error;
      return NaN;
    }
  });
  return { numbers, slip };
}

function readCells(table: OpenTable, body: Batch, index: number): Omit<Column, 'heading' | 'name'> {
  const cells = body.rows.map((row) => row[index]);
  const filled = cells.filter((cell) => !isMissing(cell));
  const status = filled.find(statusOf)?.toString().trim();
  const values = filled.filter((cell) => !statusOf(cell));
  const words = values.filter((cell) => !isNumeric(cell));
  // A column of nothing but "pending" is a result still to come, and one of "fail" is a verdict.
  const isAllFailed = values.length === 0 && filled.length > 0 && filled.every(isVerdictWord);
  if (!isAllFailed && (words.length === 0 || words.length < values.length / 2)) {
    return { ...readNumbers(table, body, index), status };
  }
  const read = table.reader({ name: table.header[index], text: true, allowMissing: true }, index);
  const isVerdict = values.every(isVerdictWord);
  const isUnread = (cell: Cell): boolean => isVerdict && !isVerdictWord(cell) && statusOf(cell) !== undefined;
  return {
    texts: cells.map((cell, at) =>
      isBlank(cell) || isUnread(cell) ? '' : String(read(cell, body.lines[at])),
    ),
    isVerdict,
    slip: values.some((cell) => STARTS_AS_NUMBER.test(String(cell)))
      ? readNumbers(table, body, index).slip
      : undefined,
  };
}

function surveyColumn(table: OpenTable, body: Batch, index: number): Column {
  const heading = table.header[index];
  const cells = readCells(table, body, index);
  const below = table.labelRows.map((row) => unitInLabel(String(row[index]))).find((unit) => unit);
  const { name, unit } = splitHeading(heading);
  const isUnit = unit !== undefined && !REMARK.test(unit) && (!cells.texts || isKnownUnit(unit));
  return { heading, ...cells, ...(isUnit ? { name, unit } : { name: heading, unit: below }) };
}

/** `Dose (g)` and `Dose (mol)` keep their headings, which alone tell them apart. */
function withUniqueNames(columns: readonly Column[]): Column[] {
  const stems = columns.map(({ heading }) => tidy(splitHeading(heading).name));
  return columns.map((column, at) =>
    column.name !== column.heading && stems.indexOf(stems[at]) !== stems.lastIndexOf(stems[at])
      ? { ...column, name: column.heading, unit: undefined }
      : column,
  );
}

/** Some numbers may head columns, as wavelengths do. In a row of data, they stand over all or most numbers. */
function refuseMissingHeader({ name, header, labelRows }: OpenTable, { rows }: Batch): void {
  const overNumbers = header.filter(
    (_, index) => rows.filter((row) => isNumeric(row[index])).length > rows.length / 2,
  );
  const names = overNumbers.filter((cell) => !isNumeric(cell) && !isMissing(cell) && !statusOf(cell));
  const repeatsBelow = (cell: string, index: number): boolean =>
    cell !== '' && !isNumeric(cell) && rows.some((row) => String(row[index]).trim() === cell);
  // Under a title, the rows are split as the title is, and stay whole.
  const below = [...labelRows, ...rows];
  const isWhole = (row: Cell[]): boolean => row.slice(1).every(isBlank) && /[,;\t].*\d/.test(String(row[0]));
  const isTitle = below.length > 0 && below.every(isWhole);
  const isData =
    isTitle ||
    header.every((cell) => /^[\d\s.,;|+-]*$/.test(cell.replace(/\de[-+]?\d/gi, ''))) ||
    (overNumbers.length > 0 && names.length === 0) ||
    (names.length <= 1 && overNumbers.filter((cell) => cell === '').length > 1) ||
    (names.length < overNumbers.length / 2 && header.some(repeatsBelow));
  if (!isData) return;
  throw new CorboError(
    'data',
    `${name} has no header: the row ${quote(header.filter((cell) => cell !== '').join(', '))} does not name ` +
      "the columns, so the header is missing. Add a first row with the columns' names.",
  );
}

/** Rows with just their first cell, such as run numbers filled in ahead or a footnote, are no runs. */
function withoutStubs(table: OpenTable, { rows, lines }: Batch, { onNote }: TableOptions): Batch {
  const isRun = rows.map((row) => table.header.length < 3 || !row.slice(1).every(isBlank));
  const stubs = lines.filter((_, at) => !isRun[at]);
  if (stubs.length > 0) {
    const others = stubs.length > 1 ? `, and ${counted(stubs.length - 1, 'more row')} like it` : '';
    onNote?.(`${table.place(stubs[0])} is skipped as it has only its first cell${others}.`);
  }
  return { rows: rows.filter((_, at) => isRun[at]), lines: lines.filter((_, at) => isRun[at]) };
}

/** Reads every column of a table that has a name or a value. */
export async function surveyTable(path: string, options: TableOptions = {}): Promise<Survey> {
  return withTable(path, [], options, async (table) => {
    const { name, header } = table;
    checkLimit(header.length, MOST_COLUMNS, `columns in ${name}`, 'Remove those that you do not need.');
    const all = await collectRows(table, [], LIMITS.runs);
    refuseMissingHeader(table, all);
    const body = withoutStubs(table, all, options);
    const columns = header.flatMap((heading, index) =>
      heading === '' && body.rows.every((row) => isBlank(row[index]))
        ? []
        : [surveyColumn(table, body, index)],
    );
    return { name, runs: body.rows.length, columns: withUniqueNames(columns) };
  });
}

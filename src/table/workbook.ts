import { buffer } from 'node:stream/consumers';
import { CorboError, messageOf } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { didYouMean } from '../support/nearest.js';
import { tooLarge } from './text.js';
import type { Cell, Grid, TableOptions } from './types.js';

const EXCEL_ROWS = 2 ** 20;

/** The number of cells from A1 to a sheet's last row and column with a value. The reader allocates them all. */
function sheetArea(xml: string): number {
  let [rows, columns] = [0, 0];
  for (const [tag] of xml.matchAll(/<(?:\w+:)?(?:c|row)\s[^<>]*>/g)) {
    const reference = /\sr\s*=\s*["']([^"']*)/.exec(tag)?.[1] ?? '0';
    const [, letters = '', row = Infinity] = /^([A-Z]*)(\d+)$/.exec(reference) ?? [];
    if (Number(row) > EXCEL_ROWS) return Infinity;
    if (letters === '' || tag.endsWith('/>')) continue;
    rows = Math.max(rows, Number(row));
    columns = Math.max(
      columns,
      [...letters].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0),
    );
  }
  return rows * columns;
}

/**
 * Refuses a small file that would fill the memory, before the reader, which has no limits, sees it.
 * yauzl stops at the first byte past an entry's declared size, so the sum of those sizes can be trusted.
 */
async function inspectArchive(bytes: Buffer, name: string, options: TableOptions): Promise<void> {
  const { fromBufferPromise } = await import('yauzl');
  const archive = await fromBufferPromise(bytes);
  const remedy = 'Copy the table alone to a new workbook, or save it as CSV.';
  let [unpacked, cells, isWorkbook, uncomputed] = [0, 0, false, false];
  for await (const entry of archive.eachEntry()) {
    isWorkbook ||= entry.fileName === 'xl/workbook.xml';
    unpacked += entry.uncompressedSize;
    if (unpacked > LIMITS.tableFileBytes) throw tooLarge(`${name}, unpacked,`, LIMITS.tableFileBytes, remedy);
    const xml = (await buffer(await archive.openReadStreamPromise(entry))).toString('latin1');
    if (!/<(\w+:)?sheetData/.test(xml)) continue;
    uncomputed ||= /<c\s(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*<\/f>(<v ?\/>|<v><\/v>)?<\/c>/.test(xml);
    if ((cells += sheetArea(xml)) > LIMITS.tableCells) {
      throw new CorboError(
        'limit',
        `${name} spans more than the limit of ${LIMITS.tableCells} cells. ${remedy}`,
      );
    }
  }
  if (!isWorkbook) throw new CorboError('file', `${name} is not an .xlsx workbook. Save it as .xlsx or CSV.`);
  if (uncomputed) {
    options.onNote?.(
      `${name} has formulas that were never computed, and read as empty. Open and save it in a spreadsheet.`,
    );
  }
}

function toCell(value: unknown): Cell {
  if (value instanceof Date) return (value.toJSON() ?? 'a date').replace(/T00:00:00.000Z$|\.000Z$/, '');
  return (value ?? '') as Cell;
}

function pickSheet(names: readonly string[], wanted: string, name: string): number {
  const exact = names.indexOf(wanted);
  const named = exact >= 0 ? exact : names.findIndex((sheet) => sheet.toLowerCase() === wanted.toLowerCase());
  const index = named >= 0 ? named : Number(wanted) - 1;
  if (index in names) return index;
  const known = names.map((sheet) => JSON.stringify(sheet)).join(', ');
  throw new CorboError(
    'option',
    `${name} has no sheet ${JSON.stringify(wanted)}.${didYouMean(wanted, names)} Its sheets are: ${known}.`,
  );
}

/** The sheets of an .xlsx workbook, or the one that `options.sheet` names. */
export async function workbookGrids(bytes: Buffer, name: string, options: TableOptions): Promise<Grid[]> {
  let sheets: { sheet: string; data: unknown[][] }[];
  try {
    await inspectArchive(bytes, name, options);
    const { default: readWorkbook } = await import('read-excel-file/universal');
    sheets = await readWorkbook(new Uint8Array(bytes).buffer, { trim: false });
    if (sheets.length === 0) throw new Error('it has no sheet');
  } catch (cause) {
    if (cause instanceof CorboError) throw cause;
    const reason = messageOf(cause).split(/\.? Either|\n/)[0];
    throw new CorboError('file', `${name} is a damaged workbook (${reason}). Save it again, or as CSV.`, {
      cause,
    });
  }
  const grids = sheets.map(({ sheet, data }): Grid => {
    const head = { rows: data.map((row) => row.map(toCell)), lines: data.map((_, index) => index + 1) };
    return {
      name: sheets.length > 1 ? `${name}, sheet ${JSON.stringify(sheet)}` : name,
      rowWord: 'row',
      head,
    };
  });
  const names = sheets.map(({ sheet }) => sheet);
  return options.sheet === undefined ? grids : [grids[pickSheet(names, options.sheet, name)]];
}

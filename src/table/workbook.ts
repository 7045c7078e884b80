import { buffer } from 'node:stream/consumers';
import { CorboError, messageOf } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { didYouMean } from '../support/nearest.js';
import { completeSheet, sheetArea, sheetsOf, type Parts } from './sheet-xml.js';
import { tooLarge } from './text.js';
import type { Cell, Grid, TableOptions } from './types.js';

/**
 * The XML in a workbook. It refuses a small file that would fill the memory, before the reader, which has no limits, sees it.
 * yauzl stops at the first byte past an entry's declared size, so the sum of those sizes can be trusted.
 */
async function unpack(bytes: Buffer, name: string): Promise<Parts> {
  const { fromBufferPromise } = await import('yauzl');
  const archive = await fromBufferPromise(bytes);
  const remedy = 'Copy the table alone to a new workbook, or save it as CSV.';
  const parts = new Map<string, string>();
  let [unpacked, cells] = [0, 0];
  for await (const entry of archive.eachEntry()) {
    unpacked += entry.uncompressedSize;
    if (unpacked > LIMITS.tableFileBytes) throw tooLarge(`${name}, unpacked,`, LIMITS.tableFileBytes, remedy);
    const xml = (await buffer(await archive.openReadStreamPromise(entry))).toString('latin1');
    if (/\.(xml|rels)$/.test(entry.fileName)) parts.set(entry.fileName, xml);
    if (!/<(\w+:)?sheetData/.test(xml)) continue;
    if ((cells += sheetArea(xml)) > LIMITS.tableCells) {
      throw new CorboError(
        'limit',
        `${name} spans more than the limit of ${LIMITS.tableCells} cells. ${remedy}`,
      );
    }
  }
  if (!parts.has('xl/workbook.xml'))
    throw new CorboError('file', `${name} is not an .xlsx workbook. Save it as .xlsx or CSV.`);
  return parts;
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
  // A tab that holds only a chart has no data.
  let sheets: { sheet: string; data?: unknown[][] }[];
  let parts: Parts;
  try {
    parts = await unpack(bytes, name);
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
  const names = sheets.map(({ sheet }) => sheet);
  const wanted = options.sheet === undefined ? [...names.keys()] : [pickSheet(names, options.sheet, name)];
  const xml = sheetsOf(parts);
  const titleOf = (at: number): string =>
    sheets.length > 1 ? `${name}, sheet ${JSON.stringify(names[at])}` : name;
  const grids = wanted.flatMap((at): Grid | [] => {
    const rows = sheets[at].data?.map((row) => row.map(toCell));
    if (!rows) return [];
    const marks = completeSheet(xml[at] ?? '', parts, rows, titleOf(at));
    return {
      name: titleOf(at),
      rowWord: 'row',
      head: { rows, lines: rows.map((_, index) => index + 1) },
      marks,
    };
  });
  if (grids.length > 0) return grids;
  throw new CorboError(
    'data',
    `${titleOf(wanted[0])} is a chart, with no cells. Give the sheet that has the table.`,
  );
}

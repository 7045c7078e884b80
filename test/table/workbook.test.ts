import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { LIMITS } from '../../src/support/limits.js';
import type { TableOptions } from '../../src/table/read.js';
import { fileSaver, readWithNotes } from './files.js';

const save = fileSaver();
const COLUMNS = [{ name: 'x' }, { name: 'kind', choices: ['a', 2, true] }, { name: 'y', allowMissing: true }];
const TABLE = [
  ['x', 'kind', 'y'],
  [1.234, 'a', '0,5'],
  [-2, 2, null],
  [3, true, 'NA'],
];
const ROWS = [
  { x: 1.234, kind: 'a', y: 0.5 },
  { x: -2, kind: 2 },
  { x: 3, kind: true },
];
const SHEET = 'xl/worksheets/sheet1.xml';

function workbook(sheets: Record<string, (string | number | boolean | Date | null)[][]>): Promise<Buffer> {
  const list = Object.entries(sheets).map(([sheet, data]) => ({ sheet, data, dateFormat: 'yyyy-mm-dd' }));
  return writeWorkbook(list).toBuffer();
}

async function withSheetXml(change: (xml: string) => string): Promise<Buffer> {
  const files = unzipSync(await workbook({ Runs: TABLE }));
  return Buffer.from(zipSync({ ...files, [SHEET]: strToU8(change(strFromU8(files[SHEET]))) }));
}

/** Sets the unpacked size that the archive's directory states for the sheet. */
function declaring(size: number, archive: Buffer): Buffer {
  archive.writeUInt32LE(size, archive.lastIndexOf(SHEET) - 22);
  return archive;
}

const read = (bytes: Uint8Array, options?: TableOptions) =>
  readWithNotes(save(bytes, 'runs.xlsx'), COLUMNS, options);

describe('a workbook', () => {
  it('gives the rows of the one sheet that has the columns, wherever the table stands', async () => {
    const shifted = [['Trials'], [], ...TABLE.map((row) => [null, ...row])];
    const { rows, place } = await read(await workbook({ Notes: [['x', 'marks']], Runs: shifted }));
    expect(rows).toEqual(ROWS);
    expect(place(1)).toMatch(/runs\.xlsx, sheet "Runs", row 5$/);
  });

  it('with two such sheets needs one to be named', async () => {
    const bytes = await workbook({ May: TABLE.slice(0, 2), June: TABLE });
    await expect(read(bytes)).rejects.toThrow(/"May" and .*"June" could each be the table.*--sheet/);
    for (const sheet of ['June', 'june', '2']) expect((await read(bytes, { sheet })).rows).toEqual(ROWS);
    await expect(read(bytes, { sheet: 'Jume' })).rejects.toThrow(/Did you mean "June"/);
  });

  it('never passes off a date as a number', async () => {
    const bytes = await workbook({ Runs: [TABLE[0], [new Date('2024-05-01'), 'a', 1]] });
    await expect(read(bytes)).rejects.toThrow(
      /row 2, column "x": "2024-05-01" is not a number\. It is a date/,
    );
  });

  it('tells of formulas that have no value yet', async () => {
    const { notes } = await read(
      await withSheetXml((xml) => xml.replace(/<c r="C2".*?<\/c>/, '<c r="C2"><f>1+1</f><v/></c>')),
    );
    expect(notes).toEqual([expect.stringMatching(/never computed/)]);
  });

  it('is refused when it is cut short, or another kind of archive', async () => {
    await expect(read((await workbook({ Runs: TABLE })).subarray(0, 900))).rejects.toThrow(
      /damaged workbook/,
    );
    await expect(read(zipSync({ 'content.xml': strToU8('<a/>') }))).rejects.toThrow(/not an \.xlsx workbook/);
  });

  it('is refused before it can fill the memory', async () => {
    const padded = (): Promise<Buffer> => withSheetXml((xml) => xml + ' '.repeat(1e6));
    await expect(read(declaring(LIMITS.tableFileBytes + 1, await padded()))).rejects.toThrow(
      /unpacked, is larger/,
    );
    await expect(read(declaring(2000, await padded()))).rejects.toThrow(/damaged workbook \(too many bytes/);
    for (const row of ['<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>', '<row r="2000000000"/>']) {
      const sparse = await withSheetXml((xml) => xml.replace('</sheetData>', `${row}</sheetData>`));
      await expect(read(sparse)).rejects.toThrow(/spans more than the limit/);
    }
  });
});

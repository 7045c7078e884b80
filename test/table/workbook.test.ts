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
const BOOK = 'xl/workbook.xml';

type Rows = (string | number | boolean | Date | null)[][];

function workbook(sheets: Record<string, Rows>): Promise<Buffer> {
  const list = Object.entries(sheets).map(([sheet, data]) => ({ sheet, data, dateFormat: 'yyyy-mm-dd' }));
  return writeWorkbook(list).toBuffer();
}

async function withSheetXml(
  change: (xml: string) => string,
  table: Rows = TABLE,
  calculation = '',
): Promise<Buffer> {
  const files = unzipSync(await workbook({ Runs: table }));
  const book = strFromU8(files[BOOK]).replace(
    /(<calcPr[^>]*>)?<\/workbook>/,
    `<calcPr ${calculation}/></workbook>`,
  );
  return Buffer.from(
    zipSync({ ...files, [BOOK]: strToU8(book), [SHEET]: strToU8(change(strFromU8(files[SHEET]))) }),
  );
}

/** The table with a spare column, and with the XML that follows the address in some cells replaced. */
function withCells(cells: Record<string, string>, calculation?: string): Promise<Buffer> {
  const change = (xml: string): string =>
    xml.replace(/<c r="(\w+)".*?<\/c>/g, (cell, at: string) =>
      cells[at] ? `<c r="${at}"${cells[at]}</c>` : cell,
    );
  return withSheetXml(
    change,
    TABLE.map((row) => [...row.map((cell) => cell ?? 'NA'), 'spare']),
    calculation,
  );
}

function merging(ranges: string[], table: Rows): Promise<Buffer> {
  const merges = ranges.map((range) => `<mergeCell ref="${range}"/>`).join('');
  return withSheetXml((xml) => xml.replace('</sheetData>', `$&<mergeCells>${merges}</mergeCells>`), table);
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

  it('gives the sheet that follows a colon in its path', async () => {
    const path = save(await workbook({ May: TABLE.slice(0, 2), June: TABLE }), 'year.xlsx');
    expect((await readWithNotes(`${path}:June`, COLUMNS, { sheet: 'May' })).rows).toEqual(ROWS);
  });

  it.each([
    ['no value', '<f>1+1</f>', ''],
    ['an empty value', '<f>1+1</f><v/>', ''],
    ['a shared formula with no value', '<f t="shared" si="0"/><v></v>', ''],
    ['0, to be computed on loading', '<f>1+1</f><v>0</v>', 'fullCalcOnLoad="1"'],
    [
      '0, to be computed by hand',
      '<f t="array" ref="C2">1+1</f><v>0</v>',
      'calcMode="manual" calcOnSave="0"',
    ],
  ])('stops at a needed formula with %s, and at no other', async (_, formula, calculation) => {
    const book = (cell: string): Promise<Buffer> => withCells({ [cell]: `>${formula}` }, calculation);
    await expect(read(await book('C2'))).rejects.toThrow(/row 2, column "y": a formula was never computed/);
    expect(await read(await book('D2'))).toMatchObject({ rows: ROWS, notes: [] });
  });

  it('takes the saved value of a formula, and doubts a 0 only with reason', async () => {
    const [zero, two, blank] = ['><f>A2</f><v>0</v>', '><f>A3</f><v>2</v>', ' t="str"><f>""</f><v></v>'];
    const sure = await read(await withCells({ C2: zero, C3: two, C4: blank }));
    expect([sure.rows.map(({ y }) => y), sure.notes]).toEqual([[0, 2, undefined], []]);
    for (const book of [
      withCells({ C2: zero, C3: two }, 'fullCalcOnLoad="1"'),
      withCells({ C2: zero, C3: zero }),
    ]) {
      expect((await read(await book)).notes).toEqual([
        expect.stringMatching(/row 2, column "y".*read as 0, but/),
      ]);
    }
  });

  it('names an error in a result, and stops at one in a setting', async () => {
    const error = ' t="e"><f>1/0</f><v>#DIV/0!</v>';
    const { rows, notes } = await read(await withCells({ C2: error }));
    expect(rows[0].y).toBeUndefined();
    expect(notes).toEqual([expect.stringMatching(/row 2, column "y": "#DIV\/0!" is read as not measured/)]);
    await expect(read(await withCells({ A3: error }))).rejects.toThrow(
      /row 3, column "x": "#DIV\/0!" is not a value/,
    );
  });

  it('passes over a tab that is a chart', async () => {
    const files = unzipSync(await workbook({ Plot: [['x']], Runs: TABLE }));
    const relations = 'xl/_rels/workbook.xml.rels';
    files[relations] = strToU8(
      strFromU8(files[relations]).replace('relationships/worksheet', 'relationships/chartsheet'),
    );
    for (const sheet of [undefined, 'Runs', '2'])
      expect((await read(zipSync(files), { sheet })).rows).toEqual(ROWS);
    await expect(read(zipSync(files), { sheet: 'Plot' })).rejects.toThrow(/"Plot" is a chart/);
  });

  it('gives a merged value to each row that it spans, and says so', async () => {
    const { rows, notes } = await read(
      await merging(['B2:B3', 'C2:C3'], [TABLE[0], [1, 'a', 5], [2], [3, 2, 6]]),
    );
    expect(rows).toEqual([
      { x: 1, kind: 'a', y: 5 },
      { x: 2, kind: 'a', y: 5 },
      { x: 3, kind: 2, y: 6 },
    ]);
    expect(notes).toEqual([expect.stringMatching(/row 3, column "kind", and 1 more: a cell is merged/)]);
  });

  it('makes no second run, or second heading, of what is merged over two rows', async () => {
    const table = [
      ['x', 'kind', 'Results'],
      [null, null, 'y'],
      [1, 'a', 5, 'a remark'],
      [null, null, null, 'another'],
    ];
    const { rows } = await read(await merging(['A1:A2', 'B1:B2', 'A3:A4', 'B3:B4', 'C3:C4'], table));
    expect(rows).toEqual([{ x: 1, kind: 'a', y: 5 }]);
  });

  it('points out what is merged across needed columns', async () => {
    const { notes } = await read(await merging(['C1:D1', 'B3:C3'], [TABLE[0], [1, 'a', 5, 5.2], [2, 'a']]));
    expect(notes).toEqual([
      expect.stringMatching(/row 3, column "y": .* read as empty/),
      expect.stringMatching(/the heading "y" spans several columns/),
    ]);
  });

  it('points out a fraction that is shown as a percentage, where the problem is in %', async () => {
    const cells = ['0%', '0.0%', '0.0"%"'].map((format) => ({ value: 0.85, format }));
    const path = save(await writeWorkbook([['a', 'b', 'c'], cells]).toBuffer(), 'shares.xlsx');
    const notesFor = async (name: string, unit?: string) =>
      (await readWithNotes(path, [{ name, unit }])).notes;
    for (const name of ['a', 'b'])
      expect(await notesFor(name, '%')).toEqual([expect.stringContaining('85% as 0.85')]);
    expect([await notesFor('a'), await notesFor('c', '%')]).toEqual([[], []]);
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

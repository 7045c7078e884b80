/** What read-excel-file leaves out of a sheet: formulas, errors, merged ranges and formats. */
import { checkLimit, LIMITS } from '../support/limits.js';
import type { Cell, CellMark } from './types.js';

const EXCEL_ROWS = 2 ** 20;

/** The attributes of each element with a name, in any namespace. */
function elements(xml: string, name: string): string[] {
  return Array.from(
    xml.matchAll(new RegExp(`<(?:\\w+:)?${name}(?=[\\s/>])([^<>]*)>`, 'g')),
    ([, tag]) => tag,
  );
}

function attribute(tag: string, name: string): string | undefined {
  for (const [, key, , value] of tag.matchAll(/\s(?:\w+:)?(\w+)\s*=\s*(["'])(.*?)\2/g))
    if (key === name) return value;
  return undefined;
}

/** `C7` is in line 7, at index 2. */
function addressOf(reference: string): { line: number; index: number } {
  const [, letters = '', line = Infinity] = /^([A-Z]*)(\d+)$/.exec(reference) ?? [];
  const column = [...letters].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0);
  return { line: Number(line), index: column - 1 };
}

/** The number of cells from A1 to a sheet's last row and column with a value. The reader allocates them all. */
export function sheetArea(xml: string): number {
  let [rows, columns] = [0, 0];
  for (const [tag] of xml.matchAll(/<(?:\w+:)?(?:c|row)\s[^<>]*>/g)) {
    const { line, index } = addressOf(attribute(tag, 'r') ?? '0');
    if (line > EXCEL_ROWS) return Infinity;
    if (index < 0 || tag.endsWith('/>')) continue;
    [rows, columns] = [Math.max(rows, line), Math.max(columns, index + 1)];
  }
  return rows * columns;
}

/** The files of a workbook, by their paths in its archive. */
export type Parts = ReadonlyMap<string, string>;

/** The XML of each sheet, in the order of the tabs. */
export function sheetsOf(parts: Parts): string[] {
  const relations = elements(parts.get('xl/_rels/workbook.xml.rels') ?? '', 'Relationship');
  const targets = new Map(relations.map((tag) => [attribute(tag, 'Id'), attribute(tag, 'Target')]));
  return elements(parts.get('xl/workbook.xml') ?? '', 'sheet').map((tag) => {
    const target = targets.get(attribute(tag, 'id')) ?? '';
    return parts.get(target.startsWith('/') ? target.slice(1) : `xl/${target}`) ?? '';
  });
}

/** A program that computes no formula stores 0 for each, and leaves the work to the spreadsheet that opens it. */
function awaitsCalculation(parts: Parts): boolean {
  const [settings = ''] = elements(parts.get('xl/workbook.xml') ?? '', 'calcPr');
  return /\s(fullCalcOnLoad=["'](1|true)|calc(OnSave|Completed)=["'](0|false))/.test(settings);
}

/** For each style, whether it shows 0.85 as 85%. */
function percentStyles(parts: Parts): boolean[] {
  const xml = parts.get('xl/styles.xml') ?? '';
  // A % in quotes or after a backslash is mere text. Formats 9 and 10 are built in.
  const isPercent = (tag: string): boolean =>
    (attribute(tag, 'formatCode') ?? '').replace(/(&quot;|").*?\1|\\./g, '').includes('%');
  const formats = new Set([
    '9',
    '10',
    ...elements(xml, 'numFmt')
      .filter(isPercent)
      .map((tag) => attribute(tag, 'numFmtId')),
  ]);
  const [, cellStyles = ''] = xml.split(/<\/?(?:\w+:)?cellXfs/);
  return elements(cellStyles, 'xf').map((tag) => formats.has(attribute(tag, 'numFmtId')));
}

function put(rows: Cell[][], line: number, index: number, cell: Cell): void {
  while (rows.length < line) rows.push([]);
  while (rows[line - 1].length < index) rows[line - 1].push('');
  rows[line - 1][index] = cell;
}

/** Marks formulas with no sure value and percentages, and puts errors such as `#REF!` back in their cells. */
function markCells(xml: string, parts: Parts, rows: Cell[][]): CellMark[] {
  const [isPending, isPercent] = [awaitsCalculation(parts), percentStyles(parts)];
  const marks: CellMark[] = [];
  const zeros: Omit<CellMark, 'kind'>[] = [];
  const computedColumns = new Set<number>();
  for (const piece of xml.split(/<(?:\w+:)?c(?=\s)/).slice(1)) {
    const tag = piece.slice(0, piece.indexOf('>'));
    const at = addressOf(attribute(tag, 'r') ?? '');
    if (tag.endsWith('/') || at.index < 0) continue;
    const [content] = piece.split(/<\/(?:\w+:)?c>/, 1);
    const [type, value] = [
      attribute(tag, 't') ?? 'n',
      /<(?:\w+:)?v(?:\s[^<>]*)?(?:\/>|>([^<]*))/.exec(content),
    ];
    const text = value?.[1]?.trim() ?? '';
    if (type === 'e' && text !== '') put(rows, at.line, at.index, text);
    if (type === 'n' && text !== '' && isPercent[Number(attribute(tag, 's'))])
      marks.push({ ...at, kind: 'percent' });
    if (!/<(?:\w+:)?f[\s/>]/.test(content)) continue;
    // Empty text is a true result, as of =IF(A2="", "", …).
    if (text === '' && !(type === 'str' && value) && type !== 'inlineStr')
      marks.push({ ...at, kind: 'uncomputed' });
    else if (type === 'n' && Number(text) === 0) zeros.push(at);
    else computedColumns.add(at.index);
  }
  for (const at of zeros) {
    if (isPending) marks.push({ ...at, kind: computedColumns.has(at.index) ? 'zero' : 'uncomputed' });
    // LibreOffice saves such zeros again without computing them, and drops the sign that they wait.
    else if (computedColumns.size === 0 && zeros.length > 1) marks.push({ ...at, kind: 'zero' });
  }
  return marks;
}

/** A merged range keeps its value in its first cell. It is copied down, since each row is a run, and not across. */
function fillMerged(xml: string, rows: Cell[][], name: string): CellMark[] {
  const marks: CellMark[] = [];
  const width = rows.reduce((most, { length }) => Math.max(most, length), 0);
  for (const tag of elements(xml, 'mergeCell')) {
    const [first, last = first] = (attribute(tag, 'ref') ?? '').split(':').map(addressOf);
    const value = rows[first.line - 1]?.[first.index] ?? '';
    for (let line = first.line; value !== '' && line <= Math.min(last.line, rows.length); line++) {
      for (let index = first.index; index <= Math.min(last.index, width - 1); index++) {
        if (line === first.line && index === first.index) continue;
        put(rows, line, index, index === first.index ? value : '');
        marks.push({ line, index, kind: index === first.index ? 'mergedDown' : 'mergedAcross' });
      }
      checkLimit(marks.length, LIMITS.tableRows, `merged cells in ${name}`, 'Unmerge them.');
    }
  }
  return marks;
}

/** Completes the rows that the reader gave for a sheet, and returns the cells that may not be what they seem. */
export function completeSheet(xml: string, parts: Parts, rows: Cell[][], name: string): CellMark[] {
  const marks = [...markCells(xml, parts, rows), ...fillMerged(xml, rows, name)];
  const width = rows.reduce((most, { length }) => Math.max(most, length), 0);
  for (const row of rows) while (row.length < width) row.push('');
  return marks;
}

import fc from 'fast-check';
import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { CorboError } from '../../src/support/errors.js';
import { LIMITS } from '../../src/support/limits.js';
import { readTable, type ColumnSpec, type TableOptions } from '../../src/table/read.js';
import { fileSaver, readWithNotes } from './files.js';

const save = fileSaver();
const COLUMNS: ColumnSpec[] = [
  { name: 'T1', unit: '°C' },
  { name: 't1' },
  { name: 'resin_kind', choices: ['époxy', 'None'] },
  { name: 'cure', allowMissing: true },
];
const ROWS = [
  { T1: 150, t1: 22.5, resin_kind: 'époxy', cure: 0.998 },
  { T1: -5, t1: 1250.25, resin_kind: 'None', cure: undefined },
];
const HEADER = 'T1,t1,resin_kind,cure\n';
const BODY = '150,22.5,époxy,0.998\n-5,1250.25,None,\n';
const CLEAN = HEADER + BODY;
const GERMAN = CLEAN.replaceAll(',', ';').replaceAll('.', ',');
const eachLine = (change: (line: string, at: number) => string): string =>
  CLEAN.trimEnd().split('\n').map(change).join('\n');
const read = (content: string | Uint8Array, options?: TableOptions) =>
  readWithNotes(save(content), COLUMNS, options);
const XY = [{ name: 'x' }, { name: 'y', allowMissing: true }];
const readXy = (content: string, options?: TableOptions) => readWithNotes(save(content), XY, options);

describe('a table as people save it gives the same rows as the clean one', () => {
  const columns = Object.fromEntries(COLUMNS.map(({ name }) => [name, ROWS.map((row) => row[name as 'T1'])]));
  it.each<[string, string | Uint8Array]>([
    ['clean', CLEAN],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['semicolons and decimal commas', GERMAN],
    ['semicolons and decimal points', CLEAN.replaceAll(',', ';')],
    ['decimal commas in quotes', GERMAN.replace(/[^;\n]+/g, '"$&"').replaceAll(';', ',')],
    ['thousands after commas', CLEAN.replace('1250.25', '"1,250.25"')],
    ['thousands after points', GERMAN.replace('1250', '1.250')],
    ['thousands after thin spaces', GERMAN.replace('1250', '1\u202F250')],
    ['typographic minus, wide digits, Fortran', CLEAN.replace('-5', '−５').replace('150', '1.5D+02')],
    ['a sep= line', `sep=~\r\n${CLEAN.replaceAll(',', '~')}`],
    ['Windows line ends', CLEAN.replaceAll('\n', '\r\n')],
    ['old Mac line ends', CLEAN.replaceAll('\n', '\r')],
    ['mixed line ends', CLEAN.replace('\n', '\r\n')],
    ['UTF-16', Buffer.from(`\uFEFF${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
    ['Windows-1252', Buffer.from(GERMAN, 'latin1')],
    ['decomposed accents', CLEAN.normalize('NFD')],
    ['a title', `Oven trials, week 3, T1, t1\n\n${GERMAN}`],
    ['a row of groups', `set,,,measured\n${CLEAN}`],
    ['a row of units', `${HEADER}°C,1/s,,-\n${BODY}`],
    ['dashes for units', `${HEADER}-,-,-,-\n${BODY}`],
    ['units and types', `${HEADER}[1],kg/m3,-,%\nint64,float64,str,float64\n${BODY}`],
    ['units in the header', CLEAN.replace('T1', 'T1 [°C]')],
    ['row names from pandas', eachLine((line, at) => `${at ? at - 1 : ''},${line}`)],
    ['row names from R', eachLine((line, at) => (at ? `"${at}",${line}` : line))],
    ['a header from NumPy', `# ${CLEAN}`],
    ['empty rows', `\n${CLEAN.replaceAll('\n', '\n,,,\n \n')}\x1a`],
    ['extra columns', eachLine((line, at) => `${at ? '"a, b\nc"' : 'note'},${line},`)],
    ['trailing separators on data alone', eachLine((line, at) => (at ? `${line},` : line))],
    ['a short row', CLEAN.replace('None,', 'None')],
    ['stray spaces', CLEAN.replaceAll(',', ' ,\u00A0')],
    ['spaces before quotes', eachLine((line) => `${line.replace(/[^,]+/g, ' "$&"')}, "a, b"`)],
    ['other letter case', CLEAN.replace('resin_kind,cure', 'Resin Kind,CURE').replace('None', 'NONE')],
    ['two files joined', CLEAN.replace('-5', `${HEADER}# second day\n-5`)],
    [
      'Markdown',
      eachLine((line, at) => `| ${line.replaceAll(',', ' | ')} |${at ? '' : '\n|---|---|---|---|'}`),
    ],
    ['JSON records', JSON.stringify(ROWS)],
    ['JSON records under a key', JSON.stringify({ title: 'a', runs: ROWS }, null, 1)],
    ['JSON columns', JSON.stringify(columns)],
    ["JSON with Python's NaN", JSON.stringify(columns).replace('null', 'NaN')],
    [
      'JSON split by pandas',
      JSON.stringify({ columns: Object.keys(columns), data: ROWS.map(Object.values) }),
    ],
    ['JSON with a comment and a last comma', `// runs\n${JSON.stringify(ROWS).replace(/]$/, ',]')}`],
    ['JSON Lines', ROWS.map((row) => JSON.stringify(row)).join('\r\n')],
    ...['NA', 'n/a', 'NaN', '#N/A', '#DIV/0!', 'null', '-', '-inf'].map((word): [string, string] => [
      `${word} for a missing value`,
      CLEAN.replace('None,', `None,${word}`),
    ]),
  ])('%s', async (_, content) => {
    expect((await read(content)).rows).toEqual(ROWS);
  });

  it('and a clean one gives no note', async () => {
    expect((await read(CLEAN)).notes).toEqual([]);
  });

  it('in any code page that the user names', async () => {
    const path = save(Buffer.from('\xec\xe0\xf1\xf1\xe0\n1\n', 'latin1'));
    expect((await readTable(path, [{ name: 'масса' }], { encoding: 'cp1251' })).rows).toEqual([{ масса: 1 }]);
    await expect(readTable(path, XY, { encoding: 'runic' })).rejects.toThrow(/no encoding "runic"/);
  });

  it('with any text as a name', async () => {
    const columns = [{ name: '__proto__' }, { name: 'constructor', allowMissing: true }];
    for (const content of [
      '__proto__,constructor\n1,\n2,3',
      '[{"__proto__":1},{"__proto__":2,"constructor":3}]',
    ]) {
      const { rows } = await readTable(save(content), columns);
      expect(rows.map(Object.values)).toEqual([
        [1, undefined],
        [2, 3],
      ]);
    }
  });
});

describe('a mistake or a doubt is refused, with its place and its cause', () => {
  it.each<[string, string | Uint8Array, RegExp]>([
    ['an empty file', ' \n', /is empty/],
    ['no header', '1,2,3,4\n', /Add a first row/],
    [
      'a misspelt column',
      CLEAN.replace('cure', 'curre'),
      /line 1: there is no column "cure"\. Did you mean "curre"/,
    ],
    [
      'T1 and t1 in capitals',
      CLEAN.replace('t1', 'T1'),
      /columns 1 \("T1"\) and 2 \("T1"\) could each be "T1"/,
    ],
    ['T1 without t1', CLEAN.replace('t1', 'time'), /no column "t1"/],
    ['another unit', CLEAN.replace('T1', 'T1 (°F)'), /line 1: T1 is in °F here and in °C in the problem/],
    ['a word', CLEAN.replace('22.5', 'long'), /line 2, column "t1": "long" is not a number/],
    ['hexadecimal', CLEAN.replace('150', '0x96'), /"0x96" is not a number/],
    ['a percentage', CLEAN.replace('0.998', '99%'), /without the % sign/],
    ['a missing parameter', CLEAN.replace('-5', ''), /line 3, column "T1": the cell is empty/],
    ['an overflowing parameter', CLEAN.replace('-5', '1e999'), /"1e999" is not a value/],
    ['an unknown choice', CLEAN.replace('époxy', 'epoxi'), /line 2, .*Did you mean "époxy"/],
    ['a first row of slips', `${HEADER}15O,22 min,epoxi,O.9\n${BODY}`, /line 2, column "T1"/],
    ['a first row with only a choice', `${HEADER}hot,long,époxy,good\n${BODY}`, /line 2, column "T1"/],
    ['a first row of NA', `${HEADER}NA,NA,NA,NA\n${BODY}`, /line 2, column "T1"/],
    ['units among the data', `${CLEAN}°C,min,,\n`, /line 4, column "T1"/],
    ['decimal commas between commas', CLEAN.replace('22.5', '22,5').replace('1250.25', '1250,25'), /5 cells/],
    ['an open quote', CLEAN.replace('époxy', '"époxy'), /line 2: a cell opens with a quote/],
    ['a row of means', `run,${HEADER}a,1,1,None,1\nb,3,3,None,3\nMean,2,2,None,2`, /line 4: the row "Mean"/],
    ['broken JSON', '[\n{"T1": 1 2}\n]', /line 2: this is not valid JSON/],
    ['uneven JSON columns', '{"T1": [1], "t1": [1, 2]}', /do not have the same rows/],
    ['a word in JSON', JSON.stringify([{ T1: 'a', t1: 'b' }, ...ROWS]), /record 1, column "T1"/],
    ['an old workbook', Buffer.from([0xd0, 0xcf, 0x11, 0xe0, 0]), /old \.xls workbook/],
    ['a compressed file', gzipSync(CLEAN), /compressed/],
  ])('%s', async (_, content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  it('counts lines as an editor does', async () => {
    const { place } = await readXy('sep=,\r\ntitle\r\n\r\nx,y,note\r\n1,2,"a\r\nb"\r\n\r\n3,4,\r\n');
    expect([place(0), place(1)].map((text) => text.split(', ').at(-1))).toEqual(['line 5', 'line 8']);
  });

  it('whatever the file holds, by a CorboError', async () => {
    const pieces = fc.constantFrom(
      ...'x y , ; " 1 . { } [ ] : "x": NA # sep= \n \r \t \0 é'.split(' '),
      'x,y\n',
      ' ',
    );
    await fc.assert(
      fc.asyncProperty(fc.string({ unit: pieces, maxLength: 30, size: 'max' }), (content) =>
        readXy(content).then(
          ({ rows }) => rows.every(({ x }) => Number.isFinite(x)),
          (error) => error instanceof CorboError,
        ),
      ),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe('a number with two readings', () => {
  it.each([
    ['x,y\n"1,234",5', /"1,234" could be 1234 or 1.234\. Give --decimal/],
    ['x;y\n1.234;5', /"1.234" could be 1.234 or 1234/],
    ['x;y\n1,234;5\n0,5;5\n0.5;5', /"1,234" could be/],
  ])('is refused where nothing settles it: %j', async (content, message) => {
    await expect(readXy(content)).rejects.toThrow(message);
  });

  it.each<[string, TableOptions, number]>([
    ['x,y\n1.234,5', {}, 1.234],
    ['x;y\n0,234;5', {}, 0.234],
    ['x;y\n1,234;0,5', {}, 1.234],
    ['x;y\n1.234;0,5\n0.5;1', {}, 1.234],
    ['x;y\n1,234;5', { decimal: 'comma' }, 1.234],
    ['x;y\n1,234;5', { decimal: 'point' }, 1234],
    ['x,y\n1.234,5', { decimal: 'comma' }, 1234],
  ])('follows the user, its column, then its table: %j %j', async (content, options, x) => {
    expect(await readXy(content, options).then(({ rows, notes }) => [rows[0].x, notes])).toEqual([x, []]);
  });

  it('is taken for thousands only with a note', async () => {
    const { rows, notes } = await readXy('x;y\n1.234;0,5');
    expect(rows[0].x).toBe(1234);
    expect(notes).toEqual([expect.stringMatching(/line 2, column "x".*read as 1234/)]);
  });
});

describe('no row is dropped in silence', () => {
  it.each([
    ['x,y\none,two\n1,2', /line 2 is skipped as a row of units or types: "one, two"/],
    ['5,6\nx,y\n1,2', /line 1 is skipped as it is above the header/],
    ['x,y,note\n1,2,\n,,lost', /line 3 is skipped as it has none of the values: "lost"/],
    ['x,y,note\n1,2,"\n3,4,"\n', /line 2: a quoted cell runs on to line 3/],
    ['x,y\n1', /line 2 has 1 of 2 cells/],
  ])('%j', async (content, note) => {
    const { rows, notes } = await readXy(content);
    expect(rows).toHaveLength(1);
    expect(notes).toEqual([expect.stringMatching(note)]);
  });

  it('each line under the header is a row, a note or an error', async () => {
    const cell = fc.constantFrom('1', '2.5', '', 'NA', 'mm', 'x', 'y', '#', '# a', '3O', '-');
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.array(cell, { minLength: 1, maxLength: 3 }), { maxLength: 4 }),
        async (body) => {
          const table = await readXy(['x,y', ...body].join('\n')).catch(
            (error: unknown) => error as CorboError,
          );
          if (table instanceof Error) return void expect(table.message).toMatch(/line \d/);
          const skipped = table.notes.filter((note) => note.includes('is skipped'));
          expect(table.rows.length + skipped.length).toBe(body.filter((row) => row.join('') !== '').length);
        },
      ),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe('a long table', () => {
  const count = 40_000;
  const long = `x,note,y\r\n${Array.from({ length: count }, (_, at) => `${at}, "é€ ""q"",\r\n${'z'.repeat(at % 37)}",-${at}.5\r\n`).join('')}`;

  it('loses nothing where its chunks meet', async () => {
    const { rows, place } = await readTable(save(long), [...XY, { name: 'note', text: true }]);
    const wrong = rows.filter(
      ({ x, y, note }, at) =>
        x !== at || y !== -at - 0.5 || note !== `é€ "q",\n${'z'.repeat(at % 37)}`.trim(),
    );
    expect([rows.length, wrong]).toEqual([count, []]);
    expect(place(count - 1)).toMatch(`line ${2 * count}`);
  });

  it('is refused past the limits of rows, of a row and of a file', async () => {
    await expect(readTable(save(long), XY, { maxRows: 100 })).rejects.toThrow(
      /more rows than the limit of 100/,
    );
    await expect(readXy(`x,y\n1,"2\n${'3,4\n'.repeat(400_000)}`)).rejects.toThrow(
      /line 2: .*quote not closed/,
    );
    const path = save(CLEAN);
    truncateSync(path, LIMITS.tableFileBytes + 1);
    await expect(readTable(path, COLUMNS)).rejects.toThrow(/larger than the limit of 100 MB/);
  });
});

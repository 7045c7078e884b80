import fc from 'fast-check';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { readTable } from '../../src/table/read.js';
import { formatCsv } from '../../src/table/write.js';
import { fileSaver } from './files.js';

const save = fileSaver();
const awkward = fc.string({ unit: fc.constantFrom(...'=+-@\'" \t\r\n,;|#1aAé'), maxLength: 5 });

describe('CSV that corbo writes', () => {
  it('guards formulas, and leaves negative numbers alone', () => {
    expect(
      formatCsv(
        ['=a', 'b'],
        [
          ['@SUM(1)', -1.5],
          ['-2+3', undefined],
          ['a,"b"', NaN],
        ],
      ),
    ).toBe(`'=a,b\n'@SUM(1),-1.5\n'-2+3,\n"a,""b""",\n`);
  });

  it('has no cell that starts a formula, unless it is a number', () => {
    fc.assert(
      fc.property(awkward, (text) => {
        const [[cell]] = Papa.parse<string[]>(formatCsv([text, 'x'], []), {
          delimiter: ',',
          newline: '\n',
        }).data;
        expect(/^\s*[=+\-@]|^[\t\r]/.test(cell) && !Number.isFinite(Number(cell))).toBe(false);
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  it('reads back to the same names, choices and numbers', async () => {
    // Line ends inside a cell read as one kind, so two choices must differ in more than that.
    const choices = fc.uniqueArray(awkward, {
      minLength: 1,
      selector: (text) => text.replace(/\s+/g, ' ').trim(),
    });
    const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
    const name = awkward.map((text) => `${text}n`);
    await fc.assert(
      fc.asyncProperty(name, choices, number, async (name, choices, x) => {
        const path = save(
          formatCsv(
            [name, 'x'],
            choices.map((choice) => [choice, x]),
          ),
        );
        const { rows } = await readTable(path, [{ name, choices }, { name: 'x' }]);
        expect(rows).toEqual(choices.map((choice) => ({ [name]: choice, x })));
      }),
      { seed: 1, numRuns: 400 },
    );
  });
});

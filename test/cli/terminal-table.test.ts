import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { oneLine, tableLines, widthOf } from '../../src/cli/terminal-table.js';
import { chance, plusMinus } from '../../src/cli/words.js';

const COLUMNS = [
  { title: 'trial', cells: ['9', '10'], isKey: true },
  { title: '温度', cells: ['80.5', '120'], unit: '°C' },
  { title: 'finish', cells: ['研磨仕上', 'cafe\u0301'] },
  { title: 'load', cells: ['9.51 ± 0.53', ''], unit: 'kN' },
];

describe('a table for a terminal', () => {
  it('lines up decimal points, units and wide characters', () => {
    expect(tableLines(COLUMNS, 80)).toEqual([
      'trial   温度       finish     load',
      ' 9       80.5 °C   研磨仕上   9.51 ± 0.53 kN',
      '10      120   °C   cafe\u0301',
    ]);
  });

  it('is turned on its side, and then split with its key, as the window narrows', () => {
    expect(tableLines(COLUMNS, 40)[1]).toBe('温度     80.5 °C          120 °C');
    expect(tableLines(COLUMNS, 28).filter((line) => line.startsWith('trial'))).toEqual([
      'trial   温度       finish',
      'trial   load',
    ]);
  });

  it('fits any window that holds its widest column, and loses no cell', () => {
    const word = fc.string({ unit: fc.constantFrom('a', '温', 'é', '😀'), minLength: 1, maxLength: 5 });
    const size = fc.integer({ min: 1, max: 12 });
    fc.assert(
      fc.property(size, size, word, fc.integer({ min: 34, max: 150 }), (count, rows, text, width) => {
        const columns = Array.from({ length: count }, (_, at) => ({
          title: `c${at}`,
          cells: Array.from({ length: rows }, (_, row) => `${text}:${at}:${row}`),
        }));
        const lines = tableLines(columns, width);
        expect(Math.max(...lines.map(widthOf))).toBeLessThanOrEqual(width);
        expect(lines.join(' ').split(/ +/)).toEqual(
          expect.arrayContaining(columns.flatMap(({ cells }) => cells)),
        );
      }),
      { seed: 1 },
    );
  });

  it('gives a terminal nothing to obey', () => {
    expect(oneLine('a\x1b[2Jb\r\nc\td\x9b\u202Ee\r')).toBe('a�[2Jb c d��e�');
  });
});

describe('a prediction', () => {
  it.each([
    [26.9612, 0.5312, '26.96 ± 0.53'],
    [0.48, 0.0199, '0.480 ± 0.020'],
    [123456, 2345, '123500 ± 2300'],
    [-0.001, 3.2, '0.0 ± 3.2'],
    [9.9996, 0.0999, '10.00 ± 0.10'],
    [1.23456e-9, 5.3e-11, '1.235e-9 ± 5.3e-11'],
    [3.14159265, 1e-9, '3.14159 ± 1e-9'],
    [2, 0, '2 ± 0'],
  ])('of %d and %d reads %s', (mean, sd, text) => expect(plusMinus(mean, sd)).toBe(text));

  it('is never called certain', () => {
    expect([0.004, 0.5, 0.996].map(chance)).toEqual(['<1%', '50%', '>99%']);
  });
});

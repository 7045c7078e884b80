import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Choice } from '../../src/problem/types.js';
import { fill, fillBytes } from '../../src/runners/program/placeholders.js';

const values = new Map<string, Choice>([
  ['x', 1234.56789],
  ['Cement (kg/m3)', 0.00012],
  ['Ø', '{x} é'],
]);

describe('placeholders', () => {
  it.each([
    ['--x={x},{Cement (kg/m3)}', '--x=1234.56789,0.00012'],
    ['{x:10.2f}|{x:.3e}|{Cement (kg/m3):.1E}|{x:.3g}|{x:6d}', '   1234.57|1.235e+03|1.2E-04|1230|  1235'],
    ['{Ø}', '{x} é'],
    ['{"a":{x}} {{x}} ${x} {y} {print $1}', '{"a":1234.56789} {x} ${x} {y} {print $1}'],
  ])('turn %j into %j', (text, filled) => {
    expect(fill(text, values)).toBe(filled);
  });

  it('pass any name and any value unchanged', () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab $&\\\'"(){}[].*:\né') });
    const property = fc.property(text, text, (name, value) => {
      expect(fill(`<{n${name}}>`, new Map([[`n${name}`, value]]))).toBe(`<${value}>`);
    });
    fc.assert(property, { seed: 1 });
  });

  it("keep a deck's other bytes, in whatever encoding", () => {
    const deck = (middle: string): Buffer =>
      Buffer.concat([Buffer.of(0xb0, 0xff), Buffer.from(middle), Buffer.of(13, 10)]);
    expect(fillBytes(deck('{Ø}'), values)).toEqual(deck('{x} é'));
  });
});

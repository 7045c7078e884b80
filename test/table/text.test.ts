import fc from 'fast-check';
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createDecoder, decodeText, readTextFile } from '../../src/table/text.js';
import { fileSaver } from './files.js';

const save = fileSaver();
const TEXT = 'T1: { unit: °C } # €5 – µm\n';

describe('decoding', () => {
  it.each<[string, Buffer]>([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
    ['UTF-16LE with a mark', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
    ['UTF-16BE with a mark', Buffer.from(`\uFEFF${TEXT}`, 'utf16le').swap16()],
    ['UTF-16LE without one', Buffer.from(TEXT, 'utf16le')],
    ['UTF-16BE without one', Buffer.from(TEXT, 'utf16le').swap16()],
    ['Windows-1252, which is not Latin-1', Buffer.from('T1: { unit: \xb0C } # \x805 \x96 \xb5m\n', 'latin1')],
    [
      'UTF-8 with one stray byte',
      Buffer.concat([Buffer.from(TEXT.slice(0, -3)), Buffer.from([0xb5, 0x6d, 10])]),
    ],
  ])('reads %s', (_, bytes) => {
    expect(decodeText(bytes, 'a.yaml')).toBe(TEXT);
  });

  it('gives the same text wherever the chunks are cut', () => {
    const cuts = fc.tuple(fc.string({ unit: 'grapheme' }), fc.integer({ min: 1, max: 7 }), fc.boolean());
    fc.assert(
      fc.property(cuts, ([text, size, wide]) => {
        const bytes = Buffer.from(`\uFEFF${text}`, wide ? 'utf16le' : 'utf8');
        const decoder = createDecoder(bytes, 'a', { onLegacy: () => expect.unreachable() });
        let decoded = '';
        for (let at = 0; at < bytes.length; at += size)
          decoded += decoder.write(bytes.subarray(at, at + size));
        expect(decoded + decoder.end()).toBe(text);
      }),
      { seed: 1 },
    );
  });

  it('refuses another code page, and does not garble it', () => {
    const cyrillic = Buffer.from('minimize: \xec\xe0\xf1\xf1\xe0', 'latin1');
    expect(() => decodeText(cyrillic, 'a.yaml')).toThrow(/a\.yaml is in an encoding .* Save it as UTF-8/);
  });

  it('refuses binary data', () => {
    expect(() =>
      decodeText(
        Uint8Array.from({ length: 256 }, (_, at) => at),
        'a.png',
      ),
    ).toThrow(/not a text file/);
  });
});

describe('reading a file', () => {
  it('accepts a file at its limit, and refuses one byte more', () => {
    expect(readTextFile(save('12345'), 5)).toBe('12345');
    expect(() => readTextFile(save('123456'), 5)).toThrow(/larger than the limit of 5 bytes/);
  });

  it('names a missing file and a folder', () => {
    expect(() => readTextFile(`${save('')}x`, 5)).toThrow(/There is no file .*runs\.csvx/);
    expect(() => readTextFile(dirname(save('')), 1e6)).toThrow(/is a folder/);
  });
});

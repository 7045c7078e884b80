import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Study } from '../../src/index.js';
import { BOWL, bowl, NO_MODEL, scratchFile, vouchedFor } from './fixtures.js';

const linesOf = (file: string): string[] => readFileSync(file, 'utf8').trimEnd().split('\n');
const rewrite = (file: string, lines: string[]): void => writeFileSync(file, `${lines.join('\n')}\n`);
const unsealed = (line: string): string => line.replace(/,"line":\d+,"check":"\w+"/, '');

/** Eight lines: the header, three asks, three results and a correction. */
async function written(): Promise<string> {
  const file = scratchFile();
  const study = new Study(BOWL, { ...NO_MODEL, file });
  for (const trial of await study.ask(3)) await study.tell(trial, bowl(trial.parameters));
  await study.correct(1, { loss: 22.4 });
  return file;
}

describe('the checksums of a study file', () => {
  it('name the line of any changed byte, unless the change leaves every value as it was', async () => {
    const file = await written();
    const [bytes, { trials }] = [readFileSync(file), Study.open(file)];
    const byte = fc.oneof(fc.nat(255), fc.integer({ min: 48, max: 57 }));
    const property = fc.property(fc.nat(bytes.length - 2), byte, (at, value) => {
      writeFileSync(file, bytes.with(at, value));
      const line = 1 + bytes.subarray(0, at).filter((each) => each === 10).length;
      let opened: unknown;
      try {
        opened = Study.open(file).trials;
      } catch (error) {
        const message = expect.stringMatching(new RegExp(`line ${line}\\b|in version`));
        return void expect(error).toMatchObject({ code: 'study', message });
      }
      expect(opened).toEqual(trials);
    });
    fc.assert(property, { seed: 1, numRuns: 600 });
  });

  it.each<[string, (lines: string[]) => string[], RegExp]>([
    ['a deleted line', (lines) => lines.toSpliced(5, 1), /line 6 .* a line before it was deleted/],
    ['a doubled line', (lines) => [...lines, lines[7]], /line 9 .* repeats the line before it/],
    ['a line copied from earlier', (lines) => [...lines, lines[4]], /line 9 .* copied or moved/],
    ['swapped lines', (lines) => lines.with(5, lines[6]).with(6, lines[5]), /line 6 .* written as line 7/],
    ['a stripped checksum', (lines) => lines.with(7, unsealed(lines[7])), /line 8 .* no checksum/],
    ['all checksums stripped', (lines) => lines.map(unsealed), /line 1 .* no checksum/],
  ])('notice %s, and say how an edit is made', async (_, damage, message) => {
    const file = await written();
    rewrite(file, damage(linesOf(file)));
    expect(() => Study.open(file)).toThrow(message);
    expect(() => Study.open(file)).toThrow('"check":"edited"');
  });

  it('let a line be changed, deleted or put in on purpose, and go on checking the others', async () => {
    const file = await written();
    const lines = linesOf(file);
    const inserted = '{"event":"abandon","trial":1,"check":"edited"}';
    const changed = vouchedFor(lines[7].replace('22.4', '92.4'));
    rewrite(file, [...lines.slice(0, 5), inserted, lines[5], changed]);
    await Study.open(file).ask();
    const { trials } = Study.open(file);
    expect(trials.map(({ state }) => state)).toEqual(['abandoned', 'done', 'pending', 'pending']);
    expect(trials[0].outputs.loss).toBe(92.4);
    rewrite(
      file,
      linesOf(file).map((line) => line.replace('"trial":4', '"trial":4,"cost":0')),
    );
    expect(() => Study.open(file)).toThrow(/line 9 is damaged: it has changed/);
  });

  it('pass an editor that spaces the JSON, escapes it and drops the last newline', async () => {
    const file = await written();
    await Study.open(file).abandon(2, 'zu heiß');
    const { trials } = Study.open(file);
    writeFileSync(file, linesOf(file).join(' \r\n').replaceAll('":', '": ').replace('ß', '\\u00df'));
    await Study.open(file).ask();
    expect(Study.open(file).trials.slice(0, 3)).toEqual(trials);
  });
});

describe('a study file of version 1', () => {
  function copied(): string {
    const file = scratchFile();
    copyFileSync(join(__dirname, 'version-1.jsonl'), file);
    return file;
  }

  it('has its new lines checked, and may be written by a reader of version 1 between them', async () => {
    const file = copied();
    await Study.open(file).tell(5, { warp: 22.4, cure: 1 });
    rewrite(file, [...linesOf(file), '{"event":"ask","trial":6,"parameters":{"T":130,"resin":"A"}}']);
    await Study.open(file).fail(6, 'burnt');
    const lines = linesOf(file);
    expect(lines.filter((line) => line.includes('"version":2'))).toEqual([]);
    rewrite(file, lines.with(17, lines[17].replace('22.4', '92.4')));
    expect(() => Study.open(file)).toThrow('line 18 is damaged: it has changed');
    rewrite(file, lines.with(17, lines[17].replace(/,"check":"\w+"/, '')));
    expect(() => Study.open(file)).toThrow('line 18 is damaged: it has no checksum');
  });

  it('is raised to version 2, once, by a line before the first event that needs it', async () => {
    const file = copied();
    const before = linesOf(file);
    await Study.open(file).abandon(5);
    await Study.open(file).abandon(4);
    const lines = linesOf(file);
    expect(lines.slice(0, before.length)).toEqual(before);
    expect(lines.slice(before.length).map((line) => JSON.parse(line).version)).toEqual([
      2,
      undefined,
      undefined,
    ]);
    expect((await Study.open(file).model()).summary().model).toBe('separable');
    rewrite(file, lines.with(-1, unsealed(lines.at(-1)!)));
    expect(() => Study.open(file)).toThrow('no checksum');
  });
});

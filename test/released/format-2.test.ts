/** `kiln.jsonl` is a sample of version 2 of the study format, with each event that is new in it. */
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Study } from '../../src/index.js';
import { scratchFolder } from '../cure/scratch.js';
import { readFixture } from './fixtures.js';

const folder = scratchFolder();
const text = readFixture('studies', 'kiln.jsonl');

describe('a study of version 2', () => {
  it('opens with its amended problem and every value of every trial', () => {
    const { problem, trials, best } = Study.open(folder.write('read.jsonl', text));
    expect(problem).toMatchObject({
      parameters: { heat: { min: 120 }, glaze: { choices: ['matt', 'gloss'] }, soak: { step: 5 } },
      constraints: { sag: { max: 0.55 } },
    });
    expect(
      trials.map(({ state, parameters: { heat, glaze, soak }, outputs: { strength, sag }, reason }) =>
        [state, heat, glaze, soak, strength, sag, reason].join(),
      ),
    ).toEqual([
      'done,110,matt,30,18.2,0.21,',
      'done,130,gloss,30,22.9,0.33,',
      'done,150,raku,30,26.1,0.47,',
      'done,170,matt,30,24.4,0.58,',
      'done,190,gloss,30,27.5,0.81,',
      'done,160,gloss,30,25.6,0.52,',
      'abandoned,165.27410250439516,raku,30,,,the kiln broke',
      'failed,100,raku,30,,,cracked',
      'pending,160,gloss,30,,,',
      'done,140,matt,45,23,0.4,',
    ]);
    expect(best?.id).toBe(6);
  });

  it('goes on, and only grows', async () => {
    const file = folder.write('resume.jsonl', text);
    await Study.open(file).tell(9, { strength: 25.9, sag: 0.53 });
    expect(await Study.open(file).ask()).toMatchObject({ id: 11, state: 'pending' });
    expect(Study.open(file).best?.id).toBe(9);
    expect(readFileSync(file, 'utf8').slice(0, text.length)).toBe(text);
  });

  it('is refused with a changed digit, whose line is named', () => {
    const file = folder.write('changed.jsonl', text.replace('22.9', '92.9'));
    expect(() => Study.open(file)).toThrow('line 3 is damaged');
  });
});

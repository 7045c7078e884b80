import { PassThrough, Readable } from 'node:stream';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { askObjective } from '../../src/cli/questions.js';
import { save, table } from '../table/draft/tables.js';
import { runCli } from './run-cli.js';

describe('corbo init', () => {
  it('stops and names the flags where it cannot tell the objective and nobody can be asked', () => {
    const { status, stdout, stderr } = runCli(['init', '-'], { input: 'a,b,size\n1,2,3\n4,6,5\n' });
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/"size".*high or low.*--maximize or --minimize/);
  });

  it('tells its guesses, and drafts a problem whose suggestions can be made', () => {
    const runs = save(
      table('no,wax (%),oil (%),clay (%),Gloss [GU]', 14, (lab, at) => {
        const parts = lab.mixture(3, 100, 1);
        return [at + 1, ...parts, at === 13 ? 'PENDING' : parts[0] + lab.between(0, 5)];
      }),
    );
    const { stdout, stderr } = runCli(['init', runs]);
    expect(stderr).toMatch(/maximize "Gloss".*you set "wax", "oil", "clay".*== 100.*Left out "no"/s);
    const suggested = runCli(['suggest', save(stdout, 'draft.yaml'), runs]).stdout;
    const [{ wax, oil, clay }] = Papa.parse<Record<string, number>>(suggested, {
      header: true,
      dynamicTyping: true,
    }).data;
    expect(wax + oil + clay).toBeCloseTo(100, 6);
  });
});

describe('the questions on a terminal', () => {
  const columns = ['gap', 'size', 'haze'].map((name) => ({ name, heading: `${name} (nm)`, numbers: [1, 2] }));

  it.each([
    ['\nlow\n', { minimize: 'haze (nm)' }],
    ['2\nh\n', { maximize: 'size (nm)' }],
    ['9\nsise\nGap\n\nyes\nmax\n', { maximize: 'gap (nm)' }],
    ['1\n', undefined],
    ['', undefined],
  ])('go on until they are answered or the input ends: %j', async (typed, wish) => {
    const terminal = { input: Readable.from([typed]), output: new PassThrough() };
    expect(await askObjective([columns[2], columns[1]], columns, terminal)).toEqual(wish);
  });
});

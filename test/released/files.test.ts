import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { Study, type Choice, type Problem, type Trial } from '../../src/index.js';
import { packagePath } from '../../src/node/paths.js';
import { runCli } from '../cli/run-cli.js';
import { scratchFolder } from '../cure/scratch.js';
import { fixture, readFixture } from './fixtures.js';

const folder = scratchFolder();

function corbo(...args: string[]): string {
  const { status, stdout, stderr } = runCli(args);
  expect(status, stderr).toBe(0);
  return stdout;
}

const isBetween = (value: Choice, min: number, max: number): boolean => +value >= min && +value <= max;

/** What each problem file allows, written out here so that it does not depend on corbo's reading of it. */
const ALLOWS: Record<string, (values: Record<string, Choice>) => boolean> = {
  'plain.yaml': ({ x }) => isBetween(x, -2, 2),
  'laminate.yaml': ({ T1, plies, dose, resin, vacuum }) =>
    isBetween(T1, 125, resin === 'vinyl ester' ? 160 : 180) &&
    isBetween(plies, 4, Math.min(32, (+T1 - 100) / 2 + 1e-9)) &&
    +plies % 2 === 0 &&
    isBetween(dose, 1e-3, 1) &&
    ['epoxy', 'vinyl ester', '007'].includes(resin as string) &&
    typeof vacuum === 'boolean',
  'mixture.json': ({ 'Binder (share)': binder, filler, 'w/b': water, mesh }) =>
    Math.abs(+binder + +filler + +water - 1) < 1e-9 &&
    isBetween(filler, 0.01 - 1e-9, 0.81 + 1e-9) &&
    (mesh === 40 || mesh === 80),
};

describe.each(Object.keys(ALLOWS))('the released problem file %s', (name) => {
  it('starts a study whose trials keep to its bounds and rules', () => {
    const study = folder.path(`${name}.jsonl`);
    const asked = corbo('ask', fixture('problems', name), '--study', study, '-n', '8', '--json');
    expect(JSON.parse(asked).map(ALLOWS[name])).toEqual(new Array(8).fill(true));
  });

  it('is valid by the shipped schema', () => {
    const schema = JSON.parse(readFileSync(packagePath('problem.schema.json'), 'utf8'));
    expect(new Ajv({ strict: false }).validate(schema, parse(readFixture('problems', name)))).toBe(true);
  });
});

/**
 * Both have the model's `memory` and pending trials. `laminate` also has imported runs, failures, a correction,
 * cheap trials, a campaign and a change of options. `NAME.opened.json` and `NAME.csv` are what the release read.
 */
describe.each([
  {
    name: 'laminate',
    problemFile: 'laminate.yaml',
    options: { model: 'conditional', kernel: 'matern32' },
    result: { warp: 2.7, cure: 0.91, thickness: 3.2, sealed: 1 },
  },
  {
    name: 'mixture',
    problemFile: 'mixture.json',
    options: { model: 'separable', kernel: 'gaussian' },
    result: { gloss: 89, cracked: 0 },
  },
])('the released study $name', ({ name, problemFile, options, result }) => {
  const text = readFixture('studies', `${name}.jsonl`);
  const opened: { problem: Problem; best: number; trials: Trial[] } = JSON.parse(
    readFixture('studies', `${name}.opened.json`),
  );
  const copy = (use: string): string => folder.write(`${name}-${use}.jsonl`, text);

  it('opens with its problem, its options and every field of every trial, and is not changed', async () => {
    const file = copy('read');
    const study = Study.open(file);
    expect(study.problem).toEqual(opened.problem);
    expect(study.trials).toMatchObject(opened.trials);
    expect(study.trials.map(({ outputs }) => outputs)).toEqual(opened.trials.map(({ outputs }) => outputs));
    expect(study.best?.id).toBe(opened.best);
    expect((await study.model()).summary()).toMatchObject(options);
    expect(readFileSync(file, 'utf8')).toBe(text);
  });

  it('exports the same cells', () => {
    const [before, after] = [
      readFixture('studies', `${name}.csv`),
      corbo('export', '--study', copy('export')),
    ].map((table) => Papa.parse<string[]>(table.trim()).data);
    expect(after.map((row) => row.slice(0, before[0].length))).toEqual(before);
  });

  it('resumes from code and then, beside its problem file, from the command, and only grows', async () => {
    const file = copy('resume');
    const study = Study.open(file);
    const pending = opened.trials.findLast(({ state }) => state === 'pending')!;
    expect(await study.tell(pending.id, result)).toMatchObject({ state: 'done', feasible: true });
    const next = await study.ask();
    await study.fail(next, 'Out of resin');
    const [last] = JSON.parse(corbo('ask', fixture('problems', problemFile), '--study', file, '--json'));
    const told = Object.entries(result).map(([output, value]) => `${output}=${value}`);
    corbo('tell', '--study', file, String(last.trial), ...told);

    expect([next.parameters, last].map(ALLOWS[problemFile])).toEqual([true, true]);
    expect(Study.open(file).trials.slice(opened.trials.length)).toMatchObject([
      { id: opened.trials.length + 1, state: 'failed' },
      { id: opened.trials.length + 2, state: 'done', outputs: result },
    ]);
    expect(readFileSync(file, 'utf8').slice(0, text.length)).toBe(text);
  });
});

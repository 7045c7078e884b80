import { copyFileSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Study } from '../../src/index.js';
import { BOWL, bowl, NO_MODEL, scratchFile, vouchedFor } from './fixtures.js';

async function writeStudy(steps: number): Promise<string> {
  const file = scratchFile();
  const study = new Study(BOWL, { ...NO_MODEL, file });
  for (let step = 0; step < steps; step++) {
    const trial = await study.ask();
    await (step === 1 ? study.fail(trial, 'zu heiß: 200 °C\n𝜌') : study.tell(trial, bowl(trial.parameters)));
  }
  return file;
}

describe('the study file', () => {
  it('of version 1 opens with every kind of line, and goes on', async () => {
    const file = scratchFile();
    copyFileSync(join(__dirname, 'version-1.jsonl'), file);
    const study = Study.open(file);
    expect(
      study.trials.map(({ state, parameters, outputs, cost }) => [state, parameters.T, outputs, cost]),
    ).toEqual([
      ['done', 190, { warp: 3.1, cure: 0.99 }, 0],
      ['done', 151, { warp: 1.2, cure: 0.97 }, 1],
      ['done', 131.25, { cure: 0.8 }, 0.05],
      ['failed', 180, {}, 1],
      ['pending', 144, {}, 1],
    ]);
    expect(study.best?.id).toBe(2);
    expect((await study.model()).summary().model).toBe('separable');
    expect((await study.ask()).id).toBe(6);
  });

  it('gives the trials of an unbroken study when it is reopened at every step, with its own options', async () => {
    const [file, options] = [scratchFile(), { seed: 5, initial: 4, kernel: 'matern32' } as const];
    const unbroken = new Study(BOWL, options);
    for (let step = 0; step < 9; step++) {
      const trial = await unbroken.ask();
      await unbroken.tell(trial, bowl(trial.parameters));
      const { id, parameters } = await new Study(BOWL, step === 0 ? { ...options, file } : { file }).ask();
      await Study.open(file).tell(id, bowl(parameters));
    }
    expect(Study.open(file).trials).toEqual(unbroken.trials);
  });

  it('opens with all its whole lines when it is cut at any byte, and can be written again', async () => {
    const file = await writeStudy(3);
    const bytes = readFileSync(file);
    const { trials } = Study.open(file);
    for (let length = 0; length <= bytes.length; length++) {
      writeFileSync(file, bytes.subarray(0, length));
      // A line is whole once its closing brace is there. After the header, asks and tells alternate.
      const lines = bytes.subarray(0, length + 1).filter((byte) => byte === 10).length;
      const events = Math.max(0, lines - 1);
      const study = new Study(BOWL, { ...NO_MODEL, file });
      expect(study.trials.length).toBe(Math.ceil(events / 2));
      expect(study.trials.filter(({ state }) => state !== 'pending')).toEqual(trials.slice(0, events >> 1));
      if (length % 23 !== 0 && bytes[length] !== 10) continue;
      await study.add([{ x: 0, y: 0, loss: 5, margin: 5 }]);
      expect(Study.open(file).trials).toEqual(study.trials);
      for (const line of readFileSync(file, 'utf8').trimEnd().split('\n')) JSON.parse(line);
    }
  });

  it('keeps the text of a torn line', async () => {
    const file = await writeStudy(1);
    writeFileSync(file, '{"event":"tell","trial":1,"outputs":{"loss":0.4', { flag: 'a' });
    await Study.open(file).ask();
    expect(JSON.parse(readFileSync(file, 'utf8').split('\n')[3])).toMatchObject({
      text: expect.stringMatching(/0\.4$/),
    });
  });

  it.each<[string, (line: string) => string, RegExp]>([
    ['garbage', (line) => line.slice(0, 20), /line 5 is damaged: it is not JSON/],
    ['an unknown event', (line) => line.replace('tell', 'yell'), /line 5 is damaged: "event"/],
    ['a result told twice', (line) => line.replace('"trial":2', '"trial":1'), /line 5 .* trial 1 is done/],
    ['a trial never asked', (line) => line.replace('"trial":2', '"trial":9'), /line 5 .* trial 9/],
    ['text for a number', (line) => line.replace('{}', '{"loss":"1"}'), /line 5 is damaged: "outputs"/],
    ['an unknown output', (line) => line.replace('{}', '{"los":1}'), /line 5 .* Did you mean "loss"/],
  ])('reports %s with its line, and is left as it is', async (_, damage, message) => {
    const file = await writeStudy(3);
    const open = Study.open(file);
    const lines = readFileSync(file, 'utf8').split('\n');
    const damaged = lines.with(4, vouchedFor(damage(lines[4]))).join('\n');
    writeFileSync(file, damaged);
    expect(() => new Study(BOWL, { file })).toThrow(message);
    if (damaged.length !== lines.join('\n').length) await expect(open.ask()).rejects.toThrow(message);
    expect(readFileSync(file, 'utf8')).toBe(damaged);
  });

  it('survives an editor that adds a byte-order mark, CRLF and blank lines', async () => {
    const file = await writeStudy(2);
    const { trials } = Study.open(file);
    writeFileSync(file, `\uFEFF${readFileSync(file, 'utf8').replaceAll('\n', '\r\n\r\n')}`);
    expect(Study.open(file).trials).toEqual(trials);
  });

  it.each(['x,y,loss', 'x,y,loss\n1,2,3\n', '{"parameters":{}}'])(
    'is never written over the file %j',
    (text) => {
      const file = scratchFile();
      writeFileSync(file, text);
      expect(() => new Study(BOWL, { file })).toThrow('not a corbo study');
    },
  );

  it('explains a newer format', async () => {
    const file = scratchFile();
    writeFileSync(file, '{"format":"corbo-study","version":3,"shape":"unknown"}\n');
    expect(() => new Study(BOWL, { file })).toThrow(/version 3 .* Install a newer corbo/);
  });

  it('names each change to the problem, and lets a mere rewording pass', async () => {
    const file = await writeStudy(1);
    const { x, y } = BOWL.parameters;
    expect(
      () => new Study({ ...BOWL, parameters: { x: { ...x, max: 2 }, z: y }, rules: ['x < z'] }, { file }),
    ).toThrow(
      /"x" was \{"min":0,"max":1\} and is now \{"min":0,"max":2\}; the parameter "y" is gone; .*"z" is new; the rule "x < z" is new/,
    );
    expect(() => new Study({ ...BOWL, rules: ['x < y'] }, { file })).toThrow('corbo amend PROBLEM');
    expect(() => new Study({ ...BOWL, minimize: undefined, maximize: 'loss' }, { file })).toThrow(
      'the objective was',
    );
    expect(
      new Study({ ...BOWL, parameters: { y, x: { ...x, scale: 'linear' } } }, { file }).trials,
    ).toHaveLength(1);
  });

  it('is shared by studies that reach it under different names', async () => {
    const file = await writeStudy(1);
    symlinkSync(file, `${file}.link`);
    const [one, other] = [Study.open(file), Study.open(`${file}.link`)];
    await other.tell(await one.ask(), { loss: -1, margin: 1 });
    expect(one.best?.id).toBe(2);
  });

  it('says when it has vanished, or cannot be made', async () => {
    const file = await writeStudy(1);
    const study = Study.open(file);
    rmSync(file);
    await expect(study.ask()).rejects.toThrow('moved or removed');
    expect(() => Study.open(file)).toThrow('does not exist');
    await expect(new Study(BOWL, { file: join(file, 'a.jsonl') }).ask()).rejects.toThrow(
      'its folder does not exist',
    );
    expect(() => new Study(BOWL, { file: dirname(file) })).toThrow('it is a folder');
  });
});

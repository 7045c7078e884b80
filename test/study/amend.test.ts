import { readFileSync } from 'node:fs';
import { describe, expect, expectTypeOf, it } from 'vitest';
import { optimize, Study, type Problem } from '../../src/index.js';
import { BOWL, bowl, NO_MODEL, scratchFile } from './fixtures.js';

const KILN = {
  parameters: {
    heat: { min: 0, max: 100, unit: '°C' },
    'the `clay`': { choices: ['red', "it's white", 3] },
  },
  minimize: 'warp',
  constraints: { gloss: { min: 2, unit: 'GU' } },
} as const;
const CLAY = 'the `clay`';
const RUNS = [0, 20, 35, 50, 65, 80, 90, 100].map((heat, row) => ({
  heat,
  [CLAY]: KILN.parameters[CLAY].choices[row % 3],
  warp: (heat - 50) ** 2 / 100 + (row % 3),
  gloss: heat / 10,
}));

const kilnWith = (parameters: Problem['parameters'], rest: Partial<Problem> = {}): Problem => ({
  ...KILN,
  parameters: { ...KILN.parameters, ...parameters },
  ...rest,
});

async function fired(file = scratchFile()): Promise<Study> {
  const study = new Study<Problem>(KILN, { file });
  await study.add(RUNS);
  return study;
}

describe('an amended study', () => {
  it('asks what a new study of its trials would, whatever it had asked before', async () => {
    const problem = kilnWith({ heat: { min: 60, max: 140, step: 5, unit: '°C' } }, { constraints: {} });
    const [study, fresh] = [await fired(), new Study(problem)];
    await study.tell(await study.ask(), { warp: 1, gloss: 5 });
    await study.amend(problem);
    await fresh.add(study.trials.map(({ parameters, outputs }) => ({ ...parameters, ...outputs })));
    expect((await study.ask()).parameters).toEqual((await fresh.ask()).parameters);
  });

  it('judges its trials by the new limits and direction, and says which is the best', async () => {
    const study = await fired();
    const { changes, notes } = await study.amend({ ...KILN, constraints: { gloss: { min: 6, unit: 'GU' } } });
    expect(changes).toEqual([
      'the constraint "gloss" was {"min":2,"unit":"GU"} and is now {"min":6,"unit":"GU"}',
    ]);
    expect(notes).toEqual(['The best is trial 5. It was trial 4.']);
    await study.amend({ ...KILN, minimize: undefined, maximize: 'warp' });
    expect(study.best?.id).toBe(8);
  });

  it('learns from the trials of a removed choice, and neither asks for it nor calls it the best', async () => {
    const [file, problem] = [scratchFile(), kilnWith({ [CLAY]: { choices: ['grey'] } })];
    await (await fired(file)).amend(problem);
    const study = new Study(problem, { file });
    expect(study.problem).toEqual(problem);
    expect(study.best).toBeUndefined();
    expect((await study.model()).summary().runs).toBe(8);
    expect((await study.ask(3)).map(({ parameters }) => parameters[CLAY])).toEqual(['grey', 'grey', 'grey']);
  });

  it('needs the earlier value of a new parameter, and gives the types of the new problem', async () => {
    const study = await fired();
    const problem = { ...KILN, parameters: { ...KILN.parameters, hold: { min: 10, max: 60 } } } as const;
    await expect(study.amend(problem)).rejects.toThrow('"hold" has no value in trials 1–8');
    await expect(study.amend(problem, { was: { hlod: 5 } })).rejects.toThrow('Did you mean "hold"?');
    await expect(study.amend(problem, { was: { hold: 'long' } })).rejects.toThrow('Give a finite number');
    const { study: amended } = await study.amend(problem, { was: { hold: 5 } });
    expectTypeOf(amended.trials[0].parameters.hold).toEqualTypeOf<number>();
    expect(amended.trials.map(({ parameters }) => parameters.hold)).toEqual(Array(8).fill(5));
    expect((await amended.ask()).parameters.hold).toBeGreaterThanOrEqual(10);
    expect((await amended.amend(problem, { was: { hold: 5 } })).changes).toEqual([]);
  });

  it.each<[string, Problem, RegExp]>([
    ["a parameter's unit", kilnWith({ heat: { min: 32, max: 212, unit: '°F' } }), /recorded in °C/],
    ["an output's unit", kilnWith({}, { constraints: { gloss: { min: 2, unit: '%' } } }), /recorded in GU/],
    ['a log scale under a 0', kilnWith({ heat: { min: 1, max: 9, scale: 'log' } }), /trial 1.*abandon/],
    ['choices for a range', kilnWith({ heat: { choices: [0, 100] } }), /trial 2/],
    ['rules that nothing meets', kilnWith({}, { rules: ['heat > 200'] }), /heat > 200/],
  ])('refuses %s, and records nothing', async (_, problem, message) => {
    const file = scratchFile();
    const study = await fired(file);
    const before = readFileSync(file, 'utf8');
    await expect(study.amend(problem)).rejects.toThrow(message);
    expect(readFileSync(file, 'utf8')).toBe(before);
  });

  it('remembers the unit of a removed output, and takes a new label in two steps', async () => {
    const study = await fired();
    const labelled = (unit?: string): Problem => ({ ...KILN, constraints: { gloss: { min: 2, unit } } });
    await study.amend({ ...KILN, constraints: {} });
    await expect(study.amend(labelled('%'))).rejects.toThrow('recorded in GU');
    await study.amend(labelled());
    expect((await study.amend(labelled('%'))).notes).toContain(
      'The recorded values of "gloss" are taken to be in %.',
    );
  });

  it('restores no abandoned trial that it has no place for', async () => {
    const study = await fired();
    await study.abandon(1);
    await study.amend(kilnWith({ heat: { min: 1, max: 100, scale: 'log', unit: '°C' } }));
    await expect(study.restore(1)).rejects.toThrow('log scale');
    await study.correct(1, {}, { heat: 2 });
    expect((await study.restore(1)).state).toBe('done');
  });

  it('follows a list of values, a held value and the range of an output', async () => {
    const study = await fired();
    const listed = kilnWith(
      { heat: { values: [30, 45, 70], unit: '°C' } },
      { outputs: { warp: { range: [0, null] } } },
    );
    expect((await study.amend(listed)).changes).toHaveLength(2);
    expect([30, 45, 70]).toContain((await study.ask()).parameters.heat);
    const { forbidden } = await study.amend(kilnWith({ heat: { min: 55, max: 55, unit: '°C' } }));
    expect(forbidden).toEqual([9]);
    expect((await study.ask()).parameters.heat).toBe(55);
  });

  it('takes a choice that is only spelt anew for the same', async () => {
    const study = await fired();
    await study.amend(kilnWith({ [CLAY]: { choices: ['3.0', 'red', "it's white", 'grey'] } }));
    expect(study.trials[2].parameters[CLAY]).toBe('3.0');
  });
});

describe('an amendment by another process', () => {
  const NARROW = { ...BOWL, parameters: { ...BOWL.parameters, x: { min: 2, max: 3 } } } as const;

  it('lets a study with the old problem tell but not ask, while one that was opened follows', async () => {
    const file = scratchFile();
    const old = new Study(BOWL, { ...NO_MODEL, file });
    const trial = await old.ask();
    const opened = Study.open(file);
    await Study.open(file).amend({ ...NARROW, constraints: {} });
    await expect(old.ask()).rejects.toThrow(/amended meanwhile: the parameter "x" was/);
    expect((await old.tell(trial, { loss: 1, margin: 2 })).outputs).toEqual({ loss: 1, margin: 2 });
    expect((await opened.ask()).parameters.x).toBeGreaterThanOrEqual(2);
  });

  it('stops a driver once its running trials are recorded', async () => {
    const file = scratchFile();
    let notes: string[] = [];
    const running = optimize(
      BOWL,
      async (settings, { id }) => {
        if (id === 2) ({ notes } = await Study.open(file).amend(NARROW));
        return bowl(settings);
      },
      { ...NO_MODEL, file, budget: 9 },
    );
    await expect(running).rejects.toThrow('amended meanwhile');
    expect(notes.join()).toContain('A run is under way');
    expect(Study.open(file).trials.map(({ state }) => state)).toEqual(['done', 'done']);
  });

  it('keeps the next driver from a pending trial that is now forbidden', async () => {
    const [file, stop] = [scratchFile(), new AbortController()];
    const never = (): Promise<never> => new Promise(() => stop.abort());
    await optimize(BOWL, never, { ...NO_MODEL, file, budget: 3, signal: stop.signal });
    await Study.open(file).amend(NARROW);
    const { trials, message } = await optimize(NARROW, bowl, { file, budget: 3 });
    expect(trials.map(({ state }) => state)).toEqual(['pending', 'done', 'done']);
    expect(message).toContain('forbids the pending trial 1');
  });
});

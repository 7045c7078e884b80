import { describe, expect, expectTypeOf, it } from 'vitest';
import { Study, type Trial } from '../../src/index.js';
import { parseProblem } from '../../src/problem/problem.js';
import { defaultInitial } from '../../src/search/design.js';
import { BOWL, bowl, NO_MODEL, scratchFile } from './fixtures.js';

describe('asking and telling', () => {
  it('has no best trial until one is feasible, and then the least feasible one', async () => {
    const study = new Study(BOWL, NO_MODEL);
    const [first, second, third] = await study.ask(3);
    await study.tell(first, { loss: 0, margin: -1 });
    expect(study.best).toBeUndefined();
    await study.tell(third.id, { loss: 2, margin: 0 });
    await study.tell(second, { loss: 3, margin: 1 });
    expect(study.best).toMatchObject({ id: 3, state: 'done', feasible: true, outputs: { loss: 2 } });
    expectTypeOf(study.best!.outputs).toEqualTypeOf<Readonly<Record<'loss' | 'margin', number>>>();
  });

  it.each([undefined, 'file'])('gives the same trials when await is forgotten (%s)', async (file) => {
    const awaited = new Study(BOWL, { initial: 3 });
    const hasty = new Study(BOWL, { initial: 3, file: file && scratchFile() });
    for (let step = 0; step < 5; step++) {
      const trial = await awaited.ask();
      await awaited.tell(trial, bowl(trial.parameters));
    }
    for (let step = 0; step < 5; step++) {
      const trial = hasty.ask() as unknown as Trial<typeof BOWL>;
      void hasty.tell(trial, bowl(trial.parameters));
    }
    expect(hasty.trials).toEqual(awaited.trials);
  });

  it.each([
    [{ loss: NaN, margin: 1 }, 'failed', { margin: 1 }, /"loss" is NaN/],
    [{ loss: 1, margin: -Infinity }, 'failed', { loss: 1 }, /"margin" is -Infinity/],
    [{}, 'failed', {}, /no value for "loss", "margin"/],
    [{ margin: -1 }, 'done', { margin: -1 }, /^$/],
    [{ loss: null, margin: false }, 'done', { margin: 0 }, /^$/],
    [{ loss: 1, margin: true, note: 'kept out' }, 'done', { loss: 1, margin: 1 }, /^$/],
  ])('takes %o as %s', async (outputs, state, kept, reason) => {
    const study = new Study(BOWL);
    const trial = await study.tell(await study.ask(), outputs);
    expect([trial.state, trial.outputs]).toEqual([state, kept]);
    expect(trial.reason ?? '').toMatch(reason);
  });

  it('refuses a mistaken result, and leaves the trial pending', async () => {
    const study = new Study(BOWL);
    const trial = await study.ask();
    // @ts-expect-error: the misspelling is caught by the types too.
    await expect(study.tell(trial, { loss: 1, margn: 1 })).rejects.toThrow('Did you mean "margin"?');
    // @ts-expect-error: so is the text.
    await expect(study.tell(trial, { loss: '1' })).rejects.toThrow(/"loss" of trial 1 is '1'/);
    await expect(study.tell(trial, 3)).rejects.toThrow('Give an object with "loss", "margin"');
    await expect(study.tell(2, { loss: 1 })).rejects.toThrow('no trial 2. The pending trials are 1.');
    await expect(study.correct(1, { loss: 1 })).rejects.toThrow('no result to correct');
    expect(study.trials).toEqual([trial]);
  });

  it('changes a result only by a correction, which keeps what it does not name', async () => {
    const study = new Study(BOWL);
    const trial = await study.tell(await study.ask(), { loss: 1, margin: -5 });
    await expect(study.tell(trial, { loss: 2 })).rejects.toThrow('already has a result');
    await study.correct(trial, { margin: 5 }, { x: 0.25 });
    expect(study.best).toMatchObject({
      outputs: { loss: 1, margin: 5 },
      parameters: { ...trial.parameters, x: 0.25 },
    });
    expect((await study.correct(trial, { loss: null })).outputs).toEqual({ margin: 5 });
  });

  it('keeps a failure through a correction of parameters, and lifts it with an output', async () => {
    const study = new Study(BOWL);
    await study.fail(await study.ask(), new Error('the bag leaked'));
    expect(await study.correct(1, {}, { x: 0 })).toMatchObject({ state: 'failed', reason: 'the bag leaked' });
    expect(await study.correct(1, { loss: 1 })).not.toHaveProperty('reason');
  });

  it('hands out each point of a finite space once, and then says that it is used up', async () => {
    const study = new Study({
      parameters: { n: { min: 1, max: 3, step: 1 }, c: { choices: ['a', 'b'] } },
      maximize: 'f',
    });
    const trials = await study.ask(10);
    expect(trials.map(({ parameters: { n, c } }) => n + c).sort()).toEqual([
      '1a',
      '1b',
      '2a',
      '2b',
      '3a',
      '3b',
    ]);
    await expect(study.ask()).rejects.toMatchObject({ code: 'exhausted' });
  });

  it('keeps names such as __proto__ through a file', async () => {
    const problem = JSON.parse(
      '{"parameters":{"__proto__":{"min":0,"max":1}},"minimize":"constructor","constraints":{"toString":{"max":1}}}',
    );
    const study = new Study(problem, { file: scratchFile() });
    const trial = await study.tell(await study.ask(), { constructor: 2 } as never);
    expect(Object.keys(trial.parameters)).toEqual(['__proto__']);
    expect(Object.entries(trial.outputs)).toEqual([['constructor', 2]]);
  });
});

it('a held parameter does not lengthen the initial design', () => {
  const free = { a: { min: 0, max: 1 }, b: { min: 0, max: 1 } };
  const held = { ...free, c: { min: 2, max: 2 }, d: { values: [7] } };
  const sizes = [free, held].map((parameters) => defaultInitial(parseProblem({ parameters, minimize: 'y' })));
  expect(sizes).toEqual([6, 6]);
});

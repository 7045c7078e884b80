import { describe, expect, it } from 'vitest';
import { fit, optimize, Study } from '../../src/index.js';
import { BOWL, bowl, NO_MODEL, scratchFile, until } from './fixtures.js';

const RUNS = [0.1, 0.9, 0.3, 0.7, 0.5, 0.2, 0.8, 0.4].map((x, row) => {
  const settings = { x, y: ((row * 3) % 8) / 8 };
  return { ...settings, ...bowl(settings) };
});
const WILD = { x: 0.45, y: 0.6, loss: -500, margin: 9 };

describe('an abandoned trial', () => {
  it.each(['pending', 'done', 'failed'])(
    'that was %s leaves the study as if it had never been',
    async (state) => {
      const [study, clean] = [new Study(BOWL), new Study(BOWL)];
      await clean.add(RUNS);
      await study.add(RUNS);
      const trial = await study.ask();
      if (state === 'done') await study.tell(trial, WILD);
      if (state === 'failed') await study.fail(trial, 'a power cut');
      const second = await study.ask();
      await study.abandon(second);
      expect(await study.abandon(trial)).toMatchObject({ state: 'abandoned', feasible: false, cost: 0 });
      expect(study.best).toEqual(clean.best);
      expect(await study.recommend()).toEqual(await clean.recommend());
      expect((await study.ask()).parameters).toEqual((await clean.ask()).parameters);
    },
  );

  it("keeps its place in a model's run indexes, from a study and from rows", async () => {
    const rows = RUNS.toSpliced(2, 0, { ...WILD, state: 'abandoned' } as typeof WILD);
    const study = new Study(BOWL);
    await study.add(rows);
    for (const model of [await study.model(), await fit(BOWL, rows)]) {
      const { runs, observed } = model.leaveOneOut().loss;
      expect(runs).toEqual([0, 1, 3, 4, 5, 6, 7, 8]);
      expect(observed).toEqual(runs.map((run) => study.trials[run].outputs.loss));
    }
    await study.correct(7, { loss: 1e30 });
    expect((await study.model()).summary().outputs.loss.outliers).toEqual([6]);
    expect((await study.model()).suspects().map(({ run }) => run)).toEqual([6]);
  });

  it('takes no result unasked, and counts again once it is restored or given one', async () => {
    const study = new Study(BOWL, NO_MODEL);
    const [first, second] = await study.ask(2);
    const told = await study.tell(first, { loss: 1, margin: 1 });
    await study.abandon(first, new Error('the gauge was loose'));
    await study.abandon(second);
    await expect(study.tell(second, { loss: 2 })).rejects.toThrow('Trial 2 is abandoned');
    expect(await study.correct(first, {}, { x: first.parameters.x })).toMatchObject({
      state: 'abandoned',
      reason: 'the gauge was loose',
    });
    expect(await study.restore(first)).toEqual(told);
    await expect(study.restore(first)).rejects.toThrow('not abandoned');
    expect(await study.correct(second, { loss: 0, margin: 0 })).toMatchObject({ state: 'done', cost: 1 });
    expect(study.best?.id).toBe(2);
  });
});

describe('a running optimisation', () => {
  it('stops the evaluation of a trial that is abandoned, and spends its cost on another', async () => {
    const file = scratchFile();
    let wasStopped = false;
    const { trials, cost } = await optimize(
      BOWL,
      async (settings, { id, signal }) => {
        if (id !== 2) return bowl(settings);
        await Study.open(file).abandon(id);
        await until(() => (wasStopped = signal.aborted));
        return bowl(settings);
      },
      { ...NO_MODEL, file, budget: 3 },
    );
    await until(() => wasStopped);
    expect(trials.map(({ state }) => state)).toEqual(['done', 'abandoned', 'done', 'done']);
    expect(cost).toBe(3);
  });

  it('keeps a result that comes too late, without counting it', async () => {
    const file = scratchFile();
    const seen: number[] = [];
    const { best } = await optimize(
      BOWL,
      async (_, { id }) => {
        if (id === 1) await Study.open(file).abandon(id);
        return { loss: id, margin: 1 };
      },
      { ...NO_MODEL, file, budget: 1, onTrial: ({ id }) => seen.push(id) },
    );
    expect([best?.id, seen]).toEqual([2, [2]]);
    expect(await Study.open(file).restore(1)).toMatchObject({ state: 'done', outputs: { loss: 1 } });
  });

  it('runs a trial again that is restored after it was stopped', async () => {
    const file = scratchFile();
    const started: number[] = [];
    const { trials } = await optimize(
      BOWL,
      async (settings, { id, signal }) => {
        if (started.push(id) === 1)
          await Study.open(file)
            .abandon(1)
            .then(() => until(() => signal.aborted));
        if (id === 2) await Study.open(file).restore(1);
        return bowl(settings);
      },
      { ...NO_MODEL, file, budget: 2 },
    );
    expect(started).toEqual([1, 2, 1]);
    expect(trials.map(({ state }) => state)).toEqual(['done', 'done']);
  });
});

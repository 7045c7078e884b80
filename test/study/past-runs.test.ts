import { describe, expect, it } from 'vitest';
import { Study, type AddOptions } from '../../src/index.js';
import { BOWL, NO_MODEL } from './fixtures.js';

describe('past runs', () => {
  const runs = [
    { x: 0.1, y: 0.7, loss: 1, margin: 1 },
    { x: 0.1, y: 0.7, loss: 1, margin: 1 },
    { x: 7, y: -0.3, loss: 4 },
    { x: 0.5, y: 0.5, state: 'failed', reason: 'burnt' },
  ];

  it('keep their own digits, replicates and failures, and cost nothing', async () => {
    const trials = await new Study(BOWL).add(runs);
    expect(trials.map(({ parameters }) => parameters)).toEqual(runs.map(({ x, y }) => ({ x, y })));
    expect(trials.map(({ state, reason, cost }) => [state, reason, cost])).toEqual([
      ...Array(3).fill(['done', undefined, 0]),
      ['failed', 'burnt', 0],
    ]);
  });

  it('are added once, however often their growing table is given, even after a correction', async () => {
    const study = new Study(BOWL);
    await study.add(runs.slice(0, 1));
    await study.correct(1, { loss: 9 });
    expect((await study.add(runs)).map(({ id }) => id)).toEqual([2, 3, 4]);
    expect(await study.add(runs)).toEqual([]);
  });

  it('finish the pending trials that they name or match, and no others', async () => {
    const study = new Study(BOWL, NO_MODEL);
    const [first, second, third] = (await study.ask(3)).map(({ parameters }) => parameters);
    const rounded = { x: Number(second.x.toFixed(2)), y: Number(second.y.toFixed(2)) };
    const table = [
      { ...first, loss: 1, margin: 1 },
      { trial: 2, state: 'pending', ...rounded, loss: 2, margin: 1 },
      { trial: 9, x: (third.x + 0.5) % 1, y: (third.y + 0.5) % 1, loss: 3, margin: 1 },
    ];
    await study.add(table);
    expect(study.trials.map(({ outputs }) => outputs.loss)).toEqual([1, 2, undefined, 3]);
    expect(study.trials[1].parameters).toEqual(rounded);
    expect(await study.add(table)).toEqual([]);
  });

  it.each([{}, { trial: 1 }])('gain an output that is filled in later, in a row with %j', async (label) => {
    const study = new Study(BOWL);
    const early = { ...label, x: 0.1, y: 0.7, loss: 1, margin: null };
    await study.add([early]);
    await study.add([
      { ...early, loss: 2, margin: 3 },
      { ...early, margin: 4 },
    ]);
    expect(await study.add([early])).toEqual([]);
    expect(study.trials.map(({ outputs }) => outputs)).toEqual([
      { loss: 1, margin: 4 },
      { loss: 2, margin: 3 },
    ]);
  });

  it('are refused if a numbered one was edited, until the trial is corrected or the number removed', async () => {
    const study = new Study(BOWL);
    await study.add([runs[0]]);
    const edited = { ...runs[0], trial: 1, loss: 1.5 };
    await expect(study.add([edited])).rejects.toThrow(/run 1 is trial 1 with another result/);
    await study.correct(1, { loss: 1.5 });
    expect(await study.add([edited])).toEqual([]);
    expect(await study.add([{ ...runs[0], loss: 2 }])).toHaveLength(1);
  });

  it('are refused as a whole if one is wrong', async () => {
    const study = new Study(BOWL);
    await expect(study.add([runs[0], { ...runs[0], x: 'high' }])).rejects.toThrow(/run 2/);
    expect(study.trials).toEqual([]);
  });
});

describe('a table that is added to a study', () => {
  const sheet = [0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 1].map((x, row) => ({
    x,
    y: 1 - x,
    loss: row + 1.5,
    margin: row,
  }));
  const numbered = sheet.map((row, index) => ({ trial: index + 1, ...row }));
  const losses = ({ trials }: Study<typeof BOWL>): unknown[] => trials.map(({ outputs }) => outputs.loss);

  async function filled(): Promise<Study<typeof BOWL>> {
    const study = new Study(BOWL, NO_MODEL);
    await study.add(sheet);
    return study;
  }

  async function said(study: Study<typeof BOWL>, rows: object[], options: AddOptions = {}): Promise<string> {
    const notes: string[] = [];
    await study.add(rows, { ...options, onNote: (text) => notes.push(text) });
    return notes.join('\n');
  }

  it.each([
    ['a result', { loss: 0.35 }],
    ['a setting', { x: 0.95 }],
    ['the last digit of a setting', { x: 0.41 }],
    ['a result that is taken out', { margin: null }],
  ])('is refused once %s is fixed, with or without numbers, and corrects when asked to', async (_, fix) => {
    for (const rows of [sheet, numbered, sheet.toReversed()] as (typeof sheet)[]) {
      const study = await filled();
      const before = study.trials;
      const table = [
        ...rows.map((row) => (row.x === 0.4 ? { ...row, ...fix } : row)),
        { x: 0, y: 0, loss: 9 },
      ];
      await expect(study.add(table)).rejects.toThrow(/is trial 3 with another result.* in place of /);
      expect(study.trials).toEqual(before);

      expect(await said(study, table, { correct: true })).toContain('corrects trial 3');
      const { parameters, outputs } = study.trials[2];
      expect({ margin: null, ...parameters, ...outputs }).toEqual({ ...sheet[2], ...fix });
      expect(await study.add(table)).toEqual([]);
      expect(study.trials).toHaveLength(8);
    }
  });

  it('names a row that a correction has outdated, and lets it undo the correction when asked to', async () => {
    const study = await filled();
    await study.correct(2, { loss: 20 });
    expect(await said(study, sheet)).toContain('trial 2 before a correction, with loss 2.5 in place of 20');
    expect(losses(study)[1]).toBe(20);
    await study.add(sheet, { correct: true });
    expect(losses(study)).toEqual(sheet.map(({ loss }) => loss));
  });

  it('names a trial whose row has gone', async () => {
    const table = sheet.with(3, { x: 0.5, y: 0.5, loss: 7, margin: 7 });
    expect(await said(await filled(), table)).toMatch(/the new trial 8[^]*no longer has trial 4/);
  });

  it('gives a pending trial the result and the settings of the row with its number', async () => {
    const study = await filled();
    const { parameters } = await study.ask();
    const moved = { trial: 8, x: (parameters.x + 0.4) % 1, y: parameters.y, loss: 0.5, margin: 1 };
    expect(await said(study, [...numbered, moved])).toMatch(
      /result of the pending trial 8, with x .* in place of/,
    );
    expect(study.trials.slice(7)).toMatchObject([{ state: 'done', parameters: { x: moved.x } }]);
  });

  it("does not go by numbers that are another list's, and says so", async () => {
    const study = new Study(BOWL, NO_MODEL);
    const asked = await study.ask(3);
    const away = (value: number): number => (value + 0.5) % 1;
    const rows = asked.map(({ id, parameters: { x, y } }) => ({
      trial: id,
      x: away(x),
      y: away(y),
      loss: id,
      margin: 0,
    }));
    expect(await said(study, rows)).toContain('numbers are not used');
    expect(losses(study)).toEqual([undefined, undefined, undefined, 1, 2, 3]);
    expect(await study.add(rows)).toEqual([]);
  });

  it('plans a repeat with a row that has no result, once, and takes equal readings for its result', async () => {
    const study = await filled();
    const plan = { x: sheet[3].x, y: sheet[3].y };
    expect(await said(study, [plan])).toContain('the new trial 8, pending, a repeat of trial 4');
    expect(await study.add([plan])).toEqual([]);
    expect(await study.add([...sheet, sheet[3]])).toMatchObject([{ id: 8, state: 'done' }]);
    expect(await study.add([plan])).toEqual([]);
  });

  it('says how a run with the very same readings is added', async () => {
    const study = await filled();
    expect(await said(study, [sheet[3]])).toMatch(/already there, as trial 4[^]*--new/);
    expect(await said(study, [sheet[3]], { asNew: true })).toContain('the new trial 8, a repeat of trial 4');
  });

  it('takes another result at known settings for a repeat, beside the first or on its own', async () => {
    for (const others of [sheet, []]) {
      const words = await said(await filled(), [...others, { ...sheet[3], loss: 4.25 }]);
      expect(words).toContain('a repeat of trial 4, with loss 4.25 in place of 4.5');
    }
  });

  it('abandons the trials that it calls so, and revives none unasked', async () => {
    const study = await filled();
    const mishap = { x: 0, y: 0, loss: -9, margin: 1, state: 'abandoned', reason: 'loose gauge' };
    await study.add([{ ...numbered[0], state: 'Abandoned' }, mishap]);
    expect(await said(study, [...sheet, mishap])).toContain('Still abandoned: trial 1.');
    expect(study.trials.filter(({ state }) => state === 'abandoned')).toMatchObject([
      { id: 1 },
      { id: 8, reason: 'loose gauge', outputs: { loss: -9 } },
    ]);
    expect(study.best?.id).toBe(2);
  });

  it('knows a trial by the digits that a terminal showed of it, even where those end in a zero', async () => {
    const study = new Study({ parameters: { rpm: { min: 1000, max: 30_000 } }, minimize: 'wear' });
    await study.add([{ rpm: 13_456.789012, wear: 2 }, { rpm: 21_234.567891 }]);
    const changed = await study.add([
      { rpm: 13_460, wear: 2 },
      { rpm: 21_230, wear: 3 },
    ]);
    expect(changed).toMatchObject([{ id: 2, parameters: { rpm: 21_230 }, outputs: { wear: 3 } }]);
  });

  it('is told of in a few lines, however long it is', async () => {
    const study = new Study(BOWL);
    const rows = Array.from({ length: 600 }, (_, row) => ({ x: row / 600, y: 0.5, loss: row, margin: 1 }));
    await study.add(rows.slice(0, 400));
    expect(await said(study, rows)).toBe(
      '200 rows: the new trials 401–600.\n400 rows: already there, as trials 1–400.',
    );
  });
});

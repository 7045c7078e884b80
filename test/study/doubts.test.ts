import { describe, expect, it } from 'vitest';
import { optimize, Study } from '../../src/index.js';
import { KILN, kiln, kilnRuns } from './fixtures.js';

const slipped = (): object[] =>
  kilnRuns().map((run, row) => (row === 5 ? { ...run, strength: 10 * run.strength } : run));

describe("a study's doubts", () => {
  it('are none on good runs', async () => {
    const study = new Study(KILN);
    expect(await study.doubts()).toEqual({ results: [], settings: [] });
    await study.add(kilnRuns());
    expect(await study.doubts()).toEqual({ results: [], settings: [] });
  });

  it('name a slip by its trial, change nothing, and end with its correction', async () => {
    const study = new Study(KILN);
    await study.add(slipped());
    await study.abandon(2);
    const { strength } = kilnRuns()[5];
    expect((await study.doubts()).results).toMatchObject([
      { trial: 6, output: 'strength', likely: strength },
    ]);
    expect(study.trials[5].outputs.strength).toBe(10 * strength);
    await study.correct(6, { strength });
    expect((await study.doubts()).results).toEqual([]);
  });

  it('name a setting far out of bounds, even with too few runs for a model', async () => {
    const study = new Study(KILN);
    await study.tell(await study.ask(), { strength: 20, sag: 0.3 }, { heat: 1200 });
    expect((await study.doubts()).settings).toEqual([
      expect.stringMatching(/^Trial 1: "heat" is 1200.*for 120\?/),
    ]);
  });

  it('come with the result of optimize, whose message points to them', async () => {
    const { doubts, message } = await optimize(KILN, kiln, { budget: 1, runs: slipped() });
    expect(doubts.results).toMatchObject([{ trial: 6 }]);
    expect(message).toContain('Check the result of trial 6');
  });
});

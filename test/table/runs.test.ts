import { describe, expect, it } from 'vitest';
import { parseProblem } from '../../src/problem/problem.js';
import { LIMITS } from '../../src/support/limits.js';
import { readRunsFile } from '../../src/table/runs.js';
import { fileSaver } from './files.js';

const save = fileSaver();
const problem = parseProblem({
  parameters: { x: { min: 0, max: 10 } },
  minimize: 'y',
  constraints: { sealed: { min: 1 } },
});

async function runsOf(content: string, read = problem): Promise<unknown[]> {
  const { observations } = await readRunsFile(save(content), read);
  return observations.map(({ point, outputs, state }) => [point[0], ...outputs, state]);
}

describe('a table of runs', () => {
  it('keeps runs with gaps, without results, failed, and outside the bounds', async () => {
    expect(await runsOf('x,y,sealed,State\n5,NA,0,\n10,,,\n0,,,Failed\n20,3,1,done')).toEqual([
      [0.5, NaN, 0, 'done'],
      [1, NaN, NaN, 'pending'],
      [0, NaN, NaN, 'failed'],
      [2, 3, 1, 'done'],
    ]);
  });

  it('takes states from trial_state when the problem has a state of its own', async () => {
    const own = parseProblem({ parameters: { state: { choices: ['done', 'raw'] } }, minimize: 'y' });
    const table = save('trial_state,state,y\nfailed,done,\npending,done,\ndone,raw,1');
    const { observations } = await readRunsFile(table, own);
    expect(observations.map(({ state }) => state)).toEqual(['failed', 'pending', 'done']);
  });

  it('may be a header alone, or an empty JSON list', async () => {
    expect([await runsOf('x,y,sealed\n'), await runsOf('[]')]).toEqual([[], []]);
  });

  it('reads words for pass and fail', async () => {
    const runs = await runsOf('x,y,sealed\n0,1,PASS\n0,1,fail\n0,1,yes\n0,1,FALSE');
    expect(runs).toEqual([1, 0, 1, 0].map((sealed) => [0, 1, sealed, 'done']));
  });

  it.each([
    [{ max: 0 }, 'pass,fail,yes', [0, 1, 1]],
    [{ min: 0.5 }, 'ok,Failed,0', [1, 0, 0]],
    [{ max: 0.2 }, 'PASS,fail', [0, 1]],
    [{ max: 0.5, unit: 'mm' }, 'failed', [NaN]],
    [{ max: 0.5 }, '0.3,failed', [0.3, NaN]],
  ])('takes a pass for whichever of 0 and 1 meets %j', async (sealed, cells, values) => {
    const limited = parseProblem({ ...problem.source, constraints: { sealed } });
    const table = ['x,y,sealed', ...cells.split(',').map((cell) => `0,1,${cell}`)].join('\n');
    expect(await runsOf(table, limited)).toEqual(
      values.map((value) => [0, 1, value, Number.isNaN(value) ? 'failed' : 'done']),
    );
  });

  it('never takes a word among measurements for 0', async () => {
    expect((await runsOf('x,y,sealed\n0,1,2.5\n1,1,fail'))[1]).toEqual([0.1, 1, NaN, 'failed']);
    for (const word of ['no', 'pass', 'NOK'])
      await expect(runsOf(`x,y,sealed\n0,1,2.5\n1,1,${word}`)).rejects.toThrow(/line 3, column "sealed"/);
    await expect(runsOf('x,y,sealed\n0,failed at 12,1')).rejects.toThrow(/line 2, column "y".*"state"/);
  });

  it('reads status words among results as states, and says how', async () => {
    const table = 'x,y,sealed\n0,PENDING,\n0,running,tbd\n0,Crashed,\n0,TBD,1\n0,3,failed\n0,error,1';
    expect(await runsOf(table)).toEqual([
      [0, NaN, NaN, 'pending'],
      [0, NaN, NaN, 'pending'],
      [0, NaN, NaN, 'failed'],
      [0, NaN, 1, 'done'],
      [0, 3, 0, 'done'],
      [0, NaN, 1, 'failed'],
    ]);
    const notes: string[] = [];
    await readRunsFile(save(table), problem, { onNote: (text) => notes.push(text) });
    expect(notes).toEqual([
      expect.stringMatching(/line 2 and 1 more: "PENDING", "running" .* not done yet/),
      expect.stringMatching(/line 4 and 1 more: "Crashed", "error" .* a failed run/),
      expect.stringMatching(/line 5: "TBD" is read as a result that is missing/),
    ]);
  });

  it('weighs a status word against the state beside it', async () => {
    const runs = await runsOf(
      'x,y,sealed,state\n0,FAILED,,pending\n0,error,1,done\n0,TBD,,failed\n0,,,Running\n0,1,1,COMPLETE',
    );
    expect(runs.map((run) => (run as unknown[])[3])).toEqual(['failed', 'done', 'failed', 'pending', 'done']);
    await expect(runsOf('x,y,sealed,state\n0,PENDING,,done')).rejects.toThrow(/line 2.*"PENDING".*says done/);
  });

  it('refuses a status word for a setting, and a word that may be a measurement', async () => {
    await expect(runsOf('x,y,sealed\nTBD,1,1')).rejects.toThrow(/line 2, column "x"/);
    await expect(runsOf('x,y,sealed\n1,n.d.,1')).rejects.toThrow(/line 2, column "y"/);
  });

  it("tells a misspelt state from a column of the user's own", async () => {
    await expect(runsOf('x,y,sealed,state\n0,1,1,done\n1,,,faild')).rejects.toThrow(/line 3.*"faild"/);
    expect(await runsOf('x,y,sealed,state\n0,1,1,solid')).toEqual([[0, 1, 1, 'done']]);
  });

  it('points out numbers in a row that another column calls failed', async () => {
    const notes: string[] = [];
    const table = save('x,y,sealed,Status\n1,2,1,ok\n2,0,0,Failed');
    await readRunsFile(table, problem, { onNote: (text) => notes.push(text) });
    expect(notes).toEqual([expect.stringMatching(/line 3 says "Failed".*column named "state"/)]);
  });

  it('is refused past the limit of runs', async () => {
    await expect(runsOf(`x,y,sealed\n${'1,2,1\n'.repeat(LIMITS.runs + 1)}`)).rejects.toThrow(
      /limit of 10000/,
    );
  });
});

import { describe, expect, it } from 'vitest';
import { Workshop } from '../runners/workshop.js';

const OVEN = {
  parameters: { 'T (°C)': { min: 120, max: 180, step: 5 }, resin: { choices: ['=A1', 'B'] } },
  minimize: 'warp',
  constraints: { feasible: { min: 1 } },
} as const;

describe('a study by hand', () => {
  it('is asked, told, corrected, exported, and carried whole into a study of a wider problem', async () => {
    const shop = new Workshop(OVEN);
    const asked = await shop.corbo('ask', 'problem.json', '-n', '4');
    expect(asked.stdout).toMatch(/^trial,T \(°C\),resin\n(\d,1\d[05],('=A1|B)\n){4}$/);
    await shop.corbo('tell', '1', 'warp=-12', 'feasible=true', 'T (°C)=151', 'resin=B');
    await shop.corbo('tell', '2', '--failed', '=the bag, it leaked');
    await shop.corbo('tell', '1', '--correct', 'warp=-1.2');
    expect((await shop.corbo('best')).stdout.split('\n')[1]).toBe('best,1,151,B,-1.2,1,,,');

    const exported = (await shop.corbo('export')).stdout;
    expect(exported.split('\n').slice(0, 4)).toEqual([
      'trial,state,T (°C),resin,warp,feasible,trial_feasible,reason',
      '1,done,151,B,-1.2,1,true,',
      expect.stringMatching(/^2,failed,.*,,,,"'=the bag, it leaked"$/),
      expect.stringMatching(/^3,pending,.*,,,,$/),
    ]);
    const wider = new Workshop({
      ...OVEN,
      parameters: { ...OVEN.parameters, 'T (°C)': { min: 100, max: 200 } },
    });
    wider.write('old.csv', exported);
    await wider.corbo('import', 'problem.json', 'old.csv');
    expect(wider.trials).toEqual(shop.trials.map((trial) => ({ ...trial, cost: 0 })));

    shop.write('filled.csv', exported.replace(/^(3,.*),,,,$/m, '$1,0.5,0,,'));
    expect((await shop.corbo('import', 'filled.csv')).stderr).toContain('Took 1 of 4 rows');
    await shop.corbo('tell', 'warp=2');
    expect(shop.trials.map(({ outputs }) => outputs)).toEqual([
      { warp: -1.2, feasible: 1 },
      {},
      { warp: 0.5, feasible: 0 },
      { warp: 2 },
    ]);
  });
});

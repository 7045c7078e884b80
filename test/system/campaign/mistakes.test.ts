import { describe, expect, it } from 'vitest';
import { Workshop } from '../../runners/workshop.js';

describe('corbo', () => {
  it('run spends nothing on a command that never worked', async () => {
    const shop = new Workshop();
    const run = (script: string): Promise<unknown> => shop.drive('--budget 2', ['sh', '-c', script]).ended;
    const refusal = (text: RegExp): object => ({ status: 2, stderr: expect.stringMatching(text) });
    expect(await run('no-such-solver')).toMatchObject(refusal(/trial 1, which is still pending.*not found/));
    expect(await run('echo Loss=1')).toMatchObject(refusal(/Did you mean "loss"/));
    expect(await run('echo bad flag; exit 1')).toMatchObject(refusal(/All 2 trials failed.*bad flag/));
    expect(await run('echo loss=1')).toMatchObject({ status: 0 });
    expect(shop.trials.map(({ state }) => state)).toEqual(['done', 'done']);
  });

  it('run takes failed trials and those asked by hand only when told to', async () => {
    const shop = new Workshop();
    shop.simulator(`log(trial); if (trial !== 2 || fs.existsSync(__dirname + '/fixed')) answer();`);
    await shop.corbo('ask', 'problem.json');
    expect((await shop.drive('--budget 3').ended).stderr).toContain('--run-pending');
    shop.write('fixed', '');
    await shop.drive('--budget 3').ended;
    expect(shop.log).toEqual(['2', '3']);
    await shop.drive('--budget 3 --retry-failed --run-pending').ended;
    expect(shop.log).toEqual(['2', '3', '2', '1']);
    expect(shop.trials.map(({ state }) => state)).toEqual(['done', 'done', 'done']);
  });

  it('tell refuses each mistake with a remedy, and records nothing', async () => {
    const shop = new Workshop();
    expect((await shop.corbo('ask')).stderr).toContain('corbo ask PROBLEM');
    await shop.corbo('ask', 'problem.json', '-n', '2');
    const before = shop.read('s.jsonl');
    for (const [words, message] of [
      ['1 los=1', 'Did you mean "loss"?'],
      ['1 loss=1,5', 'Give a number'],
      ['1 loss=fail', 'use --failed'],
      ['1 loss=1\tmargin=2', 'an argument of its own'],
      ['loss=1', 'These are pending: 1, 2.'],
      ['1', 'Give the result as loss=… margin=…'],
    ]) {
      expect(await shop.corbo('tell', ...words.split(' '))).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(message),
      });
    }
    expect(shop.read('s.jsonl')).toBe(before);
  });
});

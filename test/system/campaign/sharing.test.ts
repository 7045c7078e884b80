import { execFile, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../../../src/node/paths.js';
import { CLI } from '../../cli/run-cli.js';
import { Workshop } from '../../runners/workshop.js';
import { BOWL } from '../../study/fixtures.js';

describe('one study', () => {
  it('has every result of eight processes once, at distinct points', async () => {
    const shop = new Workshop();
    shop.write(
      'worker.cjs',
      `const { Study } = require(${JSON.stringify(packagePath('dist/index.js'))});
      (async () => {
        const study = new Study(${JSON.stringify(BOWL)}, { file: 's.jsonl', initial: 70 });
        for (let step = 0; step < 10; step++) {
          const trial = await study.ask();
          const loss = 10 * Number(process.argv[2]) + step;
          await study.tell(trial, { loss, margin: trial.parameters.x });
          console.log(trial.id + ':' + loss);
        }
      })();`,
    );
    const run = (worker: number): Promise<{ stdout: string }> =>
      promisify(execFile)(process.execPath, ['worker.cjs', String(worker)], { cwd: shop.folder });
    const told = (await Promise.all([0, 1, 2, 3, 4, 5, 6, 7].map(run))).flatMap(({ stdout }) =>
      stdout.trim().split('\n'),
    );
    expect(told).toHaveLength(80);
    expect(shop.trials.map(({ id, outputs }) => `${id}:${outputs.loss}`).sort()).toEqual(told.sort());
    expect(new Set(shop.trials.map(({ parameters }) => JSON.stringify(parameters))).size).toBe(80);
  });

  it('takes one of eight results that are told for one trial at once', async () => {
    const shop = new Workshop();
    await shop.corbo('ask', 'problem.json');
    const results = await Promise.all(
      [0, 1, 2, 3, 4, 5, 6, 7].map((loss) => shop.corbo('tell', '1', `loss=${loss}`)),
    );
    const statuses = results.map(({ status }) => status);
    expect(statuses.toSorted()).toEqual([0, 2, 2, 2, 2, 2, 2, 2]);
    expect(shop.trials[0].outputs.loss).toBe(statuses.indexOf(0));
  });

  it('has each trial run once by three drivers', async () => {
    const shop = new Workshop();
    shop.simulator('log(trial); setTimeout(answer, 200);');
    const results = await Promise.all(
      [1, 2, 3].map(() => shop.drive('--budget 12 --initial 10 --parallel 2').ended),
    );
    expect(results.map(({ status }) => status)).toEqual([0, 0, 0]);
    expect(shop.log.map(Number).sort((a, b) => a - b)).toEqual(
      Array.from({ length: 12 }, (_, index) => index + 1),
    );
  });

  it('keeps its trials when a write stops half-way for lack of room', async () => {
    const shop = new Workshop();
    await shop.corbo('ask', 'problem.json', '-n', '2');
    await shop.corbo('tell', '1', 'loss=1');
    const before = shop.read('s.jsonl');
    const tell = [CLI, 'tell', '--study', 's.jsonl', '2', 'loss=2'];
    const { status, stderr } = spawnSync(
      'prlimit',
      [`--fsize=${before.length + 20}`, process.execPath, ...tell],
      {
        cwd: shop.folder,
        encoding: 'utf8',
      },
    );
    expect([status, stderr, shop.read('s.jsonl')]).toEqual([
      2,
      expect.stringContaining('Cannot write s.jsonl'),
      before,
    ]);
    expect((await shop.corbo('tell', '2', 'loss=2')).status).toBe(0);

    const room = `--fsize=${shop.read('s.jsonl').length + 200}`;
    const ask = spawnSync('prlimit', [room, process.execPath, CLI, 'ask', '--study', 's.jsonl', '-n', '3'], {
      cwd: shop.folder,
    });
    expect([String(ask.stderr), shop.trials.length]).toEqual([expect.stringContaining('now pending: 3.'), 3]);
  });
});

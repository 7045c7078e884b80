import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { optimize } from '../../src/index.js';
import { BOWL, bowl, until } from '../study/fixtures.js';
import { passHostileText, Workshop } from './workshop.js';

describe('corbo run', () => {
  it('gives the trials of the library, and on a larger budget runs only the new ones', async () => {
    const shop = new Workshop();
    shop.simulator(`log(trial); console.error('working'); answer();`);
    await shop.drive('--budget 3 --initial 3 --seed 4').ended;
    const { status, stdout } = await shop.drive('--budget 5 --json').ended;
    const { trials, best, recommendation } = await optimize(BOWL, bowl, { budget: 5, initial: 3, seed: 4 });
    expect([status, shop.log, shop.trials]).toEqual([0, ['1', '2', '3', '4', '5'], trials]);
    expect(JSON.parse(stdout)).toEqual({ best: best ?? null, recommendation: recommendation ?? null });
    expect(shop.read('s.jsonl.trials/0005/stderr.log')).toBe('working\n');
  });

  it('passes names and choices unchanged, as input, as arguments and in a template', async () => {
    const { seen, wanted, shop } = await passHostileText('--budget 5');
    expect(seen).toEqual(wanted);
    expect(shop.trials.map(({ state }) => state)).toEqual(['done', 'done']);
  });

  it.each([
    ['--template decks/beam.inp', 'decks/beam.inp'],
    ['--template decks/beam.inp --cwd decks', 'beam.inp'],
  ])('with %s gives the filled copy for the argument %s', async (flags, argument) => {
    const shop = new Workshop();
    mkdirSync(join(shop.folder, 'decks'));
    shop.write('decks/beam.inp', 'loss={x}');
    await shop.drive(`--budget 1 ${flags}`, ['cat', argument]).ended;
    expect(shop.trials[0].outputs).toEqual({ loss: shop.trials[0].parameters.x });
  });

  it('keeps a crash, a signal, silence and NaN as failed trials with their reasons', async () => {
    const shop = new Workshop();
    shop.write(
      'sim.sh',
      `case $1 in 1) echo loss=1; echo "mesh is bad" >&2; exit 3;; 2) kill -SEGV $$;; 3) echo done;; 4) echo loss=nan;; *) echo loss=1;; esac`,
    );
    const { status } = await shop.drive('--budget 5 --parallel 5', ['sh', 'sim.sh', '{trial}']).ended;
    expect(status).toBe(0);
    expect(shop.trials.map(({ reason }) => reason)).toEqual([
      expect.stringMatching(/code 3.*mesh is bad/),
      expect.stringMatching('SIGSEGV'),
      expect.stringMatching('no result'),
      '"loss" is NaN.',
      undefined,
    ]);
  });

  it('stops children and grandchildren at Ctrl-C, and reruns the trial in a clean folder', async () => {
    const shop = new Workshop();
    shop.simulator(
      `fs.writeFileSync('solver.lck', ''); log(process.pid); log(spawn('sleep', ['200']).pid); hang();`,
    );
    const { child, ended } = shop.drive('--budget 1');
    await until(() => shop.log.length === 2);
    child.kill('SIGINT');
    expect([(await ended).status, shop.survivors, shop.trials[0].state]).toEqual([130, [], 'pending']);
    shop.simulator(`if (!fs.existsSync('solver.lck')) answer();`);
    await shop.drive('--budget 1').ended;
    expect(shop.trials.map(({ state }) => state)).toEqual(['done']);
  });
});

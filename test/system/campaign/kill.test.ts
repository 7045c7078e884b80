import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { optimize } from '../../../src/index.js';
import { Random } from '../../../src/support/random.js';
import { Workshop } from '../../runners/workshop.js';
import { BOWL, bowl, until } from '../../study/fixtures.js';

describe('kill -9 of the driver', () => {
  it('at 50 random moments loses and repeats no finished trial, and ends with the trials of an unbroken run', async () => {
    const [shop, random] = [new Workshop(), new Random(1)];
    shop.write(
      'sim.awk',
      `BEGIN { printf "loss=%.17g\\nmargin=%.17g\\n", (x - 0.3) * (x - 0.3) + (y - 0.5) * (y - 0.5), x + y - 1 }`,
    );
    const command = [
      'sh',
      '-c',
      'echo $CORBO_TRIAL >> "$0"; exec awk -v x={x} -v y={y} -f "$1"',
      'log',
      'sim.awk',
    ];
    shop.write('log', '');
    const runsOf = (id: number): number => shop.log.filter((line) => line === String(id)).length;
    const finished = new Map<number, number>();
    // The steps so far: claims, asks and results.
    const count = (): number => shop.read('s.jsonl').match(/"(claim|tell|ask)"/g)?.length ?? 0;
    let interval = 300;

    for (let kills = 0; kills < 50; kills++) {
      const [before, start] = [count(), performance.now()];
      const { child, ended } = shop.drive('--budget 999 --initial 12 --seed 3', command);
      // Moments are counted in the driver's own steps, so that they fall in every phase on a machine of any speed.
      const steps = random.integer(4);
      let last = start;
      for (let step = 1; step <= steps; step++) {
        await until(() => count() >= before + step || child.exitCode !== null);
        [interval, last] = [performance.now() - last, performance.now()];
      }
      await sleep(random.uniform() * (steps === 1 ? interval / 4 : interval));
      child.kill('SIGKILL');
      const { status, stderr } = await ended;
      expect(status, stderr).toBeNull();
      for (const { id, state } of shop.trials) {
        const hasResult =
          shop.read(`s.jsonl.trials/${String(id).padStart(4, '0')}/.corbo/result.json`).trim() !== '';
        if ((state === 'done' || hasResult) && !finished.has(id)) finished.set(id, runsOf(id));
      }
    }
    const budget = shop.trials.length + 2;
    expect((await shop.drive(`--budget ${budget}`, command).ended).status).toBe(0);

    // Enough for kills to have fallen on the model's trials too.
    expect(finished.size).toBeGreaterThan(12);
    for (const [id, runs] of finished) expect(runsOf(id)).toBe(runs);
    expect(shop.trials).toEqual((await optimize(BOWL, bowl, { budget, initial: 12, seed: 3 })).trials);
  });
});

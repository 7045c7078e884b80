import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { optimize } from '../../../src/index.js';
import { Random } from '../../../src/support/random.js';
import { Workshop } from '../../runners/workshop.js';
import { BOWL, bowl, until } from '../../study/fixtures.js';

/** Logs its pid, a child's that ignores SIGTERM, and a daemon's that has left the session and lost its parent. */
const FAMILY = `
  log(process.pid);
  log(spawn('sh', ['-c', 'trap "" TERM; exec sleep 200']).pid);
  spawn('sh', ['-c', 'sleep 200 & echo $! >> "$0"', __dirname + '/log'], { detached: true, stdio: 'ignore' });
  hang();`;

/** Answers only if none of the logged processes is alive. */
const ALONE = `
  const alive = (pid) => { try { return !/\\) Z/.test(fs.readFileSync('/proc/' + pid + '/stat', 'utf8')); } catch { return false; } };
  if (!fs.readFileSync(__dirname + '/log', 'utf8').trim().split('\\n').some(alive)) answer();`;

function supervisorOf(shop: Workshop): number {
  return JSON.parse(shop.read('s.jsonl.trials/0001/.corbo/child.json')).pid;
}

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
      const { child, ended } = shop.drive('--budget 999 --initial 6 --seed 3', command);
      // Moments are counted in the driver's own steps, so that they fall in every phase on a machine of any speed.
      const steps = random.integer(4);
      let last = start;
      for (let step = 1; step <= steps; step++) {
        await until(() => count() >= before + step);
        [interval, last] = [performance.now() - last, performance.now()];
      }
      await sleep(random.uniform() * (steps === 1 ? interval / 4 : interval));
      child.kill('SIGKILL');
      expect((await ended).status).toBeNull();
      for (const { id, state } of shop.trials) {
        const hasResult =
          shop.read(`s.jsonl.trials/${String(id).padStart(4, '0')}/.corbo/result.json`).trim() !== '';
        if ((state === 'done' || hasResult) && !finished.has(id)) finished.set(id, runsOf(id));
      }
    }
    const budget = shop.trials.length + 2;
    expect((await shop.drive(`--budget ${budget}`, command).ended).status).toBe(0);

    expect(finished.size).toBeGreaterThan(10);
    for (const [id, runs] of finished) expect(runsOf(id)).toBe(runs);
    expect(shop.trials).toEqual((await optimize(BOWL, bowl, { budget, initial: 6, seed: 3 })).trials);
  });

  it.each(['alone', 'with its supervisor'])('%s leaves no process beside the rerun', async (how) => {
    const shop = new Workshop();
    shop.simulator(FAMILY);
    const { child, ended } = shop.drive('--budget 1');
    await until(() => shop.log.length === 3);
    if (how !== 'alone') process.kill(supervisorOf(shop), 'SIGSTOP');
    child.kill('SIGKILL');
    if (how !== 'alone') process.kill(supervisorOf(shop), 'SIGKILL');
    await ended;
    shop.simulator(ALONE);
    await shop.drive('--budget 1').ended;
    expect(shop.trials.map(({ state }) => state)).toEqual(['done']);
  });

  it('leaves no orphan, though nobody resumes', async () => {
    const shop = new Workshop();
    shop.simulator(FAMILY);
    const { child } = shop.drive('--budget 1');
    await until(() => shop.log.length === 3);
    expect(shop.survivors).toHaveLength(3);
    child.kill('SIGKILL');
    await until(() => shop.survivors.length === 0, 20);
  });

  it('loses no result that the simulator had given', async () => {
    const shop = new Workshop();
    shop.simulator(
      `log(trial); const wait = setInterval(() => fs.existsSync(__dirname + '/go') && (answer(), clearInterval(wait)), 20);`,
    );
    const { child, ended } = shop.drive('--budget 1');
    await until(() => shop.log.length === 1);
    child.kill('SIGSTOP');
    shop.write('go', '');
    await until(() => shop.read('s.jsonl.trials/0001/.corbo/result.json').trim());
    child.kill('SIGKILL');
    await ended;
    await shop.drive('--budget 1').ended;
    expect([shop.log, shop.trials[0].state]).toEqual([['1'], 'done']);
  });

  it('hands its trial to a second driver, which until then leaves it alone', async () => {
    const shop = new Workshop();
    shop.simulator(
      `const first = !fs.existsSync(__dirname + '/log'); log(trial); first ? hang() : answer();`,
    );
    const first = shop.drive('--budget 3');
    await until(() => shop.log.length === 1);
    const second = shop.drive('--budget 3');
    await until(() => shop.trials[2]?.state === 'done');
    await sleep(1_500);
    expect(shop.log).toEqual(['1', '2', '3']);
    first.child.kill('SIGKILL');
    expect((await second.ended).status).toBe(0);
    expect([shop.log, shop.trials[0].state]).toEqual([['1', '2', '3', '1'], 'done']);
  });
});

it('a driver that writes to a file outlives a logout', async () => {
  const shop = new Workshop();
  shop.simulator('log(trial); setTimeout(answer, 500);');
  const { child, ended } = shop.drive('--budget 1');
  await until(() => shop.log.length === 1);
  child.kill('SIGHUP');
  expect([(await ended).status, shop.trials[0].state]).toEqual([0, 'done']);
});

describe('a simulator', () => {
  it('that hangs is a failed trial, and its whole family is stopped', async () => {
    const shop = new Workshop();
    shop.simulator(`if (trial === 2) answer(); else { ${FAMILY} }`);
    await shop.drive('--budget 2 --timeout 4s').ended;
    expect(shop.trials.map(({ reason }) => reason)).toEqual(['It timed out after 4 s.', undefined]);
    expect([shop.log.length, shop.survivors]).toEqual([3, []]);
  });

  it('that leaves a child holding its output is done all the same, and the child is stopped', async () => {
    const shop = new Workshop();
    await shop.drive('--budget 1', ['sh', '-c', 'sleep 200 & echo $! > ../../log; echo loss=1']).ended;
    expect([shop.trials[0].state, shop.log.length, shop.survivors]).toEqual(['done', 1, []]);
  });
});

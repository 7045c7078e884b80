import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { Workshop } from '../../runners/workshop.js';
import { until } from '../../study/fixtures.js';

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

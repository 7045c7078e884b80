import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { findOnPath } from '../../../src/runners/program/program.js';
import { passHostileText, Workshop } from '../../runners/workshop.js';
import { until } from '../../study/fixtures.js';

const folder = mkdtempSync(join(tmpdir(), 'corbo-slurm-'));

function cluster(action: string, ...ports: number[]): void {
  execFileSync(join(__dirname, 'cluster.sh'), [action, folder, ...ports.map(String)], { stdio: 'inherit' });
}

function slurm(program: string, ...args: string[]): string {
  return execFileSync(program, args, { encoding: 'utf8' });
}

/** Slurm's own record of the jobs that were submitted for a workshop, in the order of their trials. */
function jobsOf(shop: Workshop): { id: string; trial: number; details: string }[] {
  return slurm('squeue', '--noheader', '--states=all', '--format=%i|%j|%P %l %c|%Z')
    .split('\n')
    .filter((line) => line.includes(shop.folder))
    .map((line) => line.split('|'))
    .map(([id, name, details]) => ({ id, trial: Number(name.split('-')[1]), details }))
    .sort((a, b) => a.trial - b.trial);
}

/** Puts a script before the real program on the PATH. In it, `real` calls that program. */
function intercept(shop: Workshop, program: string, body: string): NodeJS.ProcessEnv {
  mkdirSync(join(shop.folder, 'bin'), { recursive: true });
  shop.write(`bin/${program}`, `#!/bin/sh\nreal() { ${findOnPath(program)} "$@"; }\n${body}\n`, 0o755);
  return { PATH: `${shop.folder}/bin:${process.env.PATH}` };
}

const WAIT_FOR_GO = `log(process.pid); const wait = setInterval(() => fs.existsSync(__dirname + '/go') && (answer(), clearInterval(wait)), 50);`;

beforeAll(async () => {
  const servers = [createServer(), createServer()];
  await Promise.all(servers.map((server) => once(server.listen(0, '127.0.0.1'), 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  process.env.SLURM_CONF = join(folder, 'slurm.conf');
  cluster('start', ...ports);
});

afterAll(() => {
  cluster('stop');
  rmSync(folder, { recursive: true, force: true });
});

describe('a Slurm campaign', () => {
  it('finishes after a killed driver and a cancelled job, with no job submitted twice', async () => {
    const shop = new Workshop();
    shop.simulator(WAIT_FOR_GO);
    const flags =
      '--slurm --budget 7 --parallel 3 --partition short --time 5 --sbatch=--cpus-per-task=2 --sbatch=--comment=a';
    const first = shop.drive(flags);
    await until(() => shop.log.length === 3);
    first.child.kill('SIGKILL');
    await first.ended;
    expect((await shop.drive('--budget 7').ended).stderr).toContain('Resume with "corbo run --slurm"');

    slurm('scancel', jobsOf(shop)[1].id);
    const second = shop.drive(flags, undefined, { SQUEUE_PARTITION: 'main' });
    await until(() => shop.trials[1].state === 'failed');
    shop.write('go', '');
    expect((await second.ended).status).toBe(0);
    expect(shop.trials.map(({ state }) => state)).toEqual(['done', 'failed', ...Array(5).fill('done')]);
    expect(shop.trials[1].reason).toMatch(/cancelled/);
    expect(jobsOf(shop).map(({ trial, details }) => [trial, details])).toEqual(
      [1, 2, 3, 4, 5, 6, 7].map((trial) => [trial, 'short 5:00 2']),
    );
    expect(shop.survivors).toEqual([]);
  });

  it.each([
    ['is killed while sbatch is slow', 'script=$(cat); kill -9 $PPID; sleep 3; echo "$script" | real "$@"'],
    [
      'is told of a timeout though the job was taken',
      'real "$@" >/dev/null; echo "Socket timed out on send/recv" >&2; exit 1',
    ],
    ['is killed before the job is sent', 'kill -9 $PPID'],
  ])('has one job for a trial when the driver %s', async (_, body) => {
    const shop = new Workshop();
    shop.simulator('log(trial); answer();');
    await shop.drive('--slurm --budget 1', undefined, intercept(shop, 'sbatch', body)).ended;
    await shop.drive('--slurm --budget 1').ended;
    expect([shop.trials[0].state, shop.log, jobsOf(shop).length]).toEqual(['done', ['1'], 1]);
  });

  it.each([`it's "$(odd)" %j`, 'back\\slash %j'])(
    'passes names and choices unchanged, from the folder %s',
    async (prefix) => {
      const { seen, wanted, shop } = await passHostileText('--slurm --budget 2 --parallel 2', prefix);
      expect(existsSync(join(shop.folder, 's.jsonl.trials/0001/slurm.log'))).toBe(true);
      expect(seen).toEqual(wanted);
      expect(shop.trials.map(({ state }) => state)).toEqual(['done', 'done']);
    },
  );

  it('gives the reason of a job that crashes, and of one that reaches its time limit', async () => {
    const shop = new Workshop();
    shop.simulator(
      `if (trial === 1) { log(process.pid); hang(); } else if (trial === 2) throw Error('bad mesh'); else answer();`,
    );
    const { ended } = shop.drive('--slurm --budget 3 --parallel 3 --time 5');
    await until(() => shop.log.length === 1);
    slurm('scontrol', 'update', `JobId=${jobsOf(shop)[0].id}`, 'EndTime=now+2');
    await ended;
    expect(shop.trials.map(({ reason }) => reason)).toEqual([
      expect.stringMatching(/time limit \(TIMEOUT\)/),
      expect.stringMatching(/code 1.*bad mesh/),
      undefined,
    ]);
    expect(shop.survivors).toEqual([]);
  });

  it('leaves its jobs running at Ctrl-C, and reads their ends when Slurm has forgotten them', async () => {
    const shop = new Workshop();
    shop.simulator(WAIT_FOR_GO);
    const { child, ended } = shop.drive('--slurm --budget 2 --parallel 2');
    await until(() => shop.log.length === 2);
    child.kill('SIGINT');
    const ids = jobsOf(shop).map(({ id }) => id);
    expect((await ended).stderr).toMatch(
      new RegExp(`scancel (${ids.join(' ')}|${ids.toReversed().join(' ')})`),
    );
    slurm('scancel', ids[0]);
    await until(() => shop.survivors.length === 1);
    shop.write('go', '');
    await until(() => slurm('squeue', '--noheader', `--jobs=${ids}`) === '');
    await shop.drive('--slurm --budget 2', undefined, intercept(shop, 'squeue', 'true')).ended;
    expect(shop.trials.map(({ reason }) => reason)).toEqual([expect.stringMatching(/cancelled/), undefined]);
    expect(jobsOf(shop)).toHaveLength(2);
  });

  it('asks for all its jobs in one call, and outlasts a controller that is down', async () => {
    const shop = new Workshop();
    shop.simulator(WAIT_FOR_GO);
    const env = intercept(
      shop,
      'squeue',
      'mkdir busy || echo overlap >> calls; real "$@"; code=$?; echo $code >> calls; rmdir busy; exit $code',
    );
    const started = performance.now();
    const { ended } = shop.drive('--slurm --budget 4 --parallel 4', undefined, env);
    await until(() => shop.log.length === 4);
    cluster('stop-controller');
    await until(() => shop.read('calls').includes('1'));
    cluster('start-controller');
    shop.write('go', '');
    expect((await ended).stderr).toContain('Slurm does not answer');
    expect(shop.trials.map(({ state }) => state)).toEqual(Array(4).fill('done'));
    expect(shop.read('calls')).not.toContain('overlap');
    expect(shop.read('calls').trim().split('\n').length).toBeLessThanOrEqual(
      (performance.now() - started) / 1000,
    );
  });

  it('can be carried on locally when Slurm has refused its job', async () => {
    const shop = new Workshop();
    shop.simulator('answer();');
    expect((await shop.drive('--slurm --budget 1 --mem 1T').ended).status).toBe(2);
    expect((await shop.drive('--budget 1').ended).status).toBe(0);
  });

  it('spends nothing on a wrong partition or a missing program', async () => {
    const shop = new Workshop();
    shop.simulator('answer();');
    const refused = await shop.drive('--slurm --budget 2 --partition nowhere').ended;
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringMatching(/invalid partition/i) });
    const missing = await shop.drive('--slurm --budget 2', ['no-such-solver']).ended;
    expect(missing).toMatchObject({ status: 2, stderr: expect.stringMatching('could not be started') });
    await shop.drive('--slurm --budget 2 --parallel 2').ended;
    expect(shop.trials.map(({ state }) => state)).toEqual(['done', 'done']);
  });
});

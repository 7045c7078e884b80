import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import type { Problem } from '../../src/index.js';
import { CLI } from '../cli/run-cli.js';
import { Workshop } from '../runners/workshop.js';
import { KILN, kiln, kilnRuns, vouchedFor } from './fixtures.js';

/** A study of 16 imported runs. */
async function started(
  runs: object[] = kilnRuns(),
  problem: Problem = KILN,
): Promise<Workshop & { said: string }> {
  const shop = new Workshop(problem);
  shop.write('runs.json', JSON.stringify(runs));
  const { stderr, status } = await shop.corbo('import', 'problem.json', 'runs.json');
  expect(status, stderr).toBe(0);
  return Object.assign(shop, { said: stderr });
}

/** Pastes the command that a message offers into a shell. */
function paste({ folder }: Workshop, message: string): void {
  const [command] = /^ {2}corbo tell .*/m.exec(message)!;
  const env = { ...process.env, NODE: process.execPath, CLI };
  execFileSync('sh', ['-c', `corbo() { "$NODE" "$CLI" "$@"; }\n${command}`], {
    cwd: folder,
    env,
    stdio: 'pipe',
  });
}

const words = (values: object): string[] => Object.entries(values).map((pair) => pair.join('='));
const GOOD = { heat: 145, time: 58 };

describe('a change of plan', () => {
  it('abandons a trial without moving the recommendation, repeats one, and adds a run of its own', async () => {
    const shop = await started();
    const before = (await shop.corbo('best')).stdout;
    await shop.corbo('ask');
    expect((await shop.corbo('tell', '17', '--abandon', 'never run')).stderr).toContain(
      'abandoned: never run',
    );
    expect((await shop.corbo('best')).stdout).toBe(before);

    expect((await shop.corbo('ask', '--repeat', '1')).stdout).toBe('trial,heat,time\n18,103,12\n');
    const own = words({ ...GOOD, ...kiln(GOOD) });
    expect(await shop.corbo('tell', ...own)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--new'),
    });
    await shop.corbo('tell', '--new', ...own);
    expect(shop.trials.slice(16)).toMatchObject([
      { state: 'abandoned' },
      { state: 'pending' },
      { state: 'done', parameters: GOOD },
    ]);
  });

  it('amends the problem, and says what is then unmeasured', async () => {
    const shop = await started();
    const parameters = { ...KILN.parameters, load: { min: 1, max: 9 } };
    shop.write('new.json', JSON.stringify({ ...KILN, parameters, constraints: { voids: { max: 2 } } }));
    expect((await shop.corbo('ask', 'new.json')).stderr).toContain('corbo amend');
    expect(await shop.corbo('amend', 'new.json')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--was'),
    });
    expect((await shop.corbo('amend', 'new.json', '--was', 'load=3')).stderr).toContain('"load" is new');
    expect(shop.trials.map((trial) => trial.parameters.load)).toEqual(new Array(16).fill(3));
    const { stdout, stderr } = await shop.corbo('ask');
    expect(stdout).toMatch(/^trial,heat,time,load\n17,/);
    expect(stderr).toContain('No trial has measured "voids"');
  });

  it('keeps a best that narrower bounds leave outside, and names the best within them', async () => {
    const shop = await started();
    const ranked = shop.trials
      .filter(({ feasible }) => feasible)
      .sort((a, b) => b.outputs.strength! - a.outputs.strength!);
    const max = Number(ranked[0].parameters.heat) - 3;
    const within = ranked.find(({ parameters }) => Number(parameters.heat) <= max)!;
    shop.write(
      'new.json',
      JSON.stringify({ ...KILN, parameters: { ...KILN.parameters, heat: { min: 100, max } } }),
    );
    for (const { stderr } of [await shop.corbo('amend', 'new.json'), await shop.corbo('best')]) {
      expect(stderr).toContain(`trial ${ranked[0].id}, lies outside the bounds of "heat"`);
      expect(stderr).toContain(`Within the bounds, the best is trial ${within.id},`);
    }
  });

  it('names the line of a changed digit, until the edit is marked', async () => {
    const shop = await started();
    const lines = shop.read('s.jsonl').split('\n');
    const edited = lines[1].replace('"heat":103', '"heat":104');
    shop.write('s.jsonl', lines.with(1, edited).join('\n'));
    expect(await shop.corbo('export')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('line 2 '),
    });
    shop.write('s.jsonl', lines.with(1, vouchedFor(edited)).join('\n'));
    expect((await shop.corbo('export')).stdout).toContain('\n1,done,104,');
  });
});

describe('a suspect value', () => {
  it('is named by tell, best and ask until the command that they offer is run', async () => {
    const shop = await started();
    expect(shop.said).not.toContain('--correct');
    const { strength, sag } = kiln(GOOD);
    const told = await shop.corbo('tell', '--new', ...words({ ...GOOD, strength: 10 * strength, sag }));
    expect(told.stderr).toContain('(the best so far, if its result is right)');
    const best = await shop.corbo('best', '--json');
    expect(JSON.parse(best.stdout)).toMatchObject({ best: { id: 17 }, doubts: { results: [{ trial: 17 }] } });
    for (const { stderr } of [told, best, await shop.corbo('ask')]) {
      expect(stderr).toContain(`corbo tell --study s.jsonl 17 --correct strength=${strength}\n`);
    }
    paste(shop, told.stderr);
    expect(shop.trials[16].outputs).toEqual({ strength, sag });
    expect((await shop.corbo('best')).stderr).not.toContain('--correct');
  });

  it.each(['done', 'failed'])(
    'is named by import, and can be removed from a %s trial whatever its name',
    async (state) => {
      const name = `-it's $(touch x) "sag"`;
      const runs = kilnRuns().map(({ sag, ...run }, row) => ({
        ...run,
        [name]: row === 3 ? -999 : sag,
        state: row === 3 ? state : 'done',
      }));
      const shop = await started(runs, { ...KILN, constraints: { [name]: { max: 0.6 } } });
      expect(shop.said).toMatch(/Trial 4: .* is -999, which looks like a code/);
      paste(shop, shop.said);
      expect([shop.trials[3].state, shop.trials[3].outputs]).toEqual([state, { strength: runs[3].strength }]);
    },
  );

  it('is named among the settings too', async () => {
    const shop = await started();
    const { stderr } = await shop.corbo('tell', '--new', ...words({ ...GOOD, ...kiln(GOOD), heat: 1450 }));
    expect(stderr).toContain('(the best so far, but outside the bounds)');
    expect(stderr).toMatch(
      /"heat" is 1450, .* for 145\? If so:\n {2}corbo tell --study s.jsonl 17 --correct heat=/,
    );
  });

  it('is named by run when it comes, and again beside the best', async () => {
    const shop = await started();
    shop.simulator(`const { strength, sag } = (${kiln})(input);
      console.log(JSON.stringify(trial === 17 ? { strength: 10 * strength, sag: Math.min(sag, 0.6) } : { strength, sag }));`);
    const { stderr } = await shop.drive('--budget 2').ended;
    const [during, after] = stderr.split('The budget of 2 is spent.');
    expect(during).toContain('(the best so far, if its result is right)');
    expect(during.match(/Trial 17: "strength" is/g)).toHaveLength(1);
    expect(after).toContain('Check trial 17 before you trust it as the best.');
  });
});

describe('the gain that is left', () => {
  it('is told by ask, with a prediction near the truth, and the piped columns stay as they are', async () => {
    const shop = await started();
    const [asked] = JSON.parse((await shop.corbo('ask', '--json')).stdout);
    expect(Math.abs(asked.strength_mean - kiln(asked).strength)).toBeLessThan(1);
    await shop.corbo('tell', '17', '--abandon');
    const { stdout, stderr } = await shop.corbo('ask');
    expect(stdout).toMatch(/^trial,heat,time\n/);
    expect(stderr).toMatch(/Trial 18 is predicted to give strength [\d.]+ ± [\d.]+ MPa, sag /);
    expect(stderr).toMatch(/improve strength by [\d.]+ MPa/);
  });

  it('keeps ask from planning a trial below --stop-below', async () => {
    const shop = await started();
    const before = shop.read('s.jsonl');
    expect(await shop.corbo('ask', '-n', '3', '--stop-below', '50')).toEqual({
      status: 0,
      stdout: 'trial,heat,time\n',
      stderr: expect.stringMatching(/^No trial was planned\. .* by 50 MPa/),
    });
    expect(shop.read('s.jsonl')).toBe(before);
    await shop.corbo('ask', '--stop-below', '0.001');
    expect(shop.trials).toHaveLength(17);
  });

  it('stops run at --stop-below, and without it run says once that little is left', async () => {
    const shop = new Workshop();
    shop.simulator('answer();');
    const stopped = await shop.drive('--budget 24 --stop-below 0.001 --parallel 2').ended;
    expect(stopped).toMatchObject({ status: 0, stderr: expect.stringContaining('Converged') });
    expect(shop.trials.length).toBeLessThan(20);
    expect(shop.trials.filter(({ state }) => state !== 'done')).toEqual([]);
    const { stderr } = await shop.drive('--budget 24').ended;
    expect(stderr.match(/give --stop-below/g)).toHaveLength(1);
    expect(shop.trials).toHaveLength(24);
  });

  it('is none where a trial is all but certain to break a limit, and ask says so', async () => {
    const problem = {
      parameters: { n: { min: 1, max: 12, step: 1 } },
      maximize: 'f',
      constraints: { g: { max: 3.5 } },
    };
    const shop = await started(
      [1, 2, 3, 4, 6, 9, 12].map((n) => ({ n, f: Math.log(n), g: n })),
      problem,
    );
    expect((await shop.corbo('ask')).stderr).toContain('Trial 8: all but certain to break a limit');
  });
});

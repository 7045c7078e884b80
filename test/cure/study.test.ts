import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { cureProblem } from '../../src/cure/problems.js';
import { simulateThin } from '../../src/cure/simulate.js';
import { METHOD_NAMES } from '../../src/cure/study/methods.js';
import { planStudy } from '../../src/cure/study/plan.js';
import { runReplicate } from '../../src/cure/study/replicate.js';
import { parseProblem } from '../../src/problem/problem.js';
import { Random } from '../../src/support/random.js';
import { CLI, runCli } from '../cli/run-cli.js';
import { scratchFolder } from './scratch.js';

const { path, write } = scratchFolder();
const text = (...names: string[]): string => readFileSync(path(...names), 'utf8');

function table(...names: string[]): Record<string, string>[] {
  const [header, ...rows] = text(...names)
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(header.map((name, column) => [name, row[column]])));
}

describe("a small run of the paper's study", () => {
  it('starts all methods from the same designs, improves on them, and writes the tables and figures', () => {
    const flags = '--replicates 2 --steps 4 --initial 8,12 --threads 1'.split(' ');
    const { status, stdout, stderr } = runCli(['cure', 'study', ...flags, '--out', path('small')]);
    expect(status, stderr).toBe(0);
    expect(stderr).toMatch(
      /deformation: a polynomial of degree \d+ on 882 runs, with a leave-one-out RMS error/,
    );
    expect(stdout).toBe(text('small', 'summary.csv'));
    expect(stdout).toMatch(/^method,initial,final,seconds_per_step,/);
    expect(text('small', 'curves.csv')).toMatch(/^method,initial,step,mean,lower,upper\n/);

    const optimum = Number(/by dense search, is (\S+)/.exec(stderr)![1]);
    expect(optimum / simulateThin({ T1: 180, t1: 10, T2: 180, t2: 200 }).deformation).toBeCloseTo(1, 2);
    const curves = table('small', 'curves.csv');
    const summary = table('small', 'summary.csv');
    expect(summary.map(({ method }) => method)).toEqual([...METHOD_NAMES, ...METHOD_NAMES]);
    for (const { method, initial, final, seconds_per_step } of summary) {
      const means = curves
        .filter((row) => row.method === method && row.initial === initial)
        .map(({ mean }) => Number(mean));
      expect(means).toHaveLength(5);
      expect(means).toEqual(means.toSorted((a, b) => b - a));
      expect(means[0]).toBe(Number(curves.find((row) => row.initial === initial)!.mean));
      expect(means[4]).toBe(Number(final));
      expect(means[4]).toBeLessThan(means[0]);
      expect(means[4]).toBeGreaterThanOrEqual(optimum - 1e-6);
      expect(Number(seconds_per_step)).toBeGreaterThan(0);
    }
    for (const figure of ['figure.svg', 'regret.svg']) {
      for (const label of [...METHOD_NAMES, '8 initial points', '12 initial points'])
        expect(text('small', figure)).toContain(`>${label}<`);
      expect(text('small', figure)).not.toContain('NaN');
    }
  });
});

describe("a study of a user's own table", () => {
  const problem = {
    parameters: { x: { min: 0, max: 2 }, kind: { choices: ['p', 'q'] } },
    maximize: '<gain>',
    constraints: { heat: { min: 0.2, max: 1.5 } },
  };
  const random = new Random(1);
  const runs = Array.from({ length: 40 }, (_, run) => {
    const x = 2 * random.uniform();
    return { x, kind: 'pq'[run % 2], '<gain>': x * x + (run % 2), heat: x };
  });
  const files = [
    '--problem',
    write('own.json', JSON.stringify(problem)),
    '--runs',
    write('runs.json', JSON.stringify(runs)),
  ];
  const command = (out: string, ...more: string[]): string[] => [
    'cure',
    'study',
    ...files,
    '--methods=independent,exact',
    '--replicates',
    '2',
    '--initial',
    '5',
    '--out',
    path(out),
    ...more,
  ];

  it('gives the same curves after an interruption, with a damaged file, and on another number of workers', async () => {
    const whole = runCli(command('whole', '--steps', '5', '--threads', '2'));
    expect(whole.stderr).toMatch(/optimum, by dense search, is 3\.250000 at x 1\.5, kind q/);
    expect(Number(table('whole', 'summary.csv')[0].final)).toBeCloseTo(3.25, 1);
    expect(text('whole', 'figure.svg')).toContain('&lt;gain&gt;');

    const args = command('broken', '--steps', '5', '--threads', '1');
    const child = spawn(process.execPath, [CLI, ...args], { stdio: 'ignore' });
    const ended = once(child, 'exit');
    const first = ['broken', 'replicates', 'independent-5-1.json'];
    while (!existsSync(path(...first)) && child.exitCode === null) await sleep(2);
    child.kill('SIGKILL');
    await ended;
    const kept = text(...first);
    writeFileSync(path('broken', 'replicates', 'exact-5-2.json'), '{"best":[1,');

    expect(runCli(args).stderr).toMatch(/Resuming: [1-3] of 4/);
    expect(text(...first)).toBe(kept);
    expect(text('broken', 'curves.csv')).toBe(text('whole', 'curves.csv'));
  });

  it('refuses to mix results of other settings or other runs, and changes nothing', () => {
    const before = [readdirSync(path('whole'), { recursive: true }), text('whole', 'settings.json')];
    expect(runCli(command('whole', '--steps', '6'))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/steps 5, not 6/),
    });
    write('runs.json', JSON.stringify(runs.slice(1)));
    expect(runCli(command('whole', '--steps', '5'))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/another pseudo-simulator/),
    });
    expect([readdirSync(path('whole'), { recursive: true }), text('whole', 'settings.json')]).toEqual(before);
  });
});

describe('options that make no sense are refused before any work', () => {
  it.each([
    [['--replicates', '0'], /--replicates is "0"/],
    [['--initial', '25,,50'], /--initial is ""/],
    [['--initial', '25,25'], /25 twice/],
    [['--methods', 'papr'], /Did you mean "paper"/],
    [['--model', 'separable'], /--methods/],
    [['--thickness', '-1'], /millimetres/],
    [['--runs', 'a.csv', '--thickness', '5'], /Give one of them/],
  ])('%j', (flags, message) => {
    const { status, stderr } = runCli(['cure', 'study', '--out', path('never'), ...flags]);
    expect([status, existsSync(path('never'))]).toEqual([2, false]);
    expect(stderr).toMatch(message);
  });

  it("as is a folder with someone else's files of the same names", () => {
    write('summary.csv', 'mine');
    expect(runCli(['cure', 'study', '--out', path()]).stderr).toMatch(/already has summary\.csv/);
    expect(text('summary.csv')).toBe('mine');
  });

  it('as are those that do not suit the problem', () => {
    const request = { replicates: 2, steps: 5, initial: [4] };
    const band = parseProblem({
      parameters: { n: { min: 1, max: 6, step: 1 } },
      minimize: 'y',
      constraints: { z: { min: 0, max: 1 } },
    });
    expect(planStudy(band, request, () => {}).methods).toEqual(['independent', 'exact', 'conditional']);
    expect(() => planStudy(band, { ...request, methods: ['paper'] }, () => {})).toThrow(/one limit/);
    expect(() => planStudy(band, { ...request, initial: [6] }, () => {})).toThrow(/nothing to search/);
    expect(() => planStudy(cureProblem(undefined), { ...request, steps: 9_999 }, () => {})).toThrow(
      /limit is 10000/,
    );
  });
});

it('a replicate that uses up a finite space keeps its best value to the end', async () => {
  const problem = parseProblem({ parameters: { n: { min: 1, max: 5, step: 1 } }, minimize: 'y' });
  const replicate = { method: 'exact', initial: 3, number: 1 } as const;
  const { outcome } = await runReplicate(problem, ([n]) => Float64Array.of((n - 0.25) ** 2), replicate, {
    steps: 4,
    seed: 0,
  });
  expect(outcome.stepsTaken).toBe(2);
  expect(outcome.best.slice(2)).toEqual([0, 0, 0]);
});

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { fit } from '../../src/api/fit.js';
import { packagePath } from '../../src/node/paths.js';
import { fileSaver } from '../table/files.js';
import { CLI, runCli } from './run-cli.js';

const save = fileSaver();
const EXAMPLE = ['problem.yaml', 'runs.csv'].map((name) => packagePath('examples', 'bonding', name));
const SCORES = ['y_mean', 'y_sd', 'z_mean', 'z_sd', 'p_feasible', 'log_eci'];
const PROBLEM = {
  parameters: { x: { min: 0, max: 10 } },
  minimize: 'y',
  constraints: { z: { min: 3 } },
} as const;
const RUNS = [0, 2, 4, 6, 8, 10].map((x) => ({ x, y: (x - 1) ** 2, z: x + Math.sin(x) }));

const records = (csv: string): Record<string, number>[] =>
  Papa.parse<Record<string, number>>(csv, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
const files = (changes: object = {}, runs: string = Papa.unparse(RUNS)): string[] => [
  save(JSON.stringify({ ...PROBLEM, ...changes }), 'problem.json'),
  save(runs),
];

describe('corbo suggest', () => {
  it('prints distinct experiments: the parameters, then the columns of score', () => {
    const { status, stdout, stderr } = runCli(['suggest', ...files(), '-n', '2']);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^The model expects [^\n]*\n$/)]);
    const [first, second, ...more] = records(stdout);
    expect([Object.keys(first), more]).toEqual([['x', ...SCORES], []]);
    // The objective rises with x, and the limit is first met near 2.2.
    expect(first.x).toBeGreaterThan(2);
    expect(first.x).toBeLessThan(4);
    expect(second.x).not.toBe(first.x);
  });

  it('tells of pending runs, runs outside the bounds and no feasible run, and of what to measure', () => {
    const runs = `${Papa.unparse(RUNS)}\n5,,\n12,121,11`;
    const { stdout, stderr } = runCli([
      'suggest',
      ...files({ constraints: { z: { min: 12, cost: 0.1 } } }, runs),
    ]);
    expect(stderr).toMatch(
      /line 8: a row with no result.*line 9: outside the bounds of "x".*log P\(feasible\)/s,
    );
    const [{ log_eci, p_feasible, measure }] = records(stdout);
    expect(Math.exp(log_eci)).toBeCloseTo(p_feasible, 9);
    expect(measure).toMatch(/^(y; )?z$/);
  });

  it('fills the space without a model, and says when it is used up', () => {
    const small = files({ parameters: { x: { choices: ['=a', 'b', 'c'] } } }, 'x,y,z\nb,1,5');
    const { status, stdout, stderr } = runCli(['suggest', ...small, '-n', '5']);
    expect(status).toBe(0);
    expect(stdout.split('\n').slice(1, -1).sort()).toEqual(["'=a,,,,,,", 'c,,,,,,']);
    expect(stderr).toMatch(/1 finished run, there is too little data.*used up.* only 2 settings/s);
  });
});

describe('corbo score', () => {
  const grid = (count: number): string =>
    `id,x\n${Array.from({ length: count }, (_, at) => `@${at},${(10 * at) / count}\n`).join('')}`;

  it("gives the library's scores, bit for bit, beside the candidate's own columns", async () => {
    const { stdout, stderr } = runCli(['score', ...files(), '-'], {
      input: 'id;X;log_eci\n=1+1;2,5;7\nb;11;7\n',
    });
    const { mean, sd, pFeasible, logEci } = await (await fit(PROBLEM, RUNS)).score({ x: [2.5, 11] });
    const scores = (at: number): string =>
      [mean.y, sd.y, mean.z, sd.z, pFeasible, logEci].map((all) => all[at]).join();
    expect(stdout).toBe(`id,x,${SCORES}\n'=1+1,2.5,${scores(0)}\nb,11,${scores(1)}\n`);
    expect(stderr).toMatch(/1 candidate outside the bounds/);
  });

  it('streams every row of a long table, and --top gives the start of their sort', () => {
    const args = ['score', ...files(), save(grid(90_000), 'grid.csv')];
    const all = runCli(args)
      .stdout.trimEnd()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','));
    expect(all).toHaveLength(90_000);
    expect(all.findIndex(([id], at) => id !== `'@${at}`)).toBe(-1);
    const best = all
      .map((row) => [+row[1], +row[7]])
      .sort((a, b) => b[1] - a[1])
      .slice(0, 5);
    const top: Record<string, number>[] = JSON.parse(runCli([...args, '--top', '5', '--json']).stdout);
    expect(top.map(({ x, log_eci }) => [x, log_eci])).toEqual(best);
  });

  it('ends quietly when its reader has had enough', async () => {
    const child = spawn(process.execPath, [CLI, 'score', ...files(), save(grid(20_000), 'grid.csv')]);
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await Promise.all([text(child.stderr), once(child, 'exit')])).toEqual(['', [0, null]]);
  });

  it('names the line of a bad candidate', () => {
    const { status, stdout, stderr } = runCli(['score', ...files(), '-'], { input: 'x\n1\n\nten\n' });
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/standard input, line 4, column "x": "ten" is not a number/);
  });
});

describe('corbo fit', () => {
  it('shows the best run and the recommendation under their own names, and the errors', () => {
    const { stdout } = runCli(['fit', ...EXAMPLE]);
    expect(stdout).toMatch(/Best observed run \(.*line 5\)\n +temperature +100 °C.*strength +22\.4 MPa/s);
    expect(stdout).toMatch(/Model's recommendation.*Leave-one-out.*strength +20 +[\d.]+ MPa +0\.\d+ +\d+%/s);
    expect(stdout).toMatch(/Correlation.*Length-scales.*Noise/s);
    expect(stdout).not.toMatch(/NaN|undefined/);
  });

  it("prints the library's summary as JSON", async () => {
    const printed = JSON.parse(runCli(['fit', ...files(), '--model', 'separable', '--json']).stdout);
    const model = await fit(PROBLEM, RUNS, { model: 'separable' });
    expect(printed).toEqual({
      ...model.summary(),
      leaveOneOut: model.leaveOneOut(),
      best: { run: 2, parameters: { x: 4 }, outputs: { y: 9, z: RUNS[2].z } },
      recommendation: model.recommend(),
      suspects: [],
    });
  });

  it('warns of an output with too few values to test', () => {
    const { stdout } = runCli(['fit', ...files({}, 'x,y,z\n1,2,4\n4,3,\n8,7,')]);
    expect(stdout).toContain('z has fewer than two values');
    expect(stdout).not.toMatch(/y has fewer|NaN|undefined/);
  });

  it('refuses a single run, and points to suggest', () => {
    const { status, stderr } = runCli(['fit', ...files({}, 'x,y,z\n1,2,3')]);
    expect(status).toBe(2);
    expect(stderr).toMatch(/runs\.csv has 1 finished run.*corbo suggest/);
  });
});

it('corbo init drafts a problem with the objective and limits of its flags', () => {
  const flags = ['--maximize', 'strength', '--constraint', 'warpage <= 0.5', '--constraint', 'warpage>0.1'];
  const { stdout } = runCli(['init', ...flags, '-'], { input: readFileSync(EXAMPLE[1]) });
  const { parameters, ...rest } = parse(stdout);
  expect(Object.keys(parameters)).toEqual(['temperature', 'time', 'thickness', 'surface']);
  expect(rest).toEqual({ maximize: 'strength', constraints: { warpage: { min: 0.1, max: 0.5 } } });
});

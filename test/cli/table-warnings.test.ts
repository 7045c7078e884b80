/** What `suggest`, `score`, `fit` and `report` say when the runs or the model call for care. */
import { parseHTML } from 'linkedom';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../cure/scratch.js';
import { runCli, type CliResult } from './run-cli.js';

const folder = scratchFolder();
type Row = Record<string, string | number>;

const X = { x: { min: 0, max: 12 } };
const XS = Array.from({ length: 13 }, (_, x) => x);
const bowl = (x: number): number => Number((20 + (x - 7.4) ** 2 / 4 + Math.sin(x)).toFixed(3));
const BOWL: Row[] = XS.map((x) => ({ x, y: bowl(x) }));

function given(problem: object, runs: Row[], candidates: Row[] = []): void {
  const table = (rows: Row[]): string =>
    Papa.unparse(rows, { columns: [...new Set(rows.flatMap(Object.keys))] });
  folder.write('p.json', JSON.stringify({ parameters: X, minimize: 'y', unit: 'µm', ...problem }));
  folder.write('runs.csv', table(runs));
  if (candidates.length > 0) folder.write('grid.csv', table(candidates));
}

function corbo(command: string, flags = ''): CliResult & { rows: Record<string, string>[] } {
  const args = [command, 'p.json', 'runs.csv', ...flags.split(' ').filter(Boolean)];
  const result = runCli(args, { cwd: folder.path() });
  expect(result.status, result.stderr).toBe(0);
  const { data } = Papa.parse<Record<string, string>>(result.stdout, { header: true, skipEmptyLines: true });
  return { ...result, rows: data };
}

function textOf(page: string, selector: string): string {
  return (parseHTML(page).document.querySelector(selector)?.textContent ?? '').replace(/\s+/g, ' ');
}

const report = (selector: string): string => textOf(corbo('report', '-o -').stdout, selector);

describe('a slipped decimal point', () => {
  const slipped = BOWL.map((run) => (run.x === 3 ? { x: 3, y: 2.4981 } : run));
  const runs = [{ x: 1, y: 5, state: 'abandoned' }, ...slipped];

  it.each([['suggest'], ['fit'], ['score', 'grid.csv']])(
    'is named by %s, with its line',
    (command, flags?) => {
      given({}, runs, [{ x: 2 }]);
      expect(corbo(command, flags).stderr).toMatch(
        /runs\.csv, line 6: "y" is 2\.4981 µm.*typing error for 24\.981\?.*correct the cell/,
      );
    },
  );

  it('is not called the best run without the doubt', () => {
    given({}, runs);
    expect(corbo('fit').stdout).toMatch(/line 6\).*In doubt: y is 2.4981.*not in doubt is runs.csv, line 9/s);
    const page = corbo('report', '-o -').stdout;
    expect(textOf(page, '.summary .fair')).toMatch(/Run 5 seems the best, but may be a mistake/);
    expect(textOf(page, '#best')).toMatch(/not in doubt is run 8.*runs\.csv, line 6.*correct the cell/);
    expect(textOf(page, '#runs')).toMatch(/best, in doubt/);
  });

  it("comes with the command that corrects it, in a study's report", () => {
    given({}, slipped);
    corbo('import', '--study slipped.jsonl');
    const page = (): string =>
      runCli(['report', '--study', 'slipped.jsonl', '-o', '-'], { cwd: folder.path() }).stdout;
    const [, ...args] = textOf(page(), '#best td code').replace('FILE', 'slipped.jsonl').split(' ');
    expect(runCli(args, { cwd: folder.path() }).status).toBe(0);
    expect(page()).not.toMatch(/to check/);
  });
});

it('says that a code was left out of the fit, also in JSON', () => {
  given({}, [...BOWL, { x: 2.5, y: -9999 }]);
  const { stdout, stderr } = corbo('fit', '--json');
  expect(stderr).toMatch(/line 15: "y" is -9999.*fitted without it/);
  expect(JSON.parse(stdout).suspects).toMatchObject([{ run: 13, reason: 'code', isLeftOut: true }]);
});

it('questions a prediction far beyond the runs, unless a range says what is possible', () => {
  const runs = [0, 1, 2, 3, 4, 5].map((x) => ({ x, y: 95 - 17 * x + Math.sin(3 * x) }));
  given({}, runs, [{ x: 1 }, { x: 12 }]);
  const warning = /"y" is predicted to be -\d+.*outputs: \{ "y": \{ range:/;
  for (const [command, flags] of [['suggest'], ['fit'], ['score', 'grid.csv'], ['score', 'grid.csv --top 1']])
    expect(corbo(command, flags).stderr).toMatch(warning);
  expect(report('#next')).toMatch(/y is predicted to be about −\d+.*outputs\.y\.range/);
  given({ outputs: { y: { range: [0, null] } } }, runs);
  expect(corbo('suggest').stderr).not.toMatch(/is predicted/);
});

describe('the expected gain', () => {
  const early = BOWL.filter(({ x }) => [0, 2, 4, 11].includes(Number(x)));

  it("is told in the objective's unit, and is in JSON but not in CSV", () => {
    given({}, early);
    const { stdout, stderr } = corbo('suggest', '--json');
    const told = Number(/improve y by ([\d.]+) µm/.exec(stderr)?.[1]);
    expect(JSON.parse(stdout)[0].expected_gain / told).toBeCloseTo(1, 0);
    expect(corbo('suggest').stdout).toMatch(/^x,y_mean,y_sd,p_feasible,log_eci\n/);
  });

  it('stops suggest only when it is below --stop-below', () => {
    given({}, early);
    expect(corbo('suggest', '--stop-below 1e-6').rows).toHaveLength(1);
    const stopped = corbo('suggest', '--stop-below 500 --json');
    expect(JSON.parse(stopped.stdout)).toEqual([]);
    expect(stopped.stderr).toMatch(/no run to improve y by 500 µm.*No run is suggested/);
    given({}, early.slice(0, 1));
    expect(corbo('suggest', '--stop-below 500')).toMatchObject({
      rows: [{}],
      stderr: expect.stringContaining('does not apply'),
    });
  });

  it.each(['0', '-1', '5%', 'Infinity'])('is not compared with %s', (limit) => {
    const { status, stderr } = runCli(['suggest', 'p.json', 'runs.csv', `--stop-below=${limit}`]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('Give a number above 0')]);
  });

  it('is called little once most of a small space is tried', () => {
    const runs = [0, 1, 3, 4, 5, 7].map((x) => ({ x, y: 3 + (x - 4) ** 2 }));
    given({ parameters: { x: { min: 0, max: 7, step: 1 } } }, runs);
    expect(corbo('suggest').stderr).toMatch(/More runs are unlikely to help much/);
  });
});

it('does not offer a setting that is certain to break a limit without saying so', () => {
  const runs = [0, 1, 2, 3, 4, 6, 8].map((x) => ({ x, y: 20 - x, z: x + Math.sin(x) / 10 }));
  given({ parameters: { x: { min: 0, max: 8, step: 1 } }, constraints: { z: { max: 4.2 } } }, runs);
  expect(corbo('suggest', '-n 2').stderr).toMatch(/Each suggestion: all but certain to break a limit/);
  expect(report('#next')).toMatch(/all but certain to break a limit/);
  expect(report('#next')).not.toMatch(/deliberate bet/);
});

describe('with runs that failed or are under way', () => {
  const runs = [
    ...BOWL.slice(0, 7),
    { x: 11, state: 'failed' },
    { x: 12, state: 'failed' },
    { x: 7.12, state: 'pending' },
    { x: 8.34567891, state: 'pending' },
  ];
  const grid = [12, 7.1234567, 8.35, 7.13, 11.5, 2].map((x) => ({ x }));

  it('score --top leaves out the pending, however rounded, and ranks the failed last', () => {
    given({}, runs, grid);
    const { rows, stderr } = corbo('score', 'grid.csv --top 6');
    expect(
      rows
        .map(({ x }) => x)
        .slice(0, 3)
        .sort(),
    ).toEqual(['11.5', '2', '7.13']);
    expect(rows.slice(3)).toMatchObject([{ x: '12' }]);
    expect(stderr).toMatch(
      /2 candidates have .* under way \(runs.csv, line 11 and 1 more\), and are left out/,
    );
    expect(stderr).toMatch(/1 candidate has .* failed run \(runs.csv, line 10\), and is ranked last/);
  });

  it('the risk of failure is the last column, and is high beside the failures', () => {
    given({}, runs, grid);
    const { rows } = corbo('score', 'grid.csv');
    expect(rows.map(({ p_failure }) => Number(p_failure) > 0.5).slice(-2)).toEqual([true, false]);
    expect(Object.keys(rows[0]).slice(-2)).toEqual(['log_eci', 'p_failure']);
    expect(Object.keys(corbo('suggest').rows[0]).slice(-2)).toEqual(['log_eci', 'p_failure']);
    expect(report('#next')).toMatch(/Chance that the run fails/);
  });
});

describe('with no run to beat', () => {
  it.each([
    ['a new rule', { rules: ['x > 7.2 and x < 7.8'] }],
    ['narrowed bounds', { parameters: { x: { min: 7.21, max: 7.79 } } }],
  ])('after %s, neither the limits are blamed nor the search called done', (_, change) => {
    given(
      change,
      BOWL.map(({ x }) => ({ x: Number(x) + 0.01, y: bowl(Number(x)) })),
    );
    const { stderr } = corbo('suggest');
    expect(stderr).toMatch(/no run to beat.*best predicted y/);
    expect(stderr).not.toMatch(/No run is feasible/);
    expect(report('#next .verdict')).toMatch(/worth going on/);
  });

  it('a constraint that was never measured is named', () => {
    given(
      { constraints: { voids: { max: 2 } } },
      BOWL.map((run) => ({ ...run, voids: '' })),
    );
    expect(corbo('suggest').stderr).toMatch(/"voids" was never measured/);
    expect(report('#next .verdict')).toMatch(/No run has measured voids/);
    expect(report('.summary')).toMatch(/No run has measured voids, so there is no best run yet/);
    expect(corbo('fit').stdout).toMatch(/none, as no run has measured voids.*the limits is not known yet/s);
  });
});

describe('a run that is not on a list of numeric choices', () => {
  const runs = BOWL.filter(({ x }) => x !== 7);

  it('informs the model if they are amounts, and only listed ones are suggested', () => {
    given({ parameters: { x: { choices: [0, 2.5, 7, 10.5] } } }, runs);
    const { rows, stderr } = corbo('suggest');
    expect(stderr).toMatch(/runs\.csv, line 3: "x" is 1, which is not among its choices.*taken as amounts/);
    expect(rows.map(({ x }) => x)).toEqual(['7']);
    expect(Number(rows[0].y_mean)).toBeCloseTo(bowl(7), 1);
  });

  it('is refused if they may be labels', () => {
    given({ parameters: { x: { choices: [0, 1, 2] } } }, runs);
    const { status, stderr } = runCli(['suggest', 'p.json', 'runs.csv'], { cwd: folder.path() });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/line 5.*"values" in place of "choices"/)]);
  });
});

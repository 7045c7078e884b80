import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { fileSaver } from '../table/files.js';
import { runCli } from './run-cli.js';

const save = fileSaver();
const RUNS = [1, 2, 3, 5, 8, 4, 6, 7].map((size, row) => {
  const heat = 50 + 5 * ((3 * row) % 8);
  return { size, heat, y: (size - 4.4) ** 2 + Math.sin(heat / 20) };
});
const HELD = { min: 60, max: 60 };

const files = (size: object, heat: object = HELD, runs: object[] = RUNS): string[] => [
  save(JSON.stringify({ parameters: { size, heat }, minimize: 'y' }), 'problem.json'),
  save(Papa.unparse(runs)),
];

it('suggests listed and held values from runs that have neither, and names a likely typing error', () => {
  const runs = [...RUNS, { size: 2, heat: 6500, y: 6 }];
  const { stdout, stderr } = runCli(['suggest', ...files({ values: [1.5, 4.5, 9] }, HELD, runs), '-n', '3']);
  const { data } = Papa.parse<Record<string, string>>(stdout, { header: true, skipEmptyLines: true });
  expect(data.map(({ size, heat }) => `${size} ${heat}`).sort()).toEqual(['1.5 60', '4.5 60', '9 60']);
  expect(stderr).toMatch(
    /line 10: "heat" is 6500.*typing error for 65\?.*line 2 and 6 more: outside the bounds/s,
  );
});

it('takes numeric choices for amounts when a run lies between them, and points to values', () => {
  const { status, stderr } = runCli(['suggest', ...files({ choices: [1, 2, 8] })]);
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/line 4: "size" is 3.*taken as amounts.*values/),
  ]);
});

it('counts the candidates that are off the list or off a held value', () => {
  const candidates = save('size,heat\n4.5,60\n4,60\n4.5,61', 'candidates.csv');
  expect(runCli(['score', ...files({ values: [1.5, 4.5, 9] }), candidates]).stderr).toMatch(
    /has 2 candidates outside/,
  );
});

it.each([[{ values: [1.5, 4.5, 9] }], [{ values: [4.5] }]])(
  'reports a held parameter as held, beside %j',
  (size) => {
    const page = save('', 'report.html');
    expect(runCli(['report', ...files(size), '-o', page]).status).toBe(0);
    expect(readFileSync(page, 'utf8')).toMatch(/held at 60/);
    expect(readFileSync(page, 'utf8')).not.toMatch(/NaN|widen a bound/);
  },
);

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { Study } from '../../src/study/study.js';
import { runCli } from '../cli/run-cli.js';

const cwd = mkdtempSync(join(tmpdir(), 'corbo-report-'));
const read = (name: string): string => readFileSync(join(cwd, name), 'utf8');
const problem = { parameters: { x: { min: 0, max: 1 } }, minimize: 'y' } as const;
const RUNS = 'x,y,state,reason\n0.1,3,,\n0.5,2,,\n0.9,,failed,The oven tripped\n';
writeFileSync(join(cwd, 'p.json'), JSON.stringify(problem));
writeFileSync(join(cwd, 'runs.txt'), RUNS);
afterAll(() => rmSync(cwd, { recursive: true }));

it("reports on a table, with its failed runs' reasons, and prints nothing on standard output", () => {
  expect(runCli(['report', 'p.json', 'runs.txt', '-o', 'a.html'], { cwd })).toMatchObject({
    status: 0,
    stdout: '',
  });
  expect(read('a.html')).toMatch(/Run 2 is the best.*The oven tripped/s);
});

it('reports on a study, and leaves it as it was', async () => {
  const study = new Study(problem, { file: join(cwd, 's.jsonl') });
  await study.fail(await study.ask(), 'Out of resin');
  await study.tell(await study.ask(), { y: 1 });
  const before = read('s.jsonl');
  expect(runCli(['report', '--study', 's.jsonl', '-o', '-'], { cwd }).stdout).toMatch(
    /Run 2 is the best.*Out of resin/s,
  );
  expect(read('s.jsonl')).toBe(before);
});

it.each([
  [['p.json', '-o', 'b.html'], /either a problem with its runs, or a study/],
  [
    ['p.json', 'runs.txt', '--study', 's.jsonl', '-o', 'b.html'],
    /either a problem with its runs, or a study/,
  ],
  [['p.json', 'runs.txt', '-o', 'none/b.html'], /there is no folder none/],
  [['p.json', 'runs.txt', '-o', './runs.txt'], /would overwrite/],
])('refuses %j with the remedy', (args, message) => {
  expect(runCli(['report', ...args], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
  expect(read('runs.txt')).toBe(RUNS);
});

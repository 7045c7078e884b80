import { readFileSync } from 'node:fs';
import { beforeEach, describe, expect, it } from 'vitest';
import { scratchFolder } from '../cure/scratch.js';
import { runCli, type CliResult } from './run-cli.js';

const folder = scratchFolder();
const HEADER = 'heat,time,load';
const EARLY = ['90,10,4.1', '150,20,5.5', '120,55,7.9'];
const LATE = ['100,40,6.6', '140,35,7.2', '85,58,5.8'];

beforeEach(() => {
  const parameters = { heat: { min: 80, max: 160, unit: '°C' }, time: { min: 5, max: 60, unit: 'min' } };
  folder.write('problem.json', JSON.stringify({ parameters, maximize: 'load', unit: 'kN' }));
  folder.write('all.csv', [HEADER, ...EARLY, ...LATE].join('\n'));
  folder.write('early.csv', [HEADER, ...EARLY].join('\n'));
  folder.write(
    'late.csv',
    [
      'Heat (degC);Time [minutes];Load',
      ...LATE.map((row) => row.replaceAll(',', ';').replace('.', ',')),
    ].join('\n'),
  );
  folder.write('grid.csv', 'id,heat,time\n\x1b[2Jwiped,110.5,30\nB,130,45\n');
  folder.write('terminal.cjs', 'Object.assign(process.stdout, { isTTY: true, columns: 100 });');
});

function corbo(command: string, options: { input?: string; env?: NodeJS.ProcessEnv } = {}): CliResult {
  return runCli(command.split(' '), { cwd: folder.path(), ...options });
}

function onTerminal(command: string): string {
  const { stdout, stderr, status } = corbo(command, {
    env: { ...process.env, NODE_OPTIONS: '--require ./terminal.cjs' },
  });
  expect(status, stderr).toBe(0);
  return stdout;
}

describe('on a terminal', () => {
  it('suggest and score give few digits, units and the prediction', () => {
    const row = /\d+(\.\d\d?)? +°C +\d+(\.\d\d?)? +min +[\d.]+ +± [\d.]+ +kN/;
    expect(onTerminal('suggest problem.json all.csv')).toMatch(row);
    const scored = onTerminal('score problem.json all.csv grid.csv --top 2');
    expect(scored.split('\n')).toEqual([
      expect.stringMatching(/^id +heat +time +load +log_eci$/),
      expect.stringMatching(row),
      expect.stringMatching(row),
      '',
    ]);
    expect(scored).toContain('�[2Jwiped');
  });

  it('--csv gives what a pipe gets', () => {
    expect(onTerminal('suggest problem.json all.csv --csv comma')).toBe(
      corbo('suggest problem.json all.csv').stdout,
    );
  });

  it('--csv and --json exclude each other', () => {
    expect(corbo('suggest problem.json all.csv --csv tab --json')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Give --json or --csv, not both.'),
    });
  });

  it('a trial that is typed back as it was shown is that trial', () => {
    const [, heat, time] = /([\d.]+) °C +([\d.]+) min/.exec(onTerminal('ask problem.json --study s.jsonl'))!;
    expect(corbo('export --study s.jsonl').stdout).toMatch(/\.\d{8}/);
    corbo('import - --study s.jsonl', { input: `${HEADER}\n${heat},${time},6.25` });
    expect(onTerminal('export --study s.jsonl').split('\n').slice(1)).toEqual([
      expect.stringMatching(`^1 +done +${heat} °C +${time} min +6.25 kN +true$`),
      '',
    ]);
    expect(onTerminal('best --study s.jsonl')).toMatch(/^best +1 .* 6\.25 +kN$/m);
  });
});

describe('several tables', () => {
  it('are one table to suggest and score, also from standard input', () => {
    const input = readFileSync(folder.path('late.csv'), 'utf8');
    for (const [command, end] of [
      ['suggest', ''],
      ['score', ' grid.csv'],
    ]) {
      const { stdout } = corbo(`${command} problem.json all.csv${end}`);
      expect(stdout).toContain('load_mean');
      expect(corbo(`${command} problem.json early.csv -${end}`, { input }).stdout).toBe(stdout);
    }
  });

  it('keep their own names and lines in fit and report', () => {
    expect(corbo('fit problem.json late.csv early.csv').stdout).toMatch(
      /^6 finished runs.*\(early\.csv, line 4\)/s,
    );
    expect(corbo('report problem.json early.csv late.csv -o -').stdout).toContain('early.csv with late.csv');
  });

  it('are imported with or without a problem, each run once', () => {
    expect(corbo('import problem.json early.csv late.csv --study i.jsonl').stderr).toContain('6 trials');
    folder.write('more.json', '[{"heat": 95, "time": 15, "load": 4.4}]');
    expect(corbo('import more.json all.csv --study i.jsonl').stderr).toMatch(
      /Took 0 of 6 rows from all\.csv.*7 trials/s,
    );
  });

  it('never count a run twice unremarked', () => {
    expect(corbo('fit problem.json all.csv ./all.csv')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('given twice'),
    });
    expect(corbo('fit problem.json early.csv all.csv').stderr).toMatch(
      /all\.csv, line 2 and 2 more: the same.*early\.csv, line 2/,
    );
  });
});

describe('a table with semicolons and decimal commas', () => {
  it('is answered in plain CSV with a hint, or in kind when asked', () => {
    const plain = corbo('suggest problem.json late.csv early.csv');
    expect(plain.stderr).toMatch(/semicolons and decimal commas.*--csv same/);
    expect(corbo('suggest problem.json late.csv early.csv --csv same')).toMatchObject({
      stdout: plain.stdout.replaceAll(',', ';').replaceAll('.', ','),
      stderr: expect.not.stringContaining('--csv'),
    });
  });

  it('from export reads back as it was, also where 1,234 would be in doubt', () => {
    corbo('import problem.json - --study a.jsonl', { input: `${HEADER}\n90,10,4.125` });
    corbo('import problem.json - --study b.jsonl', {
      input: corbo('export --study a.jsonl --csv semicolon').stdout,
    });
    expect(corbo('export --study b.jsonl').stdout).toContain('90,10,4.125');
  });
});

import { cpSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { packagePath } from '../../src/node/paths.js';
import { runCli } from '../cli/run-cli.js';
import { scratchFolder } from '../cure/scratch.js';

const folder = scratchFolder();

function corbo(...args: string[]): string {
  const { status, stdout, stderr } = runCli(args, { cwd: folder.path() });
  expect(status, stderr).toBe(0);
  return stdout;
}

/** Each command's usage, and its flags with their choices and defaults, without the words that describe them. */
function commands(...path: string[]): string[] {
  const help = corbo(...path, '--help').split('\nExamples:')[0];
  const entries = help.split(/\n(?= {2}-\w, --| {6}--|\n)/).map((entry) => entry.replace(/\s+/g, ' ').trim());
  const flags = entries.flatMap((entry) => {
    const name = /^(-\w, )?--\S+/.exec(entry)?.[0];
    const traits = entry.match(/\[(boolean|array|required|choices: .*?|default: \S+?)\]/g) ?? [];
    return name ? `  ${[name, ...traits].join(' ')}` : [];
  });
  const below = help.matchAll(new RegExp(`^ {2}${['corbo', ...path].join(' ')} (\\w+)`, 'gm'));
  const usage = path.length > 0 ? help.split('\n')[0] : 'corbo';
  const names = [...below].map(([, name]) => name).sort();
  return [usage, ...flags.sort(), ...names.flatMap((name) => commands(...path, name))];
}

/** The path to each value of some JSON. */
function keys(value: unknown, path = ''): string[] {
  if (Array.isArray(value)) return [...new Set(value.flatMap((each) => keys(each, `${path}[]`)))];
  if (typeof value !== 'object' || value === null) return [path];
  return Object.entries(value).flatMap(([key, each]) => keys(each, `${path}.${key}`));
}

it('keeps its commands and flags', async () => {
  await expect(`${commands().join('\n')}\n`).toMatchFileSnapshot('commands.txt');
});

it('keeps its columns and JSON keys', async () => {
  const lines: string[] = [];
  const record = (command: string): void => {
    const printed = corbo(...command.split(' '));
    // The terms of a trend, and whether an output is warped, depend on the fit. `library.txt` holds their types.
    const shape = command.includes('--json')
      ? keys(JSON.parse(printed)).filter((key) => !/\.(trend|warp|outliers)\b/.test(key))
      : [printed.split('\n')[0]];
    lines.push(`corbo ${command}`, ...shape.map((line) => `  ${line}`));
  };
  const recordBoth = (command: string): void => [command, `${command} --json`].forEach(record);
  const problem = (cure: object): string =>
    JSON.stringify({ parameters: { x: { min: 0, max: 4 } }, minimize: 'y', constraints: { cure } });
  folder.write('problem.json', problem({ min: 1 }));
  folder.write('cheap.json', problem({ min: 1, cost: 0.1 }));
  folder.write(
    'runs.csv',
    'x,y,cure,state\n0,0,0.1,\n1,1,0.8,\n2,4,2.1,\n3,9,2.9,\n3.5,12,3.6,\n4,,,failed\n',
  );
  folder.write('candidates.csv', 'x\n1.5\n');
  cpSync(packagePath('examples', 'cure', 'cycles.csv'), folder.path('cycles.csv'));

  recordBoth('suggest problem.json runs.csv');
  record('suggest cheap.json runs.csv');
  recordBoth('score problem.json runs.csv candidates.csv');
  record('fit problem.json runs.csv --json');
  record('fit problem.json runs.csv --model separable --json');
  corbo('import', 'problem.json', 'runs.csv', '--study', 'study.jsonl');
  recordBoth('ask --study study.jsonl');
  record('ask cheap.json --study cheap.jsonl');
  corbo('tell', '--study', 'study.jsonl', '7', 'y=2', 'cure=1.4');
  record('tell --study study.jsonl 8 y=3 cure=1.7 --json');
  recordBoth('best --study study.jsonl');
  recordBoth('export --study study.jsonl');
  record('run problem.json --study run.jsonl --budget 1 -- echo {"y":1,"cure":2}');
  recordBoth('cure simulate cycles.csv');
  record('cure simulate cycles.csv --thickness 5');
  recordBoth('cure optimize --budget 10');
  record('cure study --replicates 2 --steps 1 --initial 8 --methods exact --threads 1 --out study --json');
  for (const file of ['curves.csv', 'summary.csv']) {
    lines.push(file, `  ${readFileSync(folder.path('study', file), 'utf8').split('\n')[0]}`);
  }
  lines.push('corbo info --json', `  ${Object.keys(JSON.parse(corbo('info', '--json'))).join()}`);
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('outputs.txt');
});

import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../../src/node/paths.js';
import { fileSaver } from '../table/files.js';
import { runCli } from './run-cli.js';

const save = fileSaver();

describe('the command', () => {
  it.each([
    ['sugest', /no command "sugest"\. Did you mean "suggest"/],
    ['suggest a', /missing: corbo suggest <problem> <runs\.\.>/],
    ['suggest a b --sead 1', /no flag --sead\. Did you mean "--seed"/],
    ['suggest a b -n 1.5', /-n is "1.5"\. Give a whole number/],
    ['fit a b --model joint', /--model is "joint"\. Use one of/],
    ['fit a b --sheet 1 --sheet 2', /--sheet is given twice/],
    ['run a --study s --budget 1 python3 -u sim.py', /no flag -u.*put "--" before/],
    ['fit absent.yaml b', /no file absent\.yaml/],
    ['init a --constraint cure=1', /"cure >= 0\.96"/],
  ])('exits with 2 and a remedy, and no stack trace: corbo %s', (line, message) => {
    const { status, stdout, stderr } = runCli(line.split(' '));
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it("prints the package's version", () => {
    const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
    expect(runCli(['--version'])).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
  });

  it('shows help with examples, and loads no heavy library for it', () => {
    const spy = save(
      `process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));`,
      'spy.cjs',
    );
    const env = { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(spy)}` };
    const { status, stdout, stderr } = runCli(['suggest', '--help'], { env });
    expect(status).toBe(0);
    expect(stdout).toMatch(/Examples:\s+corbo suggest problem\.yaml runs\.csv/);
    expect(stderr).toMatch(/node_modules.yargs/);
    expect(stderr).not.toMatch(/node_modules.(@tensorflow|zod|yaml|papaparse|iconv-lite|linkedom)/);
  });
});

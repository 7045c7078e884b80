/** `test/api` ties its snapshots to the build. These tests tie them to the release, which `-u` cannot renew. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { CLI, runCli } from '../cli/run-cli.js';
import { scratchFolder } from '../cure/scratch.js';
import { fixture, readFixture } from './fixtures.js';

const folder = scratchFolder();

/** Each heading of a snapshot with the lines indented under it, in the release and today. */
function snapshots(name: string): Map<string, string[]>[] {
  return [readFixture('api', name), readFileSync(join(__dirname, '..', 'api', name), 'utf8')].map((text) => {
    const blocks = text.trim().split(/\n(?! )/);
    return new Map(blocks.map((block) => block.split(/\n +/)).map(([heading, ...lines]) => [heading, lines]));
  });
}

describe('each released command keeps its arguments and flags', () => {
  const [released, today] = snapshots('commands.txt');
  const commandOf = (usage: string): string => usage.replace(/ [^a-z].*/, '');
  const argumentsOf = (usage: string): string[] => usage.match(/<\S+>|\[\S+\]/g) ?? [];
  const flagOf = (line: string): string => /--\S+/.exec(line)![0];
  const isRequired = (line: string): boolean => line.includes('[required]');
  const isNeeded = (argument: string): boolean => argument.startsWith('<');
  /** A flag's short name, type, default and each of its choices. */
  const traitsOf = (line = ''): string[] =>
    line.match(/^-\w\b|--\S+|\[(boolean|array|default: \S+)\]|"[^"]+"/g) ?? [];

  it.each([...released])('%s', (usage, flags) => {
    const [usageToday = '', flagsToday = []] =
      [...today].find(([each]) => commandOf(each) === commandOf(usage)) ?? [];
    expect(commandOf(usageToday)).toBe(commandOf(usage));
    const [before, after] = [usage, usageToday].map(argumentsOf);
    expect(after.length).toBeGreaterThanOrEqual(before.length);
    expect(after.filter(isNeeded).length).toBeLessThanOrEqual(before.filter(isNeeded).length);
    // An argument that took one value may come to take several.
    before.forEach((argument, at) => {
      const name = argument.slice(1, -1);
      expect([name, `${name}..`]).toContain(after[at].slice(1, -1));
    });
    for (const flag of flags) {
      const flagToday = flagsToday.find((each) => flagOf(each) === flagOf(flag));
      expect(traitsOf(flagToday)).toEqual(expect.arrayContaining(traitsOf(flag)));
    }
    expect(flags.filter(isRequired).map(flagOf)).toEqual(
      expect.arrayContaining(flagsToday.filter(isRequired).map(flagOf)),
    );
  });
});

describe('each released JSON key stays, and each column stays in its place', () => {
  const [released, today] = snapshots('outputs.txt');
  it.each([...released])('%s', (command, lines) => {
    const [before, after] = [lines, today.get(command) ?? []].map((each) => each.join().split(','));
    if (command.includes('--json')) expect(after).toEqual(expect.arrayContaining(before));
    else expect(after.slice(0, before.length)).toEqual(before);
  });
});

describe('the exit code', () => {
  const problem = fixture('problems', 'plain.yaml');
  folder.write('runs.csv', 'x,y\n0,1\n');
  folder.write('broken.yaml', 'parameters: { x: { min: 0, mx: 1 } }\nminimize: y\n');

  it('is 0 on success', () => {
    expect(runCli(['suggest', problem, 'runs.csv'], { cwd: folder.path() }).status).toBe(0);
  });

  it.each([
    ['an unknown command', ['sugest']],
    ['an unknown flag', ['suggest', problem, 'runs.csv', '--no-such-flag']],
    ['a missing file', ['suggest', problem, 'absent.csv']],
    ['a mistake in the problem', ['suggest', 'broken.yaml', 'runs.csv']],
    ['a missing study', ['best', '--study', 'absent.jsonl']],
  ])('is 2 for %s, with a message and no result', (_, args) => {
    expect(runCli(args, { cwd: folder.path() })).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/\w/),
    });
  });

  it("is 128 + the signal's number when a campaign is stopped", async () => {
    const started = folder.path('started');
    const simulator = folder.write(
      'simulator.cjs',
      `require('fs').writeFileSync(${JSON.stringify(started)}, ''); setTimeout(Object, 60000);`,
    );
    const args = [
      'run',
      problem,
      '--study',
      'stopped.jsonl',
      '--budget',
      '1',
      '--',
      process.execPath,
      simulator,
    ];
    const campaign = spawn(process.execPath, [CLI, ...args], { cwd: folder.path(), stdio: 'ignore' });
    const exit = once(campaign, 'exit');
    try {
      await vi.waitUntil(() => existsSync(started), 60_000);
    } finally {
      campaign.kill('SIGINT');
    }
    expect(await exit).toEqual([130, null]);
  });
});

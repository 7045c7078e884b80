import { mkdirSync, writeFileSync } from 'node:fs';
import { beforeEach, describe, expect, it } from 'vitest';
import { prepareProgram, type ProgramOptions } from '../../src/runners/program/program.js';
import { parseDuration } from '../../src/runners/timing.js';
import { scratch } from '../study/fixtures.js';

beforeEach(() => {
  const before = process.cwd();
  process.chdir(scratch());
  mkdirSync('test');
  for (const name of ['sim.py', 'stdout.log']) writeFileSync(name, '');
  writeFileSync('deck.inp', '{width} {heigth} {width:x}');
  writeFileSync('solve', '', { mode: 0o755 });
  return () => process.chdir(before);
});

function argumentsOf(options: ProgramOptions): string[] {
  return prepareProgram(options, ['width', 'height']).parts.map(({ text }) => text);
}

describe("a simulator's command", () => {
  it.each<[ProgramOptions, string]>([
    [{ command: [] }, 'Name the simulator'],
    [{ command: ['no-such-solver'] }, 'is not on the PATH'],
    [{ command: ['solve'] }, 'Write ./solve'],
    [{ command: ['./sim.py'] }, 'is not executable'],
    [{ command: ['sh sim.py'] }, 'No shell splits'],
    [{ command: ['sh', 'simm.py'] }, 'simm.py does not exist'],
    [{ command: ['sh'], templates: ['dek.inp'] }, 'dek.inp is not a file'],
    [{ command: ['sh'], templates: ['stdout.log'] }, 'already has a file named stdout.log'],
    [{ command: ['sh'], cwd: 'nowhere' }, 'not a folder'],
  ])('is refused before any trial when it is %j', (options, message) => {
    expect(() => argumentsOf(options)).toThrow(message);
  });

  it("finds the user's files from the trial's folder, and a template in it", () => {
    const here = process.cwd();
    const command = ['./solve', 'sim.py', '--with=sim.py', 'test', 'test/', 'deck.inp', 'out.dat'];
    expect(argumentsOf({ command, templates: ['deck.inp'] })).toEqual([
      `${here}/solve`,
      `${here}/sim.py`,
      `--with=${here}/sim.py`,
      'test',
      `${here}/test`,
      'deck.inp',
      'out.dat',
    ]);
    expect(argumentsOf({ command, cwd: '.' }).slice(1)).toEqual(command.slice(1));
  });

  it('points out a near miss of a placeholder', () => {
    const notes: string[] = [];
    argumentsOf({ command: ['awk', '{print}'], templates: ['deck.inp'], onNote: (text) => notes.push(text) });
    expect(notes).toEqual([
      expect.stringMatching(/\{heigth\} in deck.inp.*Did you mean "height"/),
      expect.stringMatching(/\{width:x\}.*Formats are/),
    ]);
  });

  it('has its time limit in seconds, unless a unit is given', () => {
    expect(['90', '1.5m', '2 h', '1d'].map((text) => parseDuration(text, '--timeout'))).toEqual([
      9e4, 9e4, 72e5, 864e5,
    ]);
    for (const text of ['0', '-1', '1:30', 'soon'])
      expect(() => parseDuration(text, '--timeout')).toThrow('such as 90s');
  });
});

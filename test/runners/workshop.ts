import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Problem } from '../../src/problem/types.js';
import { Study } from '../../src/study/study.js';
import type { Trial } from '../../src/study/types.js';
import { identify, isRunning } from '../../src/node/process-identity.js';
import { CLI, type CliResult } from '../cli/run-cli.js';
import { BOWL, scratch } from '../study/fixtures.js';

/** A problem whose names and choices would be mangled by any shell. */
export const HOSTILE = {
  parameters: {
    'the "kind" $(touch hacked)': {
      choices: [`it's "a b" $(touch hacked) \`id\` %j \\`, 'two\nlines; {trial} é *'],
    },
  },
  minimize: 'loss (kg)\n$HOME',
} as const;

/** A folder with a problem and a simulator, in which the built command is run as a user would run it. */
export class Workshop {
  readonly folder: string;

  constructor(problem: Problem = BOWL, prefix?: string) {
    this.folder = scratch(prefix);
    this.write('problem.json', JSON.stringify(problem));
  }

  write(name: string, text: string, mode?: number): void {
    writeFileSync(join(this.folder, name), text, { mode });
  }

  read(name: string): string {
    const path = join(this.folder, name);
    return existsSync(path) ? readFileSync(path, 'utf8') : '';
  }

  /** Writes `sim.js`, with `input`, `trial`, `log(text)`, `hang()` and `answer()` in scope. */
  simulator(body: string): void {
    const opening = `const fs = require('fs'), { spawn } = require('child_process');
      const input = JSON.parse(fs.readFileSync(0, 'utf8')), trial = Number(process.env.CORBO_TRIAL), { x, y } = input;
      const log = (text) => fs.appendFileSync(__dirname + '/log', text + '\\n');
      const hang = () => setTimeout(() => {}, 200000);
      const answer = () => console.log(JSON.stringify({ loss: (x - 0.3) * (x - 0.3) + (y - 0.5) * (y - 0.5), margin: x + y - 1 }));`;
    this.write('sim.js', `${opening}\n${body}`);
  }

  get log(): string[] {
    return this.read('log').split('\n').slice(0, -1);
  }

  /** Those of the logged process numbers that still run. */
  get survivors(): string[] {
    return this.log.filter((pid) => isRunning(identify(Number(pid))));
  }

  get trials(): Trial[] {
    return this.read('s.jsonl').includes('\n') ? Study.open(join(this.folder, 's.jsonl')).trials : [];
  }

  start(args: string[], env: NodeJS.ProcessEnv = {}): { child: ChildProcess; ended: Promise<CliResult> } {
    const child = spawn(process.execPath, [CLI, ...args], {
      cwd: this.folder,
      env: { ...process.env, ...env },
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    const output = { stdout: '', stderr: '' };
    child.stdout.on('data', (text) => (output.stdout += text));
    child.stderr.on('data', (text) => (output.stderr += text));
    return { child, ended: once(child, 'close').then(([status]) => ({ status, ...output })) };
  }

  /** Runs a command on the study. */
  corbo(name: string, ...args: string[]): Promise<CliResult> {
    return this.start([name, '--study', 's.jsonl', ...args]).ended;
  }

  /** Starts `corbo run`. */
  drive(
    flags: string,
    command = [process.execPath, 'sim.js'],
    env?: NodeJS.ProcessEnv,
  ): ReturnType<Workshop['start']> {
    return this.start(
      ['run', 'problem.json', '--study', 's.jsonl', ...flags.split(' '), '--', ...command],
      env,
    );
  }
}

/** Runs the hostile problem, and returns what reached the simulator by each way, beside what should have. */
export async function passHostileText(
  flags: string,
  prefix = `corbo it's "$(odd)" %j-`,
): Promise<{ seen: unknown[]; wanted: unknown[]; shop: Workshop }> {
  const shop = new Workshop(HOSTILE, prefix);
  const [[name, { choices }]] = Object.entries(HOSTILE.parameters);
  shop.write('deck.txt', `<{${name}}>`);
  shop.simulator(`log(JSON.stringify([input, process.argv.slice(2), fs.readFileSync('deck.txt', 'utf8')]));
    console.log(JSON.stringify({ [${JSON.stringify(HOSTILE.minimize)}]: trial }));`);
  const literals = ['$(touch hacked) *', '', '007', '1e3', '--help'];
  const { stderr, status } = await shop.drive(`${flags} --template deck.txt`, [
    process.execPath,
    'sim.js',
    `{${name}}`,
    ...literals,
  ]).ended;
  if (status !== 0) throw new Error(stderr);
  const wanted = choices.map((choice) =>
    JSON.stringify([{ [name]: choice }, [choice, ...literals], `<${choice}>`]),
  );
  return { seen: shop.log.sort(), wanted: wanted.sort(), shop };
}

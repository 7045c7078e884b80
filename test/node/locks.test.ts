import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Study } from '../../src/index.js';
import { Locks } from '../../src/node/study/locks.js';
import { packagePath } from '../../src/node/paths.js';
import { identify } from '../../src/node/process-identity.js';
import { BOWL, scratch, scratchFile, until } from '../study/fixtures.js';

function start(folder: string, code: string): ChildProcess {
  const opening = 'const fs = require("fs"), locks = new (require(process.argv[1]).Locks)(process.argv[2]);';
  const child = spawn(process.execPath, [
    '-e',
    opening + code,
    packagePath('dist/node/study/locks.js'),
    folder,
  ]);
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

/** A process that takes a lock, and then never returns to its event loop. */
async function busyHolder(folder: string, name: string): Promise<ChildProcess> {
  const child = start(
    folder,
    `locks.tryHold("${name}"); fs.writeSync(1, "held"); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`,
  );
  await once(child.stdout!, 'data');
  return child;
}

function plant(folder: string, name: string, ageSeconds: number): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, name), '');
  const then = Date.now() / 1000 - ageSeconds;
  utimesSync(join(folder, name), then, then);
}

describe('a lock', () => {
  it('stays with a busy holder however old it looks, keeps beating, and is free as soon as the holder is killed', async () => {
    const folder = join(scratch(), 'lock');
    const [locks, holder] = [new Locks(folder), await busyHolder(folder, 'ask')];
    const entry = join(folder, readdirSync(folder)[0]);
    utimesSync(entry, 0, 0);
    expect(locks.tryHold('ask')).toBeUndefined();
    expect(locks.holder('ask')).toBe(`process ${holder.pid}`);
    await until(() => statSync(entry).mtimeMs > 0);
    holder.kill('SIGKILL');
    await once(holder, 'exit');
    locks.tryHold('ask')!.release();
    expect(existsSync(folder)).toBe(false);
  });

  it('is taken from another machine only after its heartbeat stops', () => {
    const folder = join(scratch(), 'lock');
    plant(folder, 'ask.elsewhere.1.1.main.a', 5);
    expect(new Locks(folder).tryHold('ask')).toBeUndefined();
    plant(folder, 'ask.elsewhere.1.1.main.a', 20);
    new Locks(folder).tryHold('ask')!.release();
  });

  it.runIf(process.platform === 'linux')("is not kept by a process that has a dead holder's number", () => {
    const folder = join(scratch(), 'lock');
    const { machine, pid, started } = identify(process.pid);
    plant(folder, `ask.${machine}.${pid}.${started - 1}.main.a`, 0);
    expect(new Locks(folder).holder('ask')).toBeUndefined();
  });

  it('goes to one waiter at a time when its holder is killed', async () => {
    const root = scratch();
    const [folder, counter] = [join(root, 'lock'), join(root, 'counter')];
    writeFileSync(counter, '0');
    const holder = await busyHolder(folder, 'write');
    const count = `fs.writeSync(1, "waiting");
      for (let turn = 0; turn < 50; turn++) {
        const lock = locks.holdBriefly("write"), file = ${JSON.stringify(counter)};
        const value = Number(fs.readFileSync(file));
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.5);
        fs.writeFileSync(file, String(value + 1));
        lock.release();
      }`;
    const waiters = Array.from({ length: 5 }, () => start(folder, count));
    await Promise.all(waiters.map((waiter) => once(waiter.stdout!, 'data')));
    expect(readFileSync(counter, 'utf8')).toBe('0');
    holder.kill('SIGKILL');
    await Promise.all(waiters.map((waiter) => once(waiter, 'exit')));
    expect(readFileSync(counter, 'utf8')).toBe('250');
  });

  it('on asking makes other asks wait, but no result', async () => {
    const file = scratchFile();
    const study = new Study(BOWL, { file });
    const first = await study.ask();
    const holder = await busyHolder(`${file}.lock`, 'ask');
    const second = study.ask();
    await study.tell(first, { loss: 1, margin: 1 });
    expect(study.trials.map(({ state }) => state)).toEqual(['done']);
    holder.kill('SIGKILL');
    expect((await second).id).toBe(2);
  });
});

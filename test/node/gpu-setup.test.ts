/** `corbo gpu setup` among stand-ins for Python, npm and the compiler. test/system/tensorflow has the real ones. */
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { loadBinding, startingEnvironment } from '../../src/node/tensorflow/load.js';
import { findBinding, mayHaveGpu } from '../../src/node/tensorflow/locate.js';
import { readLog } from '../../src/node/tensorflow/probe.js';
import { setUp } from '../../src/node/tensorflow/setup.js';

// The tests' setup has loaded these modules already, without the mocks below.
vi.hoisted(() => vi.resetModules());
// A stand-in binding works if its text says so.
vi.mock('../../src/node/tensorflow/probe.js', async (original) => ({
  ...(await original<object>()),
  probe: async (binding: string) =>
    existsSync(binding) && readFileSync(binding, 'utf8').startsWith('good')
      ? { binding }
      : { failure: 'Illegal instruction' },
}));
// The tests must not depend on whether the developer has installed the optional package.
vi.mock('node:module', async (original) => {
  const { createRequire } = await original<typeof import('node:module')>();
  const resolve = (name: string): string => {
    throw new Error(`Cannot find module ${name}`);
  };
  return { createRequire: (from: string) => Object.assign(createRequire(from), { resolve }) };
});

let root: string;

function write(path: string, text = ''): string {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), text, { mode: 0o755 });
  return join(root, path);
}

const program = (name: string, script: string): string =>
  write(`bin/${name}`, `#!/bin/sh\nPATH=/usr/bin:/bin\necho ${name} >> '${root}/calls'\n${script}\n`);
const callsOf = (name: string): number =>
  readFileSync(join(root, 'calls'), 'utf8')
    .split('\n')
    .filter((call) => call === name).length;
const cached = (): string[] => readdirSync(join(root, 'cache')).sort();
const run = (python?: string): Promise<{ binding: string }> => setUp(python, () => {});

/** Everything that the Python route needs. Gives Python's path. */
function equip(result = 'good'): string {
  for (const file of [
    'libtensorflow_cc.so.2',
    'libtensorflow_framework.so.2',
    'include/tensorflow/c/eager/c_api.h',
  ])
    write(`tf/${file}`);
  write('node/include/node/node_api.h');
  vi.stubEnv('npm_config_nodedir', join(root, 'node'));
  program('npm', 'echo package.tgz');
  program('tar', 'true');
  program('c++', `if [ "$1" = -shared ]; then echo ${result} > tfjs_binding.node; fi`);
  return program('python', `echo 'tensorflow=${root}/tf'`);
}

function installer(result: string): void {
  const folder = 'node_modules/@tensorflow/tfjs-node-gpu/lib/napi-v8';
  program('npm', `mkdir -p ${folder} && echo ${result} > ${folder}/tfjs_binding.node`);
}

beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), 'corbo gpu,'));
  vi.stubEnv('CORBO_TENSORFLOW_DIR', join(root, 'cache'));
  vi.stubEnv('PATH', join(root, 'bin'));
  vi.stubEnv('CXX', undefined);
});

afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(root, { recursive: true });
});

describe('setup against a Python', () => {
  it('builds once, and again when TensorFlow has changed', async () => {
    const python = equip();
    expect((await run(python)).binding).toBe(findBinding());
    await run(python);
    expect(callsOf('npm')).toBe(1);
    write('tf/libtensorflow_cc.so.2', 'upgraded');
    await run(python);
    expect(callsOf('npm')).toBe(2);
    expect(cached()).toEqual(['built-against.json', 'tfjs_binding.node']);
  });

  it.each<[string, () => unknown, RegExp]>([
    ['Python', () => rmSync(join(root, 'bin/python')), /python is not a Python 3 program/],
    ['TensorFlow', () => program('python', 'echo tensorflow='), /has no TensorFlow.*pip install/],
    [
      'a recent TensorFlow',
      () => rmSync(join(root, 'tf/libtensorflow_cc.so.2')),
      /no libtensorflow_cc.*--upgrade/,
    ],
    ['a compiler', () => rmSync(join(root, 'bin/c++')), /no C\+\+ compiler.*Install g\+\+/],
    ['npm', () => rmSync(join(root, 'bin/npm')), /npm is not on the PATH/],
    [
      'a registry',
      () => program('npm', 'echo ENOTFOUND >&2; exit 1'),
      /cannot be fetched.*ENOTFOUND.*--ignore-scripts/s,
    ],
    [
      'C++17',
      () => program('c++', '[ "$1" = --version ] || { echo bad -std >&2; exit 1; }'),
      /not compile.*bad -std/s,
    ],
    ['a folder to write in', () => write('cache'), /cannot be written.*CORBO_TENSORFLOW_DIR/],
  ])('names what is missing without %s', async (_name, remove, message) => {
    const python = equip();
    remove();
    await expect(run(python)).rejects.toMatchObject({
      code: 'backend',
      message: expect.stringMatching(message),
    });
    expect(findBinding()).toBeUndefined();
  });

  it('refuses an empty path, as an unset shell variable gives', async () => {
    await expect(run('')).rejects.toThrow('--python is empty');
  });

  it('clears up after a setup that was interrupted long ago, and nothing else', async () => {
    for (const name of ['corbo-gpu-setup-old', 'notes'])
      utimesSync(dirname(write(`cache/${name}/file`)), 0, 0);
    write('cache/corbo-gpu-setup-running/file');
    await run(equip());
    expect(cached()).toEqual(['built-against.json', 'corbo-gpu-setup-running', 'notes', 'tfjs_binding.node']);
  });

  it('keeps the last binding when the new one does not run', async () => {
    const last = write('cache/tfjs_binding.node', 'good, and older');
    await expect(run(equip('bad'))).rejects.toThrow(/does not run. Illegal instruction/);
    expect(readFileSync(last, 'utf8')).toBe('good, and older');
    expect(cached()).toEqual(['tfjs_binding.node']);
  });
});

describe("setup by the package's installer", () => {
  it('installs once, in place of a binding that has stopped working', async () => {
    write('cache/tfjs_binding.node', 'bad');
    installer('good');
    expect((await run()).binding).toBe(findBinding());
    await run();
    expect([callsOf('npm'), cached()]).toEqual([1, ['installed']]);
  });

  it.each([
    ['fails', () => program('npm', 'echo ETIMEDOUT >&2; exit 1'), /ETIMEDOUT/],
    ['skips its script', () => program('npm', 'true'), /left no tfjs_binding.node/],
    ['gives a binding that does not run', () => installer('bad'), /Illegal instruction/],
  ])('points to the other route, and leaves nothing, when it %s', async (_name, arrange, reason) => {
    arrange();
    const attempt = run();
    await expect(attempt).rejects.toThrow(reason);
    await expect(attempt).rejects.toThrow('corbo gpu setup --python');
    expect(cached()).toEqual([]);
  });
});

describe('starting TensorFlow', () => {
  it.each([
    [undefined, '0'],
    ['2,0', '2'],
    ['', ''],
  ])('with CUDA_VISIBLE_DEVICES at %j shows it only %j', (given, shown) => {
    vi.stubEnv('CUDA_VISIBLE_DEVICES', given);
    expect(startingEnvironment(1).CUDA_VISIBLE_DEVICES).toBe(shown);
    if (given === '') expect(mayHaveGpu()).toBe(false);
  });

  it('names the remedy for a damaged binding, and puts the environment back', () => {
    const before = { ...process.env };
    expect(() => loadBinding(write('damaged.node', 'text'), 1)).toThrow(
      /damaged.node cannot be loaded.*gpu setup/,
    );
    expect({ ...process.env }).toEqual(before);
  });

  it("reads the GPU's name, or why there is none, from the log", () => {
    const created =
      'I0000 gpu_device.cc:2020] Created device /job:localhost/replica:0/task:0/device:GPU:0 with 100 MB memory:  ' +
      '-> device: 0, name: Some Card 9, pci bus id: 0000:01:00.0, compute capability: 8.6';
    expect(readLog(created, true).device).toBe('GPU (Some Card 9)');
    const failed = 'I0000 port.cc:1] oneDNN is on.\nW0000 gpu_device.cc:2] Cannot dlopen some GPU libraries.';
    expect(readLog(failed, false)).toEqual({ device: 'CPU', hints: ['Cannot dlopen some GPU libraries.'] });
  });
});

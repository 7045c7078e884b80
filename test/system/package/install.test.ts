import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { packagePath } from '../../../src/node/paths.js';

const scratch = mkdtempSync(join(tmpdir(), 'corbo package-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

// `npm run` passes on its settings, and a PATH with this repository's tools. A user has neither.
const USERS_ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_|CORBO_|NODE_PATH)/.test(name)),
  ),
  PATH: process.env.PATH!.replace(/[^:]*node_modules\/\.bin:/g, ''),
};
const NO_COMPILER = { CXX: join(scratch, 'no-compiler') };
const INSTALL = ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund'];
/** An install from git downloads the build's tools, and builds. */
const INSTALL_TIMEOUT = 900_000;
const BONDING = ['problem.yaml', 'runs.csv'].map((name) => `node_modules/corbo/examples/bonding/${name}`);

async function run(cwd: string, [program, ...args]: string[], environment = {}): Promise<string> {
  const env = { ...USERS_ENVIRONMENT, ...environment };
  const { stdout } = await promisify(execFile)(program, args, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

/** A repository of the work tree as it stands, so that changes are tested before they are committed. */
async function gitUrl(): Promise<string> {
  const folder = join(scratch, 'repository');
  const listed = await run(packagePath(), [
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  ]);
  for (const file of listed.split('\0').filter((each) => each && existsSync(packagePath(each)))) {
    cpSync(packagePath(file), join(folder, file));
  }
  await run(folder, ['git', 'init']);
  await run(folder, ['git', 'add', '.']);
  await run(folder, [
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=',
    'commit',
    '--no-gpg-sign',
    '-m',
    'Test',
  ]);
  return `git+${pathToFileURL(folder)}`;
}

let packed: { filename: string; size: number; files: { path: string }[] };
const sources: Record<string, string> = {};

beforeAll(async () => {
  [packed] = JSON.parse(await run(packagePath(), ['npm', 'pack', '--json', '--pack-destination', scratch]));
  sources.tarball = join(scratch, packed.filename);
  sources.git = await gitUrl();
});

it('ships its licence, and no source, test, script or machine code', () => {
  const paths = packed.files.map(({ path }) => path);
  const needed =
    /^(dist\/.*\.(js|d\.ts)|docs\/.*|examples\/.*|kernels\/(native\/.*|build-native\.cjs|build\/kernels\.wasm))$/;
  expect(paths.filter((path) => !needed.test(path)).sort()).toEqual([
    'LICENSE',
    'README.md',
    'package.json',
    'problem.schema.json',
  ]);
  expect(packed.size).toBeLessThan(1e6);
  expect(readFileSync(packagePath('dist', 'support', 'zod.js'), 'utf8')).toContain(
    'Permission is hereby granted',
  );
});

describe.concurrent.each([
  ['git', 'with'],
  ['git', 'without'],
  ['tarball', 'with'],
  ['tarball', 'without'],
])('installed from %s %s a compiler', (source, compiler) => {
  const folder = join(scratch, `${source} ${compiler}`);
  const corbo = (...args: string[]): Promise<string> => run(folder, ['node_modules/.bin/corbo', ...args]);

  beforeAll(async () => {
    mkdirSync(folder);
    await run(folder, [...INSTALL, '--prefix', '.', sources[source]], compiler === 'with' ? {} : NO_COMPILER);
  }, INSTALL_TIMEOUT);

  it('runs on the kernels that it could build', async () => {
    const { kernels } = JSON.parse(await corbo('info', '--json'));
    expect(kernels).toMatch(compiler === 'with' ? /^avx/ : /^wasm$/);
  });

  it('suggests a run that promises more than the best one', async () => {
    const [next] = JSON.parse(await corbo('suggest', ...BONDING, '--json'));
    expect(next.strength_mean).toBeGreaterThan(24);
    expect(next.p_feasible).toBeGreaterThan(0.3);
  });

  it('reports, with charts', async () => {
    await corbo('report', ...BONDING, '-o', 'report.html');
    expect(readFileSync(join(folder, 'report.html'), 'utf8')).toMatch(/<svg.*warpage/s);
  });

  it('is one and the same library by import and by require', async () => {
    const program = `
      import { createRequire } from 'node:module';
      import { optimize, fit, logEci, Study, CorboError } from 'corbo';
      const required = createRequire(import.meta.url)('corbo');
      const imported = { optimize, fit, logEci, Study, CorboError };
      const { best } = await optimize({ parameters: { x: { min: 0, max: 3 } }, minimize: 'y' }, ({ x }) => (x - 1) ** 2, { budget: 10 });
      const same = Object.keys(required).every((name) => required[name] === imported[name]);
      console.log(JSON.stringify({ x: best.parameters.x, same }));`;
    writeFileSync(join(folder, 'program.mjs'), program);
    const printed = JSON.parse(await run(folder, ['node', 'program.mjs']));
    expect(printed).toEqual({ x: expect.closeTo(1, 1), same: true });
  });
});

it('has types that infer names under strict tsc, in ESM and in CommonJS', async () => {
  const folder = join(scratch, 'tarball without');
  const files = ['consumer.mts', 'consumer.cts'];
  for (const file of files) cpSync(join(__dirname, 'consumer.ts'), join(folder, file));
  const flags = ['--strict', '--noEmit', '--module', 'node16', '--target', 'es2022'];
  expect(await run(folder, [packagePath('node_modules', '.bin', 'tsc'), ...flags, ...files])).toBe('');
});

import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { packagePath } from '../../../src/node/paths.js';
import { inNewProcess, LOAD } from '../../tensor/child.js';

const BEST = /\bavx512f\b/.test(readFileSync('/proc/cpuinfo', 'utf8')) ? 'avx512' : 'avx2';

describe('the files that the package ships', () => {
  const root = mkdtempSync(join(tmpdir(), 'corbo kernels '));
  const build = join(root, 'kernels', 'build');
  const node = (parameters: string[], env: Record<string, string> = {}): SpawnSyncReturns<string> =>
    spawnSync(process.execPath, parameters, {
      cwd: root,
      env: { ...process.env, CORBO_NATIVE: '', ...env },
      encoding: 'utf8',
    });
  const info = (env: Record<string, string> = {}): unknown =>
    JSON.parse(node(['dist/cli/main.js', 'info', '--json'], env).stdout);
  const NO_COMPILER = { CXX: join(root, 'absent') };

  beforeAll(() => {
    const { files } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { files: string[] };
    const needed = files.filter((file) => /^(dist|kernels)/.test(file));
    for (const file of ['package.json', ...needed])
      cpSync(packagePath(file), join(root, file), { recursive: true });
    symlinkSync(packagePath('node_modules'), join(root, 'node_modules'));
  });
  afterAll(() => rmSync(root, { recursive: true }));

  it('install without a compiler, and then WebAssembly serves and says why', () => {
    expect(node(['kernels/build-native.cjs'], NO_COMPILER).status).toBe(0);
    expect(readdirSync(build)).toEqual(['kernels.wasm']);
    expect(info()).toMatchObject({ kernels: 'wasm', reason: expect.stringContaining('corbo info --build') });
    const asked = node(['dist/cli/main.js', 'info', '--build'], NO_COMPILER);
    expect(asked).toMatchObject({ status: 2, stderr: expect.stringContaining('There is no compiler') });
  });

  it('fall back from an addon that does not load', () => {
    writeFileSync(join(build, `kernels-${process.platform}-${process.arch}.node`), 'from another machine');
    expect(info()).toMatchObject({ kernels: 'wasm', reason: expect.stringContaining('do not load') });
  });

  it('build the addon later, which CORBO_NATIVE then limits or turns off', () => {
    expect(JSON.parse(node(['dist/cli/main.js', 'info', '--build', '--json']).stdout)).toMatchObject({
      kernels: BEST,
    });
    expect(info({ CORBO_NATIVE: 'avx2' })).toMatchObject({ kernels: 'avx2' });
    expect(info({ CORBO_NATIVE: '0' })).toMatchObject({ kernels: 'wasm' });
    expect(node(['dist/cli/main.js', 'info'], { CORBO_NATIVE: 'fast' }).status).toBe(2);
  });
});

it('AVX2 gives the same bits as the best instruction set, and WebAssembly the same numbers', () => {
  const work = `${LOAD}
    const { tf, constant, read } = corbo;
    return backend(2).run(() => {
      const table = (rows, columns) => tf.sin(tf.square(tf.reshape(tf.range(0, rows * columns), [rows, columns])));
      const [runs, weights] = [table(203, 5), table(203, 3)];
      const r = (x) => corbo.selfCorrelation(x, constant(0.01), 'matern52');
      const process = { inverseScales: constant([1, 2, 1, 2, 1]), runs, factor: corbo.cholesky(r(runs)), weights };
      const posterior = (x) => corbo.krige(x, table(1, 3), { ...process, outputs: 1, scale: 1, kernel: 'matern52' });
      const gradients = [
        tf.grad((x) => tf.add(...corbo.gaussianForms(r(x), weights)))(runs),
        tf.grad((x) => tf.add(...posterior(x)))(table(37, 5)),
      ];
      return [corbo.kernelsInUse().name, ...gradients.flatMap((gradient) => [...read(gradient)])];
    });`;
  const [best, avx2, wasm] = ['1', 'avx2', '0'].map(
    (CORBO_NATIVE) => inNewProcess(work, { CORBO_NATIVE }) as number[],
  );
  expect([best.shift(), avx2.shift(), wasm.shift()]).toEqual([BEST, 'avx2', 'wasm']);
  expect(avx2).toEqual(best);
  best.forEach((value, i) => expect(wasm[i]).toBeCloseTo(value, 7));
});

import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import type { GpuCheck } from '../../../src/cli/gpu-check.js';
import { packagePath } from '../../../src/node/paths.js';
import { requireBinding } from '../../../src/node/tensorflow/load.js';
import { runCli } from '../../cli/run-cli.js';

it('gpu setup leaves a working binding alone', () => {
  const before = statSync(requireBinding()).mtimeMs;
  // With no PATH it could start neither npm nor a compiler.
  const { status, stdout } = runCli(['gpu', 'setup'], { env: { ...process.env, PATH: '' } });
  expect(stdout).toMatch(/TensorFlow +2\.\d+\.\d+\nDevice +[CG]PU/);
  expect(status).toBe(0);
  expect(statSync(requireBinding()).mtimeMs).toBe(before);
});

it("the user's own install of the package serves, and comes first once their program has loaded it", () => {
  const project = realpathSync(mkdtempSync(join(tmpdir(), 'corbo-gpu-')));
  onTestFinished(() => rmSync(project, { recursive: true }));
  const folder = join(project, 'node_modules', '@tensorflow', 'tfjs-node-gpu');
  const theirs = join(folder, 'lib', 'napi-v8', 'tfjs_binding.node');
  cpSync(requireBinding(), theirs);
  writeFileSync(join(folder, 'package.json'), '{}');

  const env = { ...process.env, PATH: '', CORBO_TENSORFLOW_DIR: join(project, 'empty') };
  expect(JSON.parse(runCli(['gpu', 'setup', '--json'], { cwd: project, env }).stdout).binding).toBe(theirs);

  const program = `require(process.argv[1]); require('./dist/node/tensorflow/locate.js').findBinding()`;
  const found = execFileSync(process.execPath, ['-p', program, theirs], {
    cwd: packagePath(),
    stdio: 'pipe',
  });
  expect(String(found).trim()).toBe(theirs);
});

it('gpu check names the version and the device, compares the ops, and times both backends', () => {
  const { status, stdout, stderr } = runCli(['gpu', 'check', '--json', '--candidates', '3000']);
  const check = JSON.parse(stdout) as GpuCheck;
  expect([status, stderr]).toEqual([0, '']);
  expect(check).toMatchObject({
    passed: true,
    node: process.version,
    version: expect.stringMatching(/^2\./),
  });
  expect(check.device.slice(0, 3)).toBe(check.isGpu ? 'GPU' : 'CPU');
  expect(check.comparisons.map(({ op }) => op)).toEqual(
    expect.arrayContaining(['krige', 'logOrthant', 'exp']),
  );
  expect(Math.min(...Object.values(check.scoring.perSecond))).toBeGreaterThan(0);
});

it('cure optimize reaches the same optimum as on wasm', () => {
  const [expected, actual] = ['wasm', 'tensorflow'].map((backend) => {
    const { stdout } = runCli(['cure', 'optimize', '--json', '--backend', backend], { timeout: 280_000 });
    return (JSON.parse(stdout) as { deformation: number; cure: number }[])[0];
  });
  expect(actual.cure).toBeGreaterThanOrEqual(0.96);
  expect(Math.abs(actual.deformation / expected.deformation - 1)).toBeLessThan(0.005);
});

it('the workstation script names the device, and its refinement gains on the best candidate', () => {
  const script = [packagePath('scripts', 'gpu', 'workstation.ts'), '--runs', '40', '--candidates', '2000'];
  const output = execFileSync(process.execPath, ['--import', 'tsx', ...script], { encoding: 'utf8' });
  expect(output).toMatch(/^Device: [CG]PU.*candidates a second.*gradients a second/s);
  const [scored, refined] = /log ECI: (\S+) scored, (\S+) refined/.exec(output)!.slice(1).map(Number);
  expect(refined).toBeGreaterThan(scored);
});

it("starting TensorFlow leaves the environment, and the host's own tfjs, as they were", () => {
  const program = `
    const tf = require('@tensorflow/tfjs');
    const mine = tf.tensor([1, 2]);
    const state = () => JSON.stringify([process.env, tf.getBackend(), tf.memory().numTensors, mine.arraySync()]);
    const before = state();
    const problem = { parameters: { x: { min: 0, max: 1 } }, minimize: 'y' };
    require('./dist').fit(problem, [0, 0.4, 1].map((x) => ({ x, y: x * x })), { backend: 'tensorflow' })
      .then(() => console.log(state() === before));`;
  const env = { ...process.env, CUDA_VISIBLE_DEVICES: '0,1' };
  const output = execFileSync(process.execPath, ['-e', program], {
    cwd: packagePath(),
    env,
    encoding: 'utf8',
    stdio: 'pipe',
  });
  expect(output.trim()).toBe('true');
});

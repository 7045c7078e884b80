import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import type { GpuCheck } from '../../src/cli/gpu-check.js';
import { describeCheck } from '../../src/cli/gpu-text.js';
import { largestError } from '../../src/tensor/tensorflow/compare.js';
import { runCli } from './run-cli.js';

const folder = mkdtempSync(join(tmpdir(), 'corbo-gpu-'));
writeFileSync(join(folder, 'tfjs_binding.node'), 'damaged');
afterAll(() => rmSync(folder, { recursive: true }));

it.each([
  ['gpu', 'check'],
  ['cure', 'optimize', '--backend', 'tensorflow'],
])('%s %s exits with 2 and the remedy when the binding is damaged', (...args) => {
  const { status, stdout, stderr } = runCli(args, { env: { ...process.env, CORBO_TENSORFLOW_DIR: folder } });
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/tfjs_binding\.node.*"corbo gpu setup" again/s);
  expect(stderr).not.toMatch(/^\s+at /m);
});

it('a comparison fails on a stray NaN, an infinity or a missing value', () => {
  expect(largestError([NaN, -Infinity, 202], [NaN, -Infinity, 200])).toBe(0.01);
  const pairs = [
    [[NaN], [1]],
    [[1], [NaN]],
    [[1], [Infinity]],
    [[1, 2], [1]],
  ];
  expect(pairs.map(([actual, expected]) => largestError(actual, expected))).toEqual(
    pairs.map(() => Infinity),
  );
});

it('the report of a failed check ends with each op that failed, and the device', () => {
  const check: GpuCheck = {
    ...{ binding: 'b.node', version: '2.9.1', isGpu: false, device: 'CPU', hints: [], node: 'v20' },
    passed: false,
    tolerance: 1e-9,
    comparisons: [
      { op: 'exp', error: 0 },
      { op: 'log', error: 3e-8 },
      { op: 'pad', error: Infinity, failure: 'No kernel' },
    ],
    scoring: { runs: 1, candidates: 1, perSecond: { tensorflow: 1, wasm: 1 } },
  };
  expect(describeCheck(check)).toMatch(
    /log: differs by 3e-8\npad: No kernel\nFAILED on the CPU: 2 of 3 .*\n$/,
  );
});

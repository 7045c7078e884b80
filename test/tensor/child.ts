import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { packagePath } from '../../src/node/paths.js';

/** A statement that loads the built tensor layer as `corbo`. */
export const LOAD = `require(${JSON.stringify(packagePath('dist', 'node', 'install.js'))});
  const corbo = require(${JSON.stringify(packagePath('dist', 'tensor', 'index.js'))});
  const backend = (threads = 1) => corbo.selectBackend({ backend: 'wasm', threads, flops: 0 });`;

/**
 * Runs the body of an async function in a new process, where tfjs and the kernels start afresh, and returns its
 * result. The process must end by itself, and print nothing.
 */
export function inNewProcess(body: string, env: Record<string, string> = {}): unknown {
  const script = `(async () => { ${body} })().then((result) => console.log(JSON.stringify(result)))`;
  const { status, stdout, stderr } = spawnSync(process.execPath, ['-e', script], {
    cwd: packagePath(),
    env: { ...process.env, ...env },
    encoding: 'utf8',
    timeout: 110_000,
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout);
}

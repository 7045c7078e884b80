import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import * as inNode from '../../src/index.js';
import { packagePath } from '../../src/node/paths.js';

type Library = typeof inNode;

/** The least that a platform provides: no files, no threads, no native kernels and no TensorFlow. */
const BARE_PLATFORM = `
  import { runtime } from '../support/platform.js';
  import { INITIAL_PAGES, MOST_PAGES, kernelLoader } from '../tensor/platform.js';
  runtime.provide({ processors: () => 4, defer: setTimeout, inspect: String, warn: console.warn });
  kernelLoader.provide({
    loadWasm: () => ({
      compiled: new WebAssembly.Module(kernelBytes),
      memory: new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: MOST_PAGES, shared: true }),
    }),
  });`;

const builtIns: string[] = [];
let bare: Library;

beforeAll(async () => {
  vi.stubEnv('CORBO_NATIVE', '0');
  const { outputFiles } = await build({
    entryPoints: [packagePath('src', 'index.ts')],
    bundle: true,
    platform: 'browser',
    globalName: 'corbo',
    write: false,
    plugins: [
      {
        name: 'bare platform',
        setup(bundler) {
          bundler.onLoad({ filter: /src[\\/]node[\\/]install\.ts$/ }, () => ({ contents: BARE_PLATFORM }));
          // A package may map a built-in to nothing in a browser. If it does not, the build fails.
          bundler.onResolve({ filter: /^[^.]/ }, ({ path, importer }) => {
            if (!isBuiltin(path) || importer.includes('node_modules')) return undefined;
            builtIns.push(`${importer} imports ${path}`);
            return { external: true };
          });
        },
      },
    ],
  });
  const webGlobals = {
    AbortController,
    clearTimeout,
    console,
    crypto,
    performance,
    setTimeout,
    structuredClone,
    TextDecoder,
    TextEncoder,
  };
  const kernelBytes = readFileSync(packagePath('kernels', 'build', 'kernels.wasm'));
  // Like a web worker on a page without cross-origin isolation.
  const script = `var self = globalThis, WorkerGlobalScope = Object; delete self.SharedArrayBuffer; ${outputFiles[0].text}; corbo`;
  if (builtIns.length === 0) bare = runInNewContext(script, { ...webGlobals, kernelBytes });
});
afterAll(() => vi.unstubAllEnvs());

const problem = {
  parameters: { x: { min: 0, max: 3 }, tool: { choices: ['a', 'b'] } },
  minimize: 'loss',
  constraints: { load: { max: 1 } },
} as const;

it('the core bundles for a browser with no built-in module of Node', () => {
  expect(builtIns).toEqual([]);
});

it('without any global of Node, a seed gives the trials that Node gives on WebAssembly', async () => {
  const trialsOf = async ({ optimize }: Library): Promise<string> => {
    const { trials, recommendation } = await optimize(
      problem,
      ({ x, tool }) => ({ loss: Math.sin(3 * x) + (tool === 'a' ? 0.2 : 0), load: Math.abs(x - 0.3) }),
      { budget: 12, seed: 3, parallel: 2 },
    );
    return JSON.stringify({ trials, recommendation });
  };
  expect(await trialsOf(bare)).toBe(await trialsOf(inNode));
});

it('a platform without TensorFlow refuses that backend, and names the other', async () => {
  const asking = bare.optimize(problem, ({ x }) => ({ loss: x, load: x }), {
    budget: 12,
    backend: 'tensorflow',
  });
  await expect(asking).rejects.toThrow(/needs Node.*"wasm"/);
});

import { afterEach, expect, it, vi } from 'vitest';
import type { BackendRequest } from '../../src/tensor/select.js';

const machine = vi.hoisted(() => ({ isSetUp: true, hasDriver: true, seesGpu: true, loads: true, starts: 0 }));

vi.mock('../../src/node/tensorflow/locate.js', () => ({
  bindingFolder: () => 'cache',
  findBinding: () => (machine.isSetUp ? 'binding.node' : undefined),
  mayHaveGpu: () => machine.hasDriver,
}));
vi.mock('../../src/node/tensorflow/load.js', async (original) => ({
  ...(await original<object>()),
  loadBinding: () => {
    machine.starts++;
    if (!machine.loads) throw new Error('libtensorflow is gone');
    return { isUsingGpuDevice: () => machine.seesGpu };
  },
}));

afterEach(() => vi.restoreAllMocks());

/** As a new process on a machine that differs from a working GPU workstation in these ways. */
async function start(
  differences: Partial<typeof machine> = {},
): Promise<(backend: BackendRequest['backend'], flops: number) => string> {
  Object.assign(
    machine,
    { isSetUp: true, hasDriver: true, seesGpu: true, loads: true, starts: 0 },
    differences,
  );
  vi.resetModules();
  await import('../../src/node/install.js');
  const { selectBackend } = await import('../../src/tensor/select.js');
  return (backend, flops) => selectBackend({ backend, threads: 1, flops }).name;
}

const [SMALL, LARGE] = [2 * 200 ** 2 * 5000, 2 * 200 ** 2 * 1e6];

it('auto takes a GPU for large work, and does not even start TensorFlow for small work', async () => {
  const choose = await start();
  expect([choose('auto', SMALL), choose('wasm', LARGE), machine.starts]).toEqual(['wasm', 'wasm', 0]);
  expect([choose('auto', LARGE), choose('auto', LARGE), machine.starts]).toEqual([
    'tensorflow',
    'tensorflow',
    1,
  ]);
  expect(choose('auto', SMALL)).toBe('wasm');
});

it.each([
  ['is not set up', { isSetUp: false }, 0],
  ['has no driver', { hasDriver: false }, 0],
  ['sees no GPU', { seesGpu: false }, 1],
])('auto stays on wasm when TensorFlow %s', async (_name, differences, starts) => {
  const choose = await start(differences);
  expect([choose('auto', LARGE), machine.starts]).toEqual(['wasm', starts]);
});

it('a binding that does not load is one warning for auto, and an error for tensorflow', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const choose = await start({ loads: false });
  expect([choose('auto', LARGE), choose('auto', LARGE)]).toEqual(['wasm', 'wasm']);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('libtensorflow is gone')]]);
  expect(() => choose('tensorflow', SMALL)).toThrow('libtensorflow is gone');
});

it('asking for tensorflow gives it even without a GPU, and never gives wasm', async () => {
  expect((await start({ hasDriver: false, seesGpu: false }))('tensorflow', 0)).toBe('tensorflow');
  const choose = await start({ isSetUp: false });
  expect(() => choose('tensorflow', LARGE)).toThrow(/not set up.*corbo gpu setup/);
});

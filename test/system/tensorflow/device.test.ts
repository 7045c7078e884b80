import { afterEach, describe, expect, it, vi } from 'vitest';
import { Random } from '../../../src/support/random.js';
import {
  cholesky,
  constant,
  correlation,
  gaussianForms,
  logOrthant,
  read,
  tf,
} from '../../../src/tensor/index.js';
import { compareOps, largestError } from '../../../src/tensor/tensorflow/compare.js';
import { store } from '../../../src/tensor/tensorflow/store.js';
import { store as wasmStore } from '../../../src/tensor/wasm/store.js';
import { tensorflow, wasm, watchBinding } from './watch.js';

// TensorFlow's pooling allocator would wait ten seconds before each failure that these tests provoke.
vi.stubEnv('TF_CPU_ALLOCATOR_USE_BFC', 'false');
const watch = watchBinding();

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

/** Asks TensorFlow for 2⁵³ bytes, so the failure is its own. */
const exhaustMemory = (): void => void tf.fill([2 ** 25, 2 ** 25], 1);

describe('the comparison of the backends', () => {
  it('covers every kernel that either backend has, and they agree', () => {
    const lookUp = vi.spyOn(store.kernels, 'get');
    const comparisons = compareOps(tensorflow(), wasm());
    expect(comparisons.filter(({ error }) => !(error < 1e-11))).toEqual([]);
    // The wasm backend lists two helpers of its Cast among its kernels.
    const used = new Set(['Truncate', 'IsNonZero', ...lookUp.mock.calls.map(([name]) => name)]);
    expect([...store.kernels.keys(), ...wasmStore.kernels.keys()].filter((name) => !used.has(name))).toEqual(
      [],
    );
  });

  it('names an op that is wrong, and one that throws', () => {
    const kernels = new Map(store.kernels).set(tf.Asin, store.kernels.get(tf.Sinh)!);
    kernels.delete(tf.Acosh);
    vi.spyOn(store.kernels, 'get').mockImplementation((name) => kernels.get(name));
    const failed = compareOps(tensorflow(), wasm()).filter(({ error }) => !(error < 1e-9));
    expect(failed).toMatchObject([
      { op: 'asin' },
      { op: 'acosh', failure: expect.stringContaining('Acosh') },
    ]);
  });
});

describe('transfers', () => {
  it('keep every bit of any float64', () => {
    const random = new Random(1);
    const bits = new Uint32Array(200_000).map(() => random.integer(2 ** 32));
    const back = tensorflow().run(() => read(constant(new Float64Array(bits.buffer))));
    expect(Buffer.from(back.buffer).equals(Buffer.from(bits.buffer))).toBe(true);
  });

  it('tell 0 from −0, and hold a constant that has left the cache', () => {
    tensorflow().run(() => {
      const zeros = [constant(0), constant(-0)];
      for (let i = 1; i < 2000; i++) constant(i).dispose();
      expect(zeros.map((zero) => read(tf.reciprocal(zero))[0])).toEqual([Infinity, -Infinity]);
    });
  });

  it('copy the values, so that a later change to them is not seen', () => {
    const values = new Float64Array(1 << 16).fill(3);
    const sum = tensorflow().run(() => {
      const tensor = constant(values);
      values.fill(2);
      return read(tf.sum(tensor))[0];
    });
    expect(sum).toBe(3 << 16);
  });
});

describe('a failed Cholesky', () => {
  const indefinite = (): tf.Tensor => constant([1, 2, 2, 1], [2, 2]);
  const factorise = (): number[] =>
    tensorflow().run(() =>
      [cholesky(indefinite()), ...gaussianForms(indefinite(), tf.ones([2, 1]))].flatMap((result) => [
        ...read(result),
      ]),
    );

  it('is all NaN where TensorFlow fills the lower triangle with NaN, as on a GPU', () => {
    expect(factorise()).toEqual(Array(6).fill(NaN));
  });

  it('is all NaN where TensorFlow throws, as older kernels do', () => {
    watch.beforeOp = (name) => {
      if (name !== 'Cholesky') return;
      throw new Error(
        'Invalid TF_Status: 3\nMessage: Cholesky decomposition was not successful. The input might not be valid.',
      );
    };
    expect(factorise()).toEqual(Array(6).fill(NaN));
  });
});

describe('memory', () => {
  function chunksOf(rows: number, runs: number, work?: (size: number) => void): number[][] {
    const done: number[][] = [];
    const backend = tensorflow();
    backend.run(() =>
      backend.forEachChunk(rows, runs, (start, end) => {
        constant([start, end]);
        work?.(end - start);
        done.push([start, end]);
      }),
    );
    return done;
  }

  it('sizes chunks in proportion to the budget, and smaller for more runs', () => {
    const size = (megabytes: number, runs: number): number => {
      vi.stubEnv('CORBO_GPU_MEMORY', String(megabytes));
      return chunksOf(20_000, runs)[0][1];
    };
    expect(size(200, 500) / size(100, 500)).toBeCloseTo(2, 2);
    expect(size(100, 5000)).toBeLessThan(size(100, 500) / 5);
    expect(8 * 5000 * size(100, 5000)).toBeLessThan(100e6);
  });

  it('halves a chunk that does not fit, and still visits each row once', () => {
    const chunks = chunksOf(1000, 10, (size) => size > 300 && exhaustMemory());
    expect(chunks).toEqual([0, 250, 500, 750].map((start) => [start, start + 250]));
  });

  it('names the remedy when one row does not fit, and does not retry other errors', () => {
    expect(() => chunksOf(4, 10, exhaustMemory)).toThrow(
      expect.objectContaining({ code: 'backend', message: expect.stringMatching(/out of memory.*"wasm"/) }),
    );
    const failing = vi.fn(() => void tf.gather(constant([1, 2]), [5]));
    expect(() => chunksOf(4, 10, failing)).toThrow(/not in \[0/);
    expect(failing).toHaveBeenCalledOnce();
  });

  it('gives the same correlations and gradients when only some dimensions fit at once', () => {
    const compute = (): number[] =>
      tensorflow().run(() => {
        const points = tf.reshape(tf.sin(tf.range(0, 700)), [100, 7]);
        const { value, grad } = tf.valueAndGrad((x) => correlation(x, tf.square(points), 'matern52'))(points);
        return [...read(value), ...read(grad)];
      });
    const whole = compute();
    const before = watch.ops;
    compute();
    const opsWhenWhole = watch.ops - before;
    vi.stubEnv('CORBO_GPU_MEMORY', '0.4');
    expect(largestError(compute(), whole)).toBeLessThan(1e-13);
    expect(watch.ops - before).toBeGreaterThan(2 * opsWhenWhole);
    vi.stubEnv('CORBO_GPU_MEMORY', 'Infinity');
    expect(compute()).toEqual(whole);
  });

  it('refuses a budget that is not a number', () => {
    vi.stubEnv('CORBO_GPU_MEMORY', '4GB');
    expect(() => chunksOf(10, 10)).toThrow(/CORBO_GPU_MEMORY is "4GB"/);
  });

  it('frees every handle, wherever in a gradient an op fails', () => {
    const differentiate = (): void =>
      tensorflow().run(
        () => void tf.grad((x) => tf.sum(logOrthant(x, tf.neg(x), tf.tanh(x))))(constant([0.1, 0.2])),
      );
    const start = watch.ops;
    differentiate();
    const count = watch.ops - start;
    for (let failing = 1; failing <= count; failing += failing < count - 25 ? 9 : 1) {
      let left = failing;
      watch.beforeOp = () => {
        if (--left === 0) throw new Error('The device is lost.');
      };
      expect(differentiate).toThrow('The device is lost.');
    }
  });
});

import fc from 'fast-check';
import { afterEach, expect, it } from 'vitest';
import { CorboError } from '../../src/support/errors.js';
import {
  cholesky,
  constant,
  correlation,
  gaussianForms,
  krige,
  liveBytes,
  read,
  selectBackend,
  selfCorrelation,
  tf,
} from '../../src/tensor/index.js';
import { heap } from '../../src/tensor/wasm/heap.js';
import { toTensor, uniform } from './checklist/tools.js';

const backend = selectBackend({ backend: 'wasm', threads: 1, flops: 0 });
const MEGABYTE = 2 ** 17;

afterEach(() => expect(liveBytes()).toBe(0));

/** Runs `work` with this many megabytes taken. Their pages are never touched, so they cost no real memory. */
function withTaken<T>(megabytes: number, work: (end: number) => T): T {
  const address = heap.allocate(megabytes * MEGABYTE);
  try {
    return work(address + 8 * megabytes * MEGABYTE);
  } finally {
    heap.release(address, megabytes * MEGABYTE);
  }
}

/** Uses every routine, on matrices too large for the lists of small blocks. */
function likelihoodAndPosterior(): Float64Array[] {
  return backend.run(() => {
    const runs = toTensor(uniform([150, 8], 1));
    const weights = toTensor(uniform([150, 8], 2));
    const r = (x: tf.Tensor): tf.Tensor => selfCorrelation(x, constant(0.1), 'matern52');
    const inverseScales = toTensor(uniform([8], 3));
    const process = { inverseScales, runs, factor: cholesky(r(runs)), weights, outputs: 1, scale: 1 };
    const sd = (x: tf.Tensor): tf.Tensor => krige(x, weights, { ...process, kernel: 'matern52' })[1];
    const forms = tf.grad((x) => tf.exp(tf.mul(gaussianForms(r(x), weights)[1], constant(1e-3))))(runs);
    return [forms, tf.grad(sd)(tf.neg(runs)), tf.sum(tf.transpose(runs), 0)].map(read);
  });
}

it('addresses above 2 GB give the same results', () => {
  const high = withTaken(3000, (end) => {
    expect(end).toBeGreaterThan(2 ** 31);
    return likelihoodAndPosterior();
  });
  expect(high).toEqual(likelihoodAndPosterior());
});

it('blocks are aligned and never overlap, and freed room is used again', () => {
  const count = fc.oneof(fc.nat(40), fc.nat(3000), fc.nat(1_000_000));
  const steps = fc.array(fc.oneof(count, fc.integer({ min: -20, max: -1 })), { maxLength: 60, size: 'max' });
  const property = fc.property(steps, (list) => {
    const live: { address: number; count: number }[] = [];
    for (const step of list) {
      if (step >= 0) live.push({ address: heap.allocate(step), count: step });
      else for (const { address, count } of live.splice(step, 1)) heap.release(address, count);
    }
    live.sort((a, b) => a.address - b.address);
    live.forEach(({ address, count }, i) => {
      expect(address % 64).toBe(0);
      expect(address + 8 * count).toBeLessThanOrEqual(live[i + 1]?.address ?? heap.values.byteLength);
    });
    for (const { address, count } of live) heap.release(address, count);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
  withTaken(3800, (end) => expect(end).toBeLessThan(2 ** 32));
});

it('small blocks that once lay above large ones do not split the memory for ever', () => {
  withTaken(2000, () => {
    for (const address of Array.from({ length: 3000 }, () => heap.allocate(1000)))
      heap.release(address, 1000);
  });
  withTaken(3800, (end) => expect(end).toBeLessThan(2 ** 32));
});

it('running out of memory is a clear error, also halfway through a kernel, and loses nothing', () => {
  withTaken(3700, () =>
    backend.run(() => {
      const kept = constant([0.1]);
      expect(() => tf.fill([30_000, 30_000], 0)).toThrow(CorboError);
      // The result fits, and then the routine's scratch does not.
      const tall = tf.fill([4_000_000, 1], 0);
      const point = constant([0], [1, 1]);
      const before = liveBytes();
      expect(() => correlation(point, tall, 'gaussian')).toThrow('4 GB');
      expect(liveBytes()).toBe(before);
      expect([...read(kept)]).toEqual([0.1]);
    }),
  );
});

it('a sum of many tensors that does not fit lets go of its first term', () => {
  withTaken(3900, () =>
    backend.run(() => {
      const term = tf.fill([100 * MEGABYTE], 0);
      expect(() => tf.addN([term, term])).toThrow('4 GB');
    }),
  );
});

it('a chunk that does not fit is halved, and every row is visited once', () => {
  const visited: number[][] = [];
  backend.run(() =>
    backend.forEachChunk(10, 1, (start, end) => {
      withTaken(1200 * (end - start), () => visited.push([start, end]));
    }),
  );
  expect(visited).toEqual([
    [0, 3],
    [3, 6],
    [6, 9],
    [9, 10],
  ]);
});

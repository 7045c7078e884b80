import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect, it } from 'vitest';
import { packagePath } from '../../src/node/paths.js';
import {
  cholesky,
  constant,
  gaussianForms,
  krige,
  logConstrainedImprovement,
  read,
  selectBackend,
  selfCorrelation,
  tf,
  type Tensor,
} from '../../src/tensor/index.js';
import { Board } from '../../src/tensor/wasm/board.js';
import { heap } from '../../src/tensor/wasm/heap.js';
import { compiled, memory, wasm } from '../../src/tensor/wasm/module.js';
import { toTensor, uniform } from './checklist/tools.js';
import { inNewProcess, LOAD } from './child.js';

const withThreads = <T>(threads: number, work: () => T): T =>
  selectBackend({ backend: 'wasm', threads, flops: 0 }).run(work);
const bits = (tensor: Tensor): string => Buffer.from(read(tensor).buffer).toString('base64');

function scorer(n: number): (x: Tensor) => Tensor {
  const runs = toTensor(uniform([n, 4], 1));
  const factor = cholesky(selfCorrelation(runs, constant(1e-6), 'matern52'));
  const process = {
    inverseScales: constant([1, 2, 0.5, 1]),
    runs,
    factor,
    weights: toTensor(uniform([n, 3], 2)),
  };
  return (x) => {
    const trend = tf.matMul(x, toTensor(uniform([4, 3], 3)));
    const [mean, sd] = krige(x, trend, { ...process, outputs: 1, scale: 1, kernel: 'matern52' });
    return logConstrainedImprovement(tf.div(mean, sd), mean, tf.tanh(sd));
  };
}

it('the number of threads changes no bit', () => {
  const compute = (): string[] => {
    const b = toTensor(uniform([421, 2], 2));
    const likelihood = (x: Tensor): Tensor =>
      tf.add(...gaussianForms(selfCorrelation(x, constant(1e-6), 'matern32'), b));
    const square = toTensor(uniform([130, 130], 4));
    const fitted = tf.valueAndGrad(likelihood)(toTensor(uniform([421, 4], 1)));
    const scored = tf.valueAndGrad(scorer(421))(toTensor(uniform([1500, 4], 5)));
    return [fitted.value, fitted.grad, scored.value, scored.grad, tf.matMul(square, square)].map(bits);
  };
  const alone = withThreads(1, compute);
  for (const threads of [2, 3, 5, 2]) expect(withThreads(threads, compute)).toEqual(alone);
});

it("a row's value and gradient do not depend on the rows that come with it", () => {
  withThreads(1, () => {
    const score = tf.valueAndGrad(scorer(101));
    // So many that the gradient solves again, where a small batch keeps its solution.
    const x = toTensor(uniform([21_000, 4], 5));
    const whole = score(x);
    for (const [start, count] of [
      [0, 1],
      [3, 7],
      [11, 9],
      [20_950, 50],
    ]) {
      const part = score(tf.slice(x, start, count));
      expect(bits(part.value)).toBe(bits(tf.slice(whole.value, start, count)));
      expect(bits(part.grad)).toBe(bits(tf.slice(whole.grad, start, count)));
    }
  });
});

it('a worker takes the tasks that the caller has not reached, also in memory that grew after it started', async () => {
  const ranges: number[] = [];
  let lastOutput = 0;
  const board = new Board(
    {
      ...wasm,
      copy(count, from, to) {
        ranges.push(count);
        const deadline = Date.now() + 60_000;
        const pause = new Int32Array(new SharedArrayBuffer(4));
        while (heap.values[lastOutput] === 0 && Date.now() < deadline) Atomics.wait(pause, 0, 0, 5);
        return wasm.copy(count, from, to);
      },
    },
    memory,
  );
  const workerData = { compiled, memory, buffer: board.buffer };
  const worker = new Worker(packagePath('dist', 'node', 'kernels', 'worker.js'), { workerData });
  await once(worker, 'online');
  for (const count of [1 << 20, 1 << 26]) {
    const end = (heap.allocate(count) >>> 3) + count;
    const values = Array.from({ length: 100 }, (_, i) => i + 1);
    heap.values.set(values, end - 200);
    heap.values.fill(0, end - 100, end);
    [lastOutput, ranges.length] = [end - 1, 0];
    board.share({
      name: 'copy',
      count: 100,
      span: 8,
      threads: 2,
      parameters: [8 * (end - 200), 8 * (end - 100)],
    });
    expect([...heap.values.subarray(end - 100, end)]).toEqual(values);
    expect(ranges.length).toBeLessThanOrEqual(1);
    heap.release(8 * (end - count), count);
  }
  await worker.terminate();
});

/** Counts the workers that small and then large work start, and compares the large work's bits with one thread's. */
const STARTS = `${LOAD}
  let workers = 0;
  process.on('worker', () => workers++);
  const factorise = (threads, n) => backend(threads).run(() => {
    const x = corbo.tf.sin(corbo.tf.reshape(corbo.tf.range(0, 3 * n), [n, 3]));
    return corbo.read(corbo.cholesky(corbo.selfCorrelation(x, corbo.constant(0.1), 'matern52'))).at(-1);
  });
  const settle = () => new Promise((resolve) => setTimeout(resolve, 10));
  factorise(2, 60);
  await settle();
  const afterSmall = workers;
  const results = new Set([1, 2, 2, 2, 2, 2, 2].map((threads) => factorise(threads, 900)));
  await settle();
  return { afterSmall, afterLarge: workers, results: results.size };`;

it('workers start only for large work, and do not keep the process alive', () => {
  expect(inNewProcess(STARTS, { CORBO_NATIVE: '0' })).toEqual({ afterSmall: 0, afterLarge: 1, results: 1 });
});

it.each(['0', process.env.CORBO_NATIVE ?? '1'])(
  'threads work inside a worker that then ends (CORBO_NATIVE=%s)',
  (setting) => {
    const inner = `(async () => { ${STARTS} })().then((found) => require('node:worker_threads').parentPort.postMessage(found))`;
    const outer = `
    const { once } = require('node:events');
    const worker = new (require('node:worker_threads').Worker)(${JSON.stringify(inner)}, { eval: true });
    const [[found], [code]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
    return [found.results, code];`;
    expect(inNewProcess(outer, { CORBO_NATIVE: setting })).toEqual([1, 0]);
  },
);

import { expect, it } from 'vitest';
import { constant, liveBytes, replayed, selectBackend, tf } from '../../src/tensor/index.js';

const backend = selectBackend({ backend: 'wasm', threads: 1, flops: 0 });

it('a replayed graph gives the values and gradients of each new input, and runs its code once', () => {
  let traces = 0;
  backend.run(() => {
    const evaluate = replayed([[2, 2], []], (points, weight) => {
      traces++;
      const f = (x) => {
        const [a, b] = tf.split(tf.reshape(x, [4]), 2);
        return tf.sum(tf.addN([tf.mul(tf.square(a), weight), tf.exp(b), tf.sqrt(constant([0.1, 0.2]))]));
      };
      const { value, grad } = tf.valueAndGrad(f)(points);
      return [value, grad];
    });
    for (const [a, b, c, d, w] of [
      [1, 2, 3, 4, 0.3],
      [-0.7, 0.1, 0, -2, 5],
      [9, 8, 0.5, 0.25, -1],
    ]) {
      const [[value], gradient] = evaluate([a, b, c, d], [w]);
      expect(value).toBeCloseTo(
        w * (a * a + b * b) + Math.exp(c) + Math.exp(d) + Math.sqrt(0.1) + Math.sqrt(0.2),
        12,
      );
      expect([...gradient]).toEqual(
        [2 * w * a, 2 * w * b, Math.exp(c), Math.exp(d)].map((v) => expect.closeTo(v, 12)),
      );
    }
  });
  expect([traces, liveBytes()]).toEqual([1, 0]);
});

it('a graph that throws while it is recorded leaks nothing', () => {
  const failing = replayed([[1]], (x) => {
    tf.add(x, constant(2));
    throw new Error('stop');
  });
  expect(() => backend.run(() => failing([1]))).toThrow('stop');
  expect(liveBytes()).toBe(0);
});

it('follows its input through an op that tfjs builds with customGrad', () => {
  backend.run(() => {
    const evaluate = replayed([[]], (x) => [tf.logSigmoid(x), tf.grad((at) => tf.logSigmoid(at))(x)]);
    for (const x of [0.3, -2, 5]) {
      const [[value], [slope]] = evaluate([x]);
      expect(value).toBeCloseTo(-Math.log1p(Math.exp(-x)), 14);
      expect(slope).toBeCloseTo(1 / (1 + Math.exp(x)), 14);
    }
  });
});

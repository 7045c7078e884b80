import { expect, it } from 'vitest';
import { constant, liveBytes, read, replayed, selectBackend, tf } from '../../src/tensor/index.js';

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

it('a replayed graph is not disturbed by the work between its calls', () => {
  backend.run(() => {
    // The sum has a partial result that its kernel frees at once.
    const thrice = replayed([[3]], (x) => [tf.addN([x, x, x])]);
    thrice([0, 0, 0]);
    const others = Array.from({ length: 20 }, () => constant([7, 8, 9]));
    expect([...thrice([1, 2, 3])[0]]).toEqual([3, 6, 9]);
    for (const other of others) expect([...read(other)]).toEqual([7, 8, 9]);
  });
});

it('a large graph keeps no memory between its calls', () => {
  backend.run(() => {
    const total = replayed([[1000, 1]], (x) => [tf.sum(tf.mul(x, tf.transpose(x)))]);
    for (const value of [1, 2, 3]) {
      expect(total(new Float64Array(1000).fill(value))[0][0]).toBe((1000 * value) ** 2);
      expect(liveBytes()).toBe(0);
    }
  });
});

it('a replayed graph refuses inputs of another size, and calls after its scope has ended', () => {
  const negated = replayed([[2]], (x) => [tf.neg(x)]);
  backend.run(() => {
    negated([1, 2]);
    expect(() => negated([1, 2, 3])).toThrow('3 values do not fill the shape [2]');
    expect(() => negated()).toThrow('1 inputs, not 0');
  });
  expect(() => backend.run(() => negated([1, 2]))).toThrow('disposed');
});

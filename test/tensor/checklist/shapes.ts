import '@tensorflow/tfjs-backend-cpu';
import { expect, it } from 'vitest';
import { tf, type Tensor } from '../../../src/tensor/index.js';
import { evaluate, expectClose, expectGradients, toPlain, uniform, type GetBackend } from './tools.js';

const indices = (values: number[], shape?: number[]): Tensor => tf.tensor(values, shape, 'int32');

/** Graphs of one input of shape [2, 3, 4]. */
const GRAPHS: Record<string, (x: Tensor) => Tensor> = {
  'sum of all': (x) => tf.sum(x),
  'sum over a middle axis': (x) => tf.sum(x, 1, true),
  'sum over axes apart': (x) => tf.sum(x, [0, -1]),
  'sum of a scalar': (x) => tf.sum(tf.sum(x)),
  mean: (x) => tf.mean(x, [1, 2]),
  max: (x) => tf.max(x, 1),
  min: (x) => tf.min(x, [0, 2], true),
  prod: (x) => tf.prod(x, 1),
  logSumExp: (x) => tf.logSumExp(x, 1),
  softmax: (x) => tf.softmax(x),
  logSoftmax: (x) => tf.logSoftmax(x),
  norm: (x) => tf.norm(x, 2, 2),
  dot: (x) => tf.dot(tf.reshape(x, [-1]), tf.reshape(tf.exp(x), [-1])),
  cumsum: (x) => tf.cumsum(x, 0),
  'cumsum, exclusive and reversed': (x) => tf.cumsum(x, 1, true, true),
  reshape: (x) => tf.reshape(x, [-1, 6]),
  'expandDims and squeeze': (x) => tf.squeeze(tf.expandDims(tf.expandDims(x, -1), 1), [4]),
  transpose: (x) => tf.transpose(x, [1, 2, 0]),
  slice: (x) => tf.slice(x, [1, 1, 1], [1, -1, 2]),
  'slice by its start alone': (x) => tf.slice(x, 1),
  split: (x) => tf.split(x, [1, 3], -1)[1],
  'split in one': (x) => tf.split(x, 1)[0],
  concat: (x) => tf.concat([x, tf.square(tf.slice(x, 0, [2, 1, 4])), x], -2),
  stack: (x) => tf.stack([x, tf.neg(x)], 2),
  unstack: (x) => tf.mul(tf.unstack(x, 1)[0], tf.unstack(x, 1)[2]),
  pad: (x) =>
    tf.pad(
      x,
      [
        [0, 1],
        [2, 0],
        [1, 1],
      ],
      0.5,
    ),
  tile: (x) => tf.tile(x, [2, 1, 3]),
  broadcastTo: (x) => tf.broadcastTo(tf.slice(x, 0, [2, 1, 4]), [2, 2, 5, 4]),
  reverse: (x) => tf.reverse(x, [0, 2]),
  gather: (x) => tf.gather(x, indices([2, 0, 2, 1], [2, 2]), 1),
  'gather along the last axis': (x) => tf.gather(x, indices([3, 3]), -1),
};

const WITHOUT_GRADIENT: Record<string, (x: Tensor) => Tensor> = {
  argMax: (x) => tf.argMax(x, 1),
  argMin: (x) => tf.argMin(x, -1),
  all: (x) => tf.all(tf.greater(x, -0.5), 2),
  any: (x) => tf.any(tf.greater(x, 0.5), 1),
  'a count': (x) => tf.sum(tf.greater(x, 0)),
  range: () => tf.concat([tf.range(1, 4, 0.5), tf.range(3, 0)]),
  linspace: () => tf.linspace(-1, 2, 7),
  'concat with an empty part': (x) => tf.concat([tf.zeros([2, 0, 4]), x], 1),
};

export function checkShapes(backend: GetBackend): void {
  // Silences the banner of tfjs's own backend.
  tf.env().set('PROD', true);
  const x = uniform([2, 3, 4], 1);

  it.each(Object.entries({ ...GRAPHS, ...WITHOUT_GRADIENT }))(
    "%s agrees with tfjs's own backend",
    (_, graph) => {
      const expected = tf.tidy(() => toPlain(graph(tf.tensor(x.values, x.shape))) as never) as typeof x;
      const actual = evaluate(backend, graph, x);
      expect(actual.shape).toEqual(expected.shape);
      expectClose(actual.values, expected.values, 1e-6);
    },
  );

  // Differences would be noise if a value were rounded to float32 on the way.
  it.each(Object.entries(GRAPHS))('%s has its gradient, in float64', (_, graph) => {
    expectGradients(backend, graph, [x]);
  });

  it('the gradient of prod holds at zeros', () => {
    const rows = { shape: [2, 3], values: [2, 0, 3, 0, 0, 5] };
    expectClose(
      evaluate(backend, (t) => tf.grad((u) => tf.prod(u, 1))(t), rows).values,
      [0, 6, 0, 0, 0, 0],
      0,
    );
  });

  it('reading outside a tensor is refused', () => {
    expect(() => evaluate(backend, (t) => tf.slice(t, [0, 2, 0], [1, 2, 1]), x)).toThrow();
    expect(() => evaluate(backend, (t) => tf.reshape(t, [5, 5]), x)).toThrow();
    expect(() => evaluate(backend, (t) => tf.add(t, tf.zeros([5])), x)).toThrow();
  });
}

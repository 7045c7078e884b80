/** Gradients of tfjs's ops that sum or compare along an axis. */
import { registerGradient, runOp } from '../engine/dispatch.js';
import { tf, type Tensor } from '../tf.js';
import { constant } from '../engine/values.js';
import { product } from '../ops/bare.js';

const axesOf = (axis: number | number[], shape: number[]): number[] => tf.util.parseAxisParam(axis, shape);

/** Puts back, with size 1, the axes that a reduction of a tensor of this shape took away. */
function withAxes(reduced: Tensor, shape: number[], axes: number[]): Tensor {
  if (reduced.rank === shape.length) return reduced;
  return runOp(tf.Reshape, { x: reduced }, { shape: shape.map((size, i) => (axes.includes(i) ? 1 : size)) });
}

/** Repeats a reduction's gradient along the reduced axes. */
function spread(dy: Tensor, shape: number[], axis: number | number[]): Tensor {
  const axes = axesOf(axis, shape);
  const reps = shape.map((size, i) => (axes.includes(i) ? size : 1));
  return runOp(tf.Tile, { x: withAxes(dy, shape, axes) }, { reps });
}

registerGradient({
  kernelName: tf.Sum,
  gradFunc: (dy: Tensor, _, { axis }: tf.SumAttrs, { x }: { x: Tensor }) => ({
    x: () => spread(dy, x.shape, axis),
  }),
});

registerGradient({
  kernelName: tf.Mean,
  gradFunc: (dy: Tensor, _, { axis }: tf.MeanAttrs, { x }: { x: Tensor }) => ({
    x: () => spread(tf.div(dy, constant(x.size / dy.size)), x.shape, axis),
  }),
});

// Ties share the gradient, so that it sums to dy.
for (const kernelName of [tf.Max, tf.Min]) {
  registerGradient({
    kernelName,
    inputsToSave: ['x'],
    outputsToSave: [true],
    gradFunc: (dy: Tensor, [x, y], attrs: tf.MaxAttrs & tf.MinAttrs) => ({
      x: () => {
        const axes = axesOf(attrs.reductionIndices ?? attrs.axis, x.shape);
        const chosen = tf.cast(tf.equal(x, withAxes(y, x.shape, axes)), 'float32');
        return tf.mul(chosen, tf.div(withAxes(dy, x.shape, axes), tf.sum(chosen, axes, true)));
      },
    }),
  });
}

// The product of all the others, without dividing by a zero.
registerGradient({
  kernelName: tf.Prod,
  inputsToSave: ['x'],
  gradFunc: (dy: Tensor, [x], { axis }: tf.ProdAttrs) => ({
    x: () => {
      const axes = axesOf(axis, x.shape);
      const isZero = tf.cast(tf.equal(x, 0), 'float32');
      const nonZero = tf.add(x, isZero);
      const othersAreNonZero = tf.cast(tf.equal(tf.sum(isZero, axes, true), isZero), 'float32');
      const others = tf.mul(tf.div(tf.prod(nonZero, axes, true), nonZero), othersAreNonZero);
      return tf.mul(withAxes(dy, x.shape, axes), others);
    },
  }),
});

registerGradient({
  kernelName: tf.Cumsum,
  gradFunc: (dy: Tensor, _, { axis, exclusive, reverse }: tf.CumsumAttrs) => ({
    x: () => tf.cumsum(dy, axis, exclusive, !reverse),
  }),
});

registerGradient({
  kernelName: tf.Softmax,
  outputsToSave: [true],
  gradFunc: (dy: Tensor, [y], { dim }: tf.SoftmaxAttrs) => ({
    logits: () => tf.mul(y, tf.sub(dy, tf.sum(tf.mul(dy, y), dim, true))),
  }),
});

/** Sums over the batch axes along which an operand of a matrix product was broadcast. */
function sumBatches(gradient: Tensor, { shape }: Tensor): Tensor {
  if (tf.util.arraysEqual(gradient.shape, shape)) return gradient;
  return tf.reshape(tf.sum(gradient, tf.backend_util.getReductionAxes(shape, gradient.shape)), shape);
}

registerGradient({
  kernelName: tf.BatchMatMul,
  inputsToSave: ['a', 'b'],
  gradFunc: (dy: Tensor, [a, b], { transposeA, transposeB }: tf.BatchMatMulAttrs) => ({
    a: () =>
      sumBatches(transposeA ? product(b, dy, transposeB, true) : product(dy, b, false, !transposeB), a),
    b: () =>
      sumBatches(transposeB ? product(dy, a, true, transposeA) : product(a, dy, !transposeA, false), b),
  }),
});

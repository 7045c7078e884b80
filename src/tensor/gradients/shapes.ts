/** Gradients of tfjs's ops that only move values. */
import { registerGradient, runOp } from '../engine/dispatch.js';
import { tf, type Tensor } from '../tf.js';

const reshape = (x: Tensor, shape: number[]): Tensor => runOp(tf.Reshape, { x }, { shape });

registerGradient({
  kernelName: tf.Reshape,
  gradFunc: (dy: Tensor, _, __, { x }: { x: Tensor }) => ({ x: () => reshape(dy, x.shape) }),
});

registerGradient({
  kernelName: tf.ExpandDims,
  gradFunc: (dy: Tensor, _, __, { input }: { input: Tensor }) => ({ input: () => reshape(dy, input.shape) }),
});

registerGradient({
  kernelName: tf.Transpose,
  gradFunc: (dy: Tensor, _, { perm }: tf.TransposeAttrs) => ({
    x: () => tf.transpose(dy, tf.backend_util.getUndoAxesPermutation(perm)),
  }),
});

registerGradient({
  kernelName: tf.Reverse,
  gradFunc: (dy: Tensor, _, { dims }: tf.ReverseAttrs) => ({ x: () => tf.reverse(dy, dims) }),
});

registerGradient({
  kernelName: tf.Slice,
  gradFunc: (dy: Tensor, _, { begin, size }: tf.SliceAttrs, { x }: { x: Tensor }) => ({
    x: () => {
      const [starts] = tf.slice_util.parseSliceParams(x, begin, size);
      const paddings = x.shape.map((whole, i) => [starts[i], whole - starts[i] - dy.shape[i]]);
      return runOp(tf.PadV2, { x: dy }, { paddings, constantValue: 0 });
    },
  }),
});

registerGradient({
  kernelName: tf.PadV2,
  gradFunc: (dy: Tensor, _, { paddings }: tf.PadV2Attrs, { x }: { x: Tensor }) => ({
    x: () => runOp(tf.Slice, { x: dy }, { begin: paddings.map(([before]) => before), size: x.shape }),
  }),
});

registerGradient({
  kernelName: tf.Concat,
  gradFunc: (dy: Tensor, _, attrs: tf.ConcatAttrs, inputs: Tensor[]) => {
    const [axis] = tf.util.parseAxisParam(attrs.axis, dy.shape);
    let start = 0;
    return inputs.map(({ shape }) => {
      const begin = shape.map((_size, i) => (i === axis ? start : 0));
      start += shape[axis];
      return () => runOp(tf.Slice, { x: dy }, { begin, size: shape });
    });
  },
});

registerGradient({
  kernelName: tf.SplitV,
  gradFunc: (dy: Tensor | Tensor[], _, { axis }: tf.SplitVAttrs) => ({
    x: () => tf.concat(Array.isArray(dy) ? dy : [dy], axis),
  }),
});

registerGradient({
  kernelName: tf.Pack,
  gradFunc: (dy: Tensor, _, { axis }: tf.PackAttrs) => tf.unstack(dy, axis).map((part) => () => part),
});

registerGradient({
  kernelName: tf.Unpack,
  gradFunc: (dy: Tensor | Tensor[], _, { axis }: tf.UnpackAttrs) => ({
    value: () => tf.stack(Array.isArray(dy) ? dy : [dy], axis),
  }),
});

registerGradient({
  kernelName: tf.Tile,
  gradFunc: (dy: Tensor, _, { reps }: tf.TileAttrs, { x }: { x: Tensor }) => ({
    x: () => {
      const copies = reshape(
        dy,
        x.shape.flatMap((size, i) => [reps[i], size]),
      );
      return runOp(tf.Sum, { x: copies }, { axis: reps.map((_count, i) => 2 * i), keepDims: false });
    },
  }),
});

registerGradient({
  kernelName: tf.GatherV2,
  inputsToSave: ['indices'],
  gradFunc: (dy: Tensor, [indices], attrs: tf.GatherV2Attrs, { x }: { x: Tensor }) => ({
    x: () => {
      const [axis] = tf.util.parseAxisParam(attrs.axis, x.shape);
      const outer = tf.util.sizeFromShape(x.shape.slice(0, axis));
      const inner = tf.util.sizeFromShape(x.shape.slice(axis + 1));
      const rows = tf.transpose(reshape(dy, [outer, indices.size, inner]), [1, 0, 2]);
      const segments = reshape(indices, [indices.size]) as tf.Tensor1D;
      return reshape(tf.transpose(tf.unsortedSegmentSum(rows, segments, x.shape[axis]), [1, 0, 2]), x.shape);
    },
  }),
});

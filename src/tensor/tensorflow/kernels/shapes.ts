import { tf } from '../../tf.js';
import { intAttribute } from '../device.js';
import { store } from '../store.js';
import { concat, fill, integers, op, stack, type Value } from '../value.js';
import { kernel, rawKernel, valueOf, type Inputs, type Kernels } from './kernel.js';

const axisOf = (axis: number, shape: number[]): number => tf.util.parseAxisParam(axis, shape)[0];

/** TensorFlow's PadV2 would fetch its constant from the GPU, so only its padding with zeros is used. */
function pad(x: Value, { paddings, constantValue }: tf.PadV2Attrs): Value {
  const widths = integers(paddings.flat(), [paddings.length, 2]);
  const padded = op('Pad', [x, widths]);
  return constantValue === 0
    ? padded
    : op('Pad', [fill(x.shape, 1), widths])
        .above(0)
        .choose(padded, constantValue);
}

export const shapeKernels: Kernels = {
  [tf.Identity]: ({ x }: Inputs) => store.share(x),
  [tf.Reshape]: ({ x }: Inputs, { shape }: tf.ReshapeAttrs) =>
    store.share(x, tf.util.inferFromImplicitShape(shape, tf.util.sizeFromShape(x.shape))),
  [tf.ExpandDims]: ({ input }: Inputs, { dim }: tf.ExpandDimsAttrs) =>
    store.share(input, input.shape.toSpliced(dim < 0 ? input.shape.length + dim + 1 : dim, 0, 1)),

  [tf.Transpose]: kernel(({ x }, { perm }: tf.TransposeAttrs) => x.transpose(perm)),
  [tf.Reverse]: kernel(({ x }, { dims }: tf.ReverseAttrs) =>
    op('ReverseV2', [x, integers(tf.util.parseAxisParam(dims, x.shape))]),
  ),
  [tf.Tile]: kernel(({ x }, { reps }: tf.TileAttrs) => op('Tile', [x, integers(reps)])),
  [tf.PadV2]: kernel(({ x }, attrs: tf.PadV2Attrs) => pad(x, attrs)),
  [tf.Slice]: rawKernel(({ x }, attrs: tf.SliceAttrs) => {
    const [begin, size] = tf.slice_util.parseSliceParams(x, attrs.begin, attrs.size);
    tf.slice_util.assertParamsValid(x, begin, size);
    return op('Slice', [valueOf(x), integers(begin), integers(size)]);
  }),
  [tf.SplitV]: rawKernel(({ x }, attrs: tf.SplitVAttrs) => {
    const axis = axisOf(attrs.axis, x.shape);
    const whole = valueOf(x);
    let end = 0;
    return tf.backend_util
      .prepareSplitSize(x, attrs.numOrSizeSplits, axis)
      .map((size) => whole.part(axis, end, (end += size)));
  }),
  [tf.Concat]: kernel((parts, { axis }: tf.ConcatAttrs) => concat(Object.values(parts), axis)),
  [tf.Pack]: kernel((parts, { axis }: tf.PackAttrs) => stack(Object.values(parts), axis)),
  [tf.Unpack]: kernel(({ value }, { axis }: tf.UnpackAttrs) => value.unstack(axisOf(axis, value.shape))),
  [tf.GatherV2]: rawKernel(
    ({ x, indices }, { axis, batchDims }: tf.GatherV2Attrs) =>
      op(
        'GatherV2',
        [valueOf(x), valueOf(indices).cast('int64'), integers(axis)],
        [intAttribute('batch_dims', batchDims)],
      ),
    ({ x }) => x.dtype,
  ),
};

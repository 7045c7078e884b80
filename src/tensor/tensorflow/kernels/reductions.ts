import type { Kernel } from '../../engine/store.js';
import { tf } from '../../tf.js';
import { boolAttribute } from '../device.js';
import type { GpuOp } from '../gpu-ops.js';
import { integers, op, type Value } from '../value.js';
import { kernel, rawKernel, valueOf, type Kernels } from './kernel.js';

/** tfjs's `max` alone calls its axes `reductionIndices`. */
type ReductionAttrs = tf.SumAttrs & Partial<tf.MaxAttrs>;

function reduce(name: GpuOp, x: Value, { axis, reductionIndices, keepDims }: ReductionAttrs): Value {
  return x.reduce(name, tf.util.parseAxisParam(reductionIndices ?? axis, x.shape), keepDims);
}

const reduction = (name: GpuOp): Kernel => kernel(({ x }, attrs: ReductionAttrs) => reduce(name, x, attrs));
const logical = (name: GpuOp): Kernel =>
  rawKernel(({ x }, attrs: ReductionAttrs) => reduce(name, valueOf(x, 'bool'), attrs));
const position = (name: GpuOp): Kernel =>
  kernel(({ x }, { axis }: tf.ArgMaxAttrs) => op(name, [x, integers(axis)]).cast('float64'), 'int32');

export const reductionKernels: Kernels = {
  [tf.Sum]: reduction('Sum'),
  [tf.Prod]: reduction('Prod'),
  [tf.Max]: reduction('Max'),
  [tf.Min]: reduction('Min'),
  [tf.All]: logical('All'),
  [tf.Any]: logical('Any'),
  [tf.ArgMax]: position('ArgMax'),
  [tf.ArgMin]: position('ArgMin'),
  [tf.Mean]: kernel(({ x }, attrs: ReductionAttrs) => {
    const sum = reduce('Sum', x, attrs);
    return sum.div(x.size / sum.size);
  }, 'float32'),
  [tf.Softmax]: kernel(({ logits }, { dim }: tf.SoftmaxAttrs) => {
    const weights = logits.sub(logits.reduce('Max', [dim], true)).map('Exp');
    return weights.div(weights.reduce('Sum', [dim], true));
  }),
  [tf.Cumsum]: kernel(({ x }, { axis, exclusive, reverse }: tf.CumsumAttrs) =>
    op(
      'Cumsum',
      [x, integers(axis)],
      [boolAttribute('exclusive', exclusive), boolAttribute('reverse', reverse)],
    ),
  ),
  [tf.UnsortedSegmentSum]: kernel(({ x, segmentIds }, { numSegments }: tf.UnsortedSegmentSumAttrs) =>
    op('UnsortedSegmentSum', [x, segmentIds.cast('int64'), integers(numSegments)]),
  ),
};

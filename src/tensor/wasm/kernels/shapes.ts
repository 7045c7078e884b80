/** Kernels that only move values. */
import { tf, type TensorInfo } from '../../tf.js';
import { heap } from '../heap.js';
import { store } from '../store.js';
import { fill, output, perform, sizeOf, startOf, type Inputs, type Kernels } from './kernel.js';
import { copyBlock, stepsOf } from './strides.js';

const axisOf = (axis: number, shape: number[]): number => tf.util.parseAxisParam(axis, shape)[0];
const offsetOf = (indices: number[], steps: number[]): number =>
  indices.reduce((sum, index, axis) => sum + index * steps[axis], 0);

/** A new tensor whose values are those of `x` from `offset` on, by these steps. */
function gatherBlock(x: TensorInfo, shape: number[], offset: number, steps: number[]): TensorInfo {
  const out = output(shape, x.dtype);
  copyBlock(shape, startOf(x) + offset, steps, startOf(out), stepsOf(shape));
  return out;
}

function slice(x: TensorInfo, begin: number[], size: number[]): TensorInfo {
  if (tf.util.arraysEqual(size, x.shape)) return store.share(x);
  const steps = stepsOf(x.shape);
  return gatherBlock(x, size, offsetOf(begin, steps), steps);
}

function split(x: TensorInfo, sizes: number[], axis: number): TensorInfo[] {
  const begin = x.shape.map(() => 0);
  return sizes.map((size) => {
    const part = slice(x, begin, x.shape.with(axis, size));
    begin[axis] += size;
    return part;
  });
}

function concat(parts: TensorInfo[], axis: number): TensorInfo {
  const shapes = parts.map((part) => part.shape);
  tf.backend_util.assertParamsConsistent(shapes, axis);
  const out = output(tf.backend_util.computeOutShape(shapes, axis), parts[0].dtype);
  const steps = stepsOf(out.shape);
  let to = startOf(out);
  for (const part of parts) {
    copyBlock(part.shape, startOf(part), stepsOf(part.shape), to, steps);
    to += part.shape[axis] * steps[axis];
  }
  return out;
}

/** The shape with a new axis of size 1, and that axis. */
function expanded(shape: number[], given: number): [number[], number] {
  const axis = given < 0 ? given + shape.length + 1 : given;
  if (axis < 0 || axis > shape.length)
    throw new Error(`The shape [${shape}] has no place for an axis ${given}.`);
  return [shape.toSpliced(axis, 0, 1), axis];
}

export function transpose(x: TensorInfo, perm: number[]): TensorInfo {
  const steps = stepsOf(x.shape);
  return gatherBlock(
    x,
    perm.map((axis) => x.shape[axis]),
    0,
    perm.map((axis) => steps[axis]),
  );
}

function tile({ x }: Inputs, { reps }: tf.TileAttrs): TensorInfo {
  const out = output(
    x.shape.map((size, axis) => size * reps[axis]),
    x.dtype,
  );
  const own = stepsOf(x.shape);
  const shape: number[] = [];
  const steps: number[] = [];
  const addAxis = (size: number, step: number): void => {
    if (size === 1) return;
    shape.push(size);
    steps.push(step);
  };
  x.shape.forEach((size, axis) => {
    addAxis(reps[axis], 0);
    addAxis(size, own[axis]);
  });
  copyBlock(shape, startOf(x), steps, startOf(out), stepsOf(shape));
  return out;
}

function pad({ x }: Inputs, { paddings, constantValue }: tf.PadV2Attrs): TensorInfo {
  if (
    paddings.length !== x.shape.length ||
    paddings.some(([before, after]) => !(before >= 0 && after >= 0))
  ) {
    throw new Error(`In pad, give two counts that are not negative for each axis of [${x.shape}].`);
  }
  const shape = x.shape.map((size, axis) => paddings[axis][0] + size + paddings[axis][1]);
  const out = fill(output(shape, x.dtype), constantValue);
  const steps = stepsOf(shape);
  const offset = offsetOf(
    paddings.map(([before]) => before),
    steps,
  );
  copyBlock(x.shape, startOf(x), stepsOf(x.shape), startOf(out) + offset, steps);
  return out;
}

function reverse({ x }: Inputs, { dims }: tf.ReverseAttrs): TensorInfo {
  const steps = stepsOf(x.shape);
  let offset = 0;
  for (const axis of tf.util.parseAxisParam(dims, x.shape)) {
    offset += (x.shape[axis] - 1) * steps[axis];
    steps[axis] *= -1;
  }
  return gatherBlock(x, x.shape, offset, steps);
}

function gather({ x, indices }: Inputs, attrs: tf.GatherV2Attrs): TensorInfo {
  if (attrs.batchDims !== 0) throw new Error('In gather, corbo has no kernel for batchDims other than 0.');
  const axis = axisOf(attrs.axis, x.shape);
  const length = x.shape[axis];
  const count = sizeOf(indices.shape);
  const out = output(x.shape.toSpliced(axis, 1, ...indices.shape), x.dtype);
  const block = [sizeOf(x.shape.slice(0, axis)), sizeOf(x.shape.slice(axis + 1))];
  const inner = block[1];
  const [first, from, to] = [startOf(indices), startOf(x), startOf(out)];
  perform(() => {
    for (let i = 0; i < count; i++) {
      const index = heap.values[first + i];
      if (!(index >= 0 && index < length))
        throw new Error(`In gather, the index ${index} is not in [0, ${length - 1}].`);
      copyBlock(block, from + index * inner, [length * inner, 1], to + i * inner, [count * inner, 1]);
    }
  });
  return out;
}

export const shapeKernels: Kernels = {
  [tf.Identity]: ({ x }: Inputs) => store.share(x),
  [tf.Reshape]: ({ x }: Inputs, { shape }: tf.ReshapeAttrs) =>
    store.share(x, tf.util.inferFromImplicitShape(shape, sizeOf(x.shape))),
  [tf.ExpandDims]: ({ input }: Inputs, { dim }: tf.ExpandDimsAttrs) =>
    store.share(input, expanded(input.shape, dim)[0]),
  [tf.Transpose]: ({ x }: Inputs, { perm }: tf.TransposeAttrs) => {
    if (new Set(perm).size !== perm.length) throw new Error(`In transpose, [${perm}] repeats an axis.`);
    return transpose(x, perm);
  },
  [tf.Slice]: ({ x }: Inputs, attrs: tf.SliceAttrs) => {
    const [begin, size] = tf.slice_util.parseSliceParams(x, attrs.begin, attrs.size);
    if (
      !x.shape.every(
        (whole, axis) => begin[axis] >= 0 && size[axis] >= 0 && begin[axis] + size[axis] <= whole,
      )
    ) {
      throw new Error(`In slice, [${size}] from [${begin}] does not fit in [${x.shape}].`);
    }
    return slice(x, begin, size);
  },
  [tf.SplitV]: ({ x }: Inputs, attrs: tf.SplitVAttrs) => {
    const axis = axisOf(attrs.axis, x.shape);
    return split(x, tf.backend_util.prepareSplitSize(x, attrs.numOrSizeSplits, axis), axis);
  },
  [tf.Unpack]: ({ value }: Inputs, attrs: tf.UnpackAttrs) => {
    const axis = axisOf(attrs.axis, value.shape);
    const shape = value.shape.toSpliced(axis, 1);
    return split(value, Array<number>(value.shape[axis]).fill(1), axis).map((part) => ({ ...part, shape }));
  },
  [tf.Concat]: (parts: TensorInfo[], { axis }: tf.ConcatAttrs) => concat(parts, axisOf(axis, parts[0].shape)),
  [tf.Pack]: (parts: TensorInfo[], attrs: tf.PackAttrs) => {
    const [shape, axis] = expanded(parts[0].shape, attrs.axis);
    for (const part of parts) tf.util.assertShapesMatch(part.shape, parts[0].shape, 'In stack:');
    return concat(
      parts.map(({ dataId, dtype }) => ({ dataId, dtype, shape })),
      axis,
    );
  },
  [tf.Tile]: tile,
  [tf.PadV2]: pad,
  [tf.Reverse]: reverse,
  [tf.GatherV2]: gather,
};

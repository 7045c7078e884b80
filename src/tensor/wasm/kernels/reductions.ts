/** Kernels that run along an axis. Each takes its terms in order, so a row's result never depends on its batch. */
import { tf, type DataType, type TensorInfo } from '../../tf.js';
import { heap } from '../heap.js';
import { wasm } from '../module.js';
import {
  call,
  discard,
  fill,
  output,
  perform,
  sizeOf,
  startOf,
  type Inputs,
  type Kernels,
} from './kernel.js';
import { transpose } from './shapes.js';

/** Reduces `count` values that lie `step` apart. */
type Reducer = (values: Float64Array, at: number, count: number, step: number) => number;

const sum: Reducer = (values, at, count, step) => {
  let total = 0;
  for (let i = 0; i < count; i++) total += values[at + i * step];
  return total;
};

const mean: Reducer = (values, at, count, step) => sum(values, at, count, step) / count;

const product: Reducer = (values, at, count, step) => {
  let total = 1;
  for (let i = 0; i < count; i++) total *= values[at + i * step];
  return total;
};

const extreme =
  (sign: number): Reducer =>
  (values, at, count, step) => {
    let best = -Infinity;
    for (let i = 0; i < count; i++) best = Math.max(best, sign * values[at + i * step]);
    return sign * best;
  };

const placeOfExtreme =
  (sign: number): Reducer =>
  (values, at, count, step) => {
    let place = 0;
    for (let i = 0, best = -Infinity; i < count; i++) {
      if (sign * values[at + i * step] > best) [place, best] = [i, sign * values[at + i * step]];
    }
    return place;
  };

const largest = extreme(1);
const any: Reducer = (values, at, count, step) => Number(sum(values, at, count, step) > 0);

/** A shape as three axes, of which the middle one merges `first` to `last`. */
type Lines = [outer: number, count: number, inner: number];

function linesOf(shape: number[], first: number, last: number): Lines {
  let outer = 1;
  let count = 1;
  let inner = 1;
  for (let axis = 0; axis < shape.length; axis++) {
    if (axis < first) outer *= shape[axis];
    else if (axis <= last) count *= shape[axis];
    else inner *= shape[axis];
  }
  return [outer, count, inner];
}

/** Performs a visit to each line along the middle axis, with its position and its number. */
function forEachLine(
  [outer, count, inner]: Lines,
  visit: (values: Float64Array, at: number, count: number, step: number, line: number) => void,
): void {
  perform(() => {
    const { values } = heap;
    for (let i = 0; i < outer; i++) {
      for (let j = 0; j < inner; j++) visit(values, i * count * inner + j, count, inner, i * inner + j);
    }
  });
}

interface Attrs {
  axis: number | number[];
  reductionIndices?: number | number[];
  keepDims?: boolean;
}

function reduction(reducer: Reducer, dtype?: DataType): (inputs: Inputs, attrs: Attrs) => TensorInfo {
  return ({ x }, attrs) => {
    const given = tf.util.parseAxisParam(attrs.reductionIndices ?? attrs.axis, x.shape);
    const axes: number[] = [];
    const others: number[] = [];
    const shape: number[] = [];
    x.shape.forEach((size, axis) => {
      const isReduced = given.includes(axis);
      (isReduced ? axes : others).push(axis);
      if (!isReduced || attrs.keepDims) shape.push(isReduced ? 1 : size);
    });
    const out = output(shape, dtype ?? x.dtype);
    const areAdjacent = axes.length > 0 && axes[axes.length - 1] - axes[0] === axes.length - 1;
    const source = areAdjacent ? x : transpose(x, [...others, ...axes]);
    const first = areAdjacent ? axes[0] : others.length;
    const [from, to] = [startOf(source), startOf(out)];
    const lines = linesOf(source.shape, first, first + axes.length - 1);
    // Every broadcast has a sum in its gradient, so that one has a loop of its own.
    if (reducer === sum) call(wasm.sumLines, ...lines, 8 * from, 8 * to);
    else {
      forEachLine(lines, (values, at, count, step, line) => {
        values[to + line] = reducer(values, from + at, count, step);
      });
    }
    if (source !== x) discard(source);
    return out;
  };
}

function cumsum({ x }: Inputs, { axis: given, exclusive, reverse }: tf.CumsumAttrs): TensorInfo {
  const [axis] = tf.util.parseAxisParam(given, x.shape);
  const out = output(x.shape, tf.upcastType(x.dtype, 'int32'));
  const [from, to] = [startOf(x), startOf(out)];
  forEachLine(linesOf(x.shape, axis, axis), (values, start, count, step) => {
    for (let i = 0, total = 0; i < count; i++) {
      const at = start + (reverse ? count - 1 - i : i) * step;
      values[to + at] = exclusive ? total : total + values[from + at];
      total += values[from + at];
    }
  });
  return out;
}

/** tfjs allows only the last axis. */
function softmax({ logits }: Inputs, { dim }: tf.SoftmaxAttrs): TensorInfo {
  const out = output(logits.shape);
  const [from, to] = [startOf(logits), startOf(out)];
  forEachLine(linesOf(logits.shape, dim, dim), (values, start, count) => {
    const top = largest(values, from + start, count, 1);
    for (let at = start; at < start + count; at++) values[to + at] = Math.exp(values[from + at] - top);
    const total = sum(values, to + start, count, 1);
    for (let at = start; at < start + count; at++) values[to + at] /= total;
  });
  return out;
}

function segmentSum({ x, segmentIds }: Inputs, { numSegments }: tf.UnsortedSegmentSumAttrs): TensorInfo {
  tf.util.assertShapesMatch(segmentIds.shape, x.shape.slice(0, 1), 'In unsortedSegmentSum:');
  const inner = sizeOf(x.shape.slice(1));
  const out = fill(output(x.shape.with(0, numSegments), x.dtype), 0);
  const [from, ids, to] = [startOf(x), startOf(segmentIds), startOf(out)];
  perform(() => {
    const { values } = heap;
    for (let row = 0; row < x.shape[0]; row++) {
      const segment = values[ids + row];
      if (segment < 0 || segment >= numSegments) continue;
      for (let i = 0; i < inner; i++) values[to + segment * inner + i] += values[from + row * inner + i];
    }
  });
  return out;
}

export const reductionKernels: Kernels = {
  [tf.Sum]: reduction(sum),
  [tf.Mean]: reduction(mean, 'float32'),
  [tf.Prod]: reduction(product),
  [tf.Max]: reduction(largest),
  [tf.Min]: reduction(extreme(-1)),
  [tf.All]: reduction(product),
  [tf.Any]: reduction(any),
  [tf.ArgMax]: reduction(placeOfExtreme(1), 'int32'),
  [tf.ArgMin]: reduction(placeOfExtreme(-1), 'int32'),
  [tf.Cumsum]: cumsum,
  [tf.Softmax]: softmax,
  [tf.UnsortedSegmentSum]: segmentSum,
};

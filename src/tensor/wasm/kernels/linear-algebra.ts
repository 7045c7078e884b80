import { GaussianForms, GaussianFormsGrad } from '../../ops/gaussian-forms.js';
import { Cholesky, Diagonal, SolveTriangular } from '../../ops/linear-algebra.js';
import { tf, type TensorInfo } from '../../tf.js';
import { heap } from '../heap.js';
import { runRoutine, type Strided } from '../routines.js';
import { addTo } from './elementwise.js';
import {
  addressOf,
  discard,
  fill,
  output,
  perform,
  sizeOf,
  startOf,
  type Inputs,
  type Kernels,
} from './kernel.js';
import { copyBlock } from './strides.js';

/** As `BLOCK` in the kernels. */
const PRODUCT_BLOCK = 256;

/** The data of results that are symmetric by construction, which the next kernel need not transpose. */
export const symmetricResults = new WeakSet<object>();

const transposed = ([address, rowStep, columnStep]: Strided): Strided => [address, columnStep, rowStep];

function multiply(rows: number, depth: number, count: number, a: Strided, b: Strided, out: Strided): void {
  // Columns fill the lanes and are shared among threads, so a narrow product is formed as its transpose.
  if (count < 8 && rows > count) {
    return multiply(count, depth, rows, transposed(b), transposed(a), transposed(out));
  }
  const flops = 2 * rows * depth * count;
  const work = {
    count,
    flops,
    height: PRODUCT_BLOCK + Math.min(rows, PRODUCT_BLOCK),
    order: Math.min(rows, depth),
  };
  runRoutine('multiply', work, [rows, depth, a[0], a[1], a[2], b[0], b[1], b[2], out[0], out[1], out[2]]);
}

/** The place, among an operand's matrices, of the one that goes into a product's `batch`th matrix. */
function batchIndex(batch: number, batches: number[], own: number[]): number {
  let index = 0;
  for (let back = 1, step = 1; back <= own.length; step *= own[own.length - back++]) {
    const size = batches[batches.length - back];
    if (own[own.length - back] > 1) index += (batch % size) * step;
    batch = Math.floor(batch / size);
  }
  return index;
}

function matMul(a: TensorInfo, b: TensorInfo, transposeA: boolean, transposeB: boolean): TensorInfo {
  const aRank = a.shape.length;
  const bRank = b.shape.length;
  const rows = a.shape[aRank - (transposeA ? 1 : 2)];
  const depth = a.shape[aRank - (transposeA ? 2 : 1)];
  const columns = b.shape[bRank - (transposeB ? 2 : 1)];
  if (aRank < 2 || bRank < 2 || depth !== b.shape[bRank - (transposeB ? 1 : 2)]) {
    throw new Error(`In matMul, the shapes [${a.shape}] and [${b.shape}] do not fit.`);
  }
  const multiplyAt = (left: number, right: number, target: number): void =>
    multiply(
      rows,
      depth,
      columns,
      transposeA ? [left, 1, rows] : [left, depth, 1],
      transposeB ? [right, 1, depth] : [right, columns, 1],
      [target, columns, 1],
    );
  if (aRank === 2 && bRank === 2) {
    const out = output([rows, columns], a.dtype);
    multiplyAt(addressOf(a), addressOf(b), addressOf(out));
    return out;
  }
  const [aBatches, bBatches] = [a.shape.slice(0, -2), b.shape.slice(0, -2)];
  const batches = tf.backend_util.assertAndGetBroadcastShape(aBatches, bBatches);
  const out = output([...batches, rows, columns], a.dtype);
  for (let batch = 0; batch < sizeOf(batches); batch++) {
    multiplyAt(
      addressOf(a) + 8 * rows * depth * batchIndex(batch, batches, aBatches),
      addressOf(b) + 8 * depth * columns * batchIndex(batch, batches, bBatches),
      addressOf(out) + 8 * rows * columns * batch,
    );
  }
  return out;
}

function cholesky(a: TensorInfo): TensorInfo {
  const [n] = a.shape;
  const lower = output([n, n]);
  const finishedRows = fill(output([]), 0);
  const work = { count: n, flops: n ** 3 / 3, height: n, order: n };
  runRoutine('cholesky', work, [n, addressOf(a), addressOf(lower), addressOf(finishedRows)]);
  discard(finishedRows);
  // A failed pivot is NaN, and spreads to every later one.
  const last = startOf(lower) + n * n - 1;
  perform(() => {
    if (n > 0 && Number.isNaN(heap.values[last])) fill(lower, NaN);
  });
  return lower;
}

function solve(lower: TensorInfo, b: TensorInfo, transpose: boolean): TensorInfo {
  const [n, k] = b.shape;
  const out = output([n, k]);
  const work = { count: k, flops: n * n * k, height: n, order: n };
  runRoutine('solve', work, [n, k, addressOf(lower), addressOf(b), addressOf(out), Number(transpose)]);
  return out;
}

export function diagonalOf(a: TensorInfo): TensorInfo {
  const [n] = a.shape;
  const out = output([n]);
  copyBlock([n], startOf(a), [n + 1], startOf(out), [1]);
  return out;
}

function gaussianForms({ r, b }: Inputs): TensorInfo[] {
  const [n] = r.shape;
  const factor = cholesky(r);
  const solved = solve(factor, b, false);
  const logDet = output([]);
  const [from, to] = [startOf(factor), startOf(logDet)];
  perform(() => {
    const { values } = heap;
    let total = 0;
    for (let i = 0; i < n; i++) total += 2 * Math.log(values[from + i * (n + 1)]);
    values[to] = total;
  });
  return [logDet, matMul(solved, solved, true, false), factor, solved];
}

function gaussianFormsGrad({ factor, solved, dLogDet, dForms }: Inputs): TensorInfo[] {
  const [n, k] = solved.shape;
  const g = output([k, k]);
  const [given, symmetric, weightAt] = [startOf(dForms), startOf(g), startOf(dLogDet)];
  perform(() => {
    const { values } = heap;
    for (let i = 0; i < k; i++) {
      for (let j = 0; j < k; j++)
        values[symmetric + i * k + j] = (values[given + i * k + j] + values[given + j * k + i]) / 2;
    }
  });
  const a = solve(factor, solved, true);
  const dB = matMul(a, g, false, false);
  const dR = output([n, n]);
  const work = { count: n, flops: (2 * n ** 3) / 3, height: n + k, order: n };
  const [lower, left, right, out] = [factor, dB, a, dR].map(addressOf);
  perform(() => runRoutine('updatedInverse', work, [n, lower, heap.values[weightAt], k, left, right, out]));
  symmetricResults.add(dR.dataId);
  addTo(dB, dB);
  discard(g);
  discard(a);
  return [dR, dB];
}

export const linearAlgebraKernels: Kernels = {
  [tf.BatchMatMul]: ({ a, b }: Inputs, attrs: tf.BatchMatMulAttrs) =>
    matMul(a, b, attrs.transposeA, attrs.transposeB),
  [Cholesky]: ({ a }: Inputs) => cholesky(a),
  [SolveTriangular]: ({ lower, b }: Inputs, attrs: { transpose: boolean }) =>
    solve(lower, b, attrs.transpose),
  [Diagonal]: ({ a }: Inputs) => diagonalOf(a),
  [GaussianForms]: gaussianForms,
  [GaussianFormsGrad]: gaussianFormsGrad,
};

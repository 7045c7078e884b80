/** Ops for gradients. They skip the conversions and the scope of tfjs's wrappers: the backward pass is tidy already. */
import { runOp } from '../engine/dispatch.js';
import { tf, type Tensor } from '../tf.js';

export const add = (a: Tensor, b: Tensor): Tensor => runOp(tf.Add, { a, b });
export const sub = (a: Tensor, b: Tensor): Tensor => runOp(tf.Sub, { a, b });
export const mul = (a: Tensor, b: Tensor): Tensor => runOp(tf.Multiply, { a, b });
export const div = (a: Tensor, b: Tensor): Tensor => runOp(tf.RealDiv, { a, b });
export const neg = (x: Tensor): Tensor => runOp(tf.Neg, { x });
export const copy = (x: Tensor): Tensor => runOp(tf.Identity, { x });
export const transposed = (x: Tensor): Tensor => runOp(tf.Transpose, { x }, { perm: [1, 0] });

export function product(a: Tensor, b: Tensor, transposeA: boolean, transposeB: boolean): Tensor {
  return runOp(tf.BatchMatMul, { a, b }, { transposeA, transposeB });
}

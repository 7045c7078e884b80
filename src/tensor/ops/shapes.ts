import type { Tensor } from '../tf.js';

/** Kernels trust shapes, so each op checks them first. A size left undefined may be anything. */
export function checkShape(op: string, name: string, tensor: Tensor, ...sizes: (number | undefined)[]): void {
  const { shape } = tensor;
  if (shape.length === sizes.length && sizes.every((size, axis) => (size ?? shape[axis]) === shape[axis]))
    return;
  const wanted = sizes.map((size) => size ?? 'any').join(', ');
  throw new Error(`In ${op}, ${name} has the shape [${shape.join(', ')}] and must have [${wanted}].`);
}

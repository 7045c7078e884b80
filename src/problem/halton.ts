import type { Random } from '../support/random.js';
import type { Axis } from './axis.js';
import type { Point } from './types.js';

function primeAfter(number: number): number {
  for (let candidate = number + 1; ; candidate++) {
    let divisor = 2;
    while (divisor * divisor <= candidate && candidate % divisor !== 0) divisor++;
    if (divisor * divisor > candidate) return candidate;
  }
}

/** Fills `column` with the radical inverses of 0, 1, … in a base, with each digit place permuted at random. */
function fillScrambled(column: Float64Array, base: number, random: Random): void {
  column[0] = 0;
  let weight = 1;
  for (let filled = 1; filled < column.length; filled *= base) {
    weight /= base;
    const digits = random.permutation(base);
    // Downwards, so that the first block is read before it is changed.
    for (let digit = Math.min(base, Math.ceil(column.length / filled)) - 1; digit >= 0; digit--) {
      const start = digit * filled;
      const shift = digits[digit] * weight;
      const end = Math.min(filled, column.length - start);
      for (let index = 0; index < end; index++) column[start + index] = column[index] + shift;
    }
  }
  for (let index = 0; index < column.length; index++) column[index] += weight * random.uniform();
}

/** Points of a scrambled Halton sequence over the box, on the steps. They are views of one buffer. */
export function haltonPoints(axes: readonly Axis[], count: number, random: Random): Point[] {
  const dimension = axes.length;
  const all = new Float64Array(count * dimension);
  const column = new Float64Array(count);
  let base = 1;
  axes.forEach((axis, index) => {
    base = primeAfter(base);
    fillScrambled(column, base, random);
    for (let row = 0; row < count; row++) all[row * dimension + index] = axis.spread(column[row]);
  });
  const points: Point[] = [];
  const { buffer } = all;
  for (let row = 0; row < count; row++) points.push(new Float64Array(buffer, 8 * row * dimension, dimension));
  return points;
}

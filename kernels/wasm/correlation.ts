// Correlation functions on panels. `points` is a panel of d rows: one point in each lane.
import { ROW } from './panel';

/** In the order of `KERNEL_NAMES` in `src/tensor/ops/correlation.ts`. */
enum Kernel {
  Matern52,
  Matern32,
  Gaussian,
}

// V8 builds a vector literal anew at each use, which is slower than loading it.
// prettier-ignore
const CONSTANTS = memory.data<f64>([
  1, 0.5, 3, 5, 1.0 / 3,
  230, // exp(−230) is 1e-100. Beyond it the result is zero, which keeps slow subnormal numbers out of the solves.
  1.4426950408889634, // 1 / log 2
  6755399441056767, // 1.5·2⁵² + 1023: adding it leaves an integer, as a biased exponent, in the lowest bits
  0.6931471803691238, 1.9082149292705877e-10, // log 2, in two parts
  1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800,
  1.0 / 479001600, 1.0 / 6227020800,
]);
enum At {
  One,
  Half,
  Three,
  Five,
  Third,
  Cutoff,
  Log2E,
  Shifter,
  Log2High,
  Log2Low,
  Taylor3,
}

function fixed(index: i32): v128 {
  return v128.load64_splat(CONSTANTS + 8 * index);
}

function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

/** The terms of exp of degrees k and k + 1, over rᵏ. */
function pair(r: v128, k: i32): v128 {
  return mulAdd(r, fixed(At.Taylor3 + k - 2), fixed(At.Taylor3 + k - 3));
}

/** exp(−t) for 0 ≤ t ≤ cutoff, as 2ᵏ·exp(r) with |r| ≤ log(2)/2, where the series to degree 13 is exact. */
function decay(t: v128): v128 {
  const shifted = f64x2.sub(fixed(At.Shifter), f64x2.mul(t, fixed(At.Log2E)));
  const minusK = f64x2.sub(fixed(At.Shifter), shifted);
  const r = mulAdd(minusK, fixed(At.Log2Low), f64x2.sub(f64x2.mul(minusK, fixed(At.Log2High)), t));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  let sum = mulAdd(inline.always(pair(r, 12)), r2, inline.always(pair(r, 10)));
  sum = mulAdd(sum, r4, mulAdd(inline.always(pair(r, 8)), r2, inline.always(pair(r, 6))));
  sum = mulAdd(sum, r4, mulAdd(inline.always(pair(r, 4)), r2, mulAdd(r, fixed(At.Taylor3), fixed(At.Half))));
  const value = f64x2.mul(f64x2.add(mulAdd(sum, r2, r), fixed(At.One)), i64x2.shl(shifted, 52));
  return v128.andnot(value, f64x2.ge(t, fixed(At.Cutoff)));
}

/** The t of exp(−t), from a squared distance. A NaN stays one. */
function exponent(kernel: Kernel, square: v128): v128 {
  const t =
    kernel == Kernel.Gaussian
      ? f64x2.mul(square, fixed(At.Half))
      : f64x2.sqrt(f64x2.mul(square, fixed(kernel == Kernel.Matern52 ? At.Five : At.Three)));
  return f64x2.pmin(t, fixed(At.Cutoff));
}

function valueOverDecay(kernel: Kernel, t: v128): v128 {
  const one = fixed(At.One);
  if (kernel == Kernel.Matern52) return mulAdd(mulAdd(t, fixed(At.Third), one), t, one);
  return kernel == Kernel.Matern32 ? f64x2.add(t, one) : one;
}

/** The slope s is such that the gradient of k(a, b) in a is s·(b − a). */
function slopeOverDecay(kernel: Kernel, t: v128): v128 {
  if (kernel == Kernel.Matern52)
    return f64x2.mul(f64x2.add(t, fixed(At.One)), f64x2.mul(fixed(At.Five), fixed(At.Third)));
  return fixed(kernel == Kernel.Matern32 ? At.Three : At.One);
}

function exponents(kernel: Kernel, out: usize, points: usize, d: usize, runs: usize, rows: usize): void {
  const pointsEnd = points + d * ROW;
  for (const end = out + rows * ROW; out < end; out += ROW) {
    let low = f64x2.splat(0);
    let high = f64x2.splat(0);
    for (let at = points; at < pointsEnd; at += ROW, runs += 8) {
      const run = v128.load64_splat(runs);
      const lowGap = f64x2.sub(run, v128.load(at));
      const highGap = f64x2.sub(run, v128.load(at, 16));
      low = mulAdd(lowGap, lowGap, low);
      high = mulAdd(highGap, highGap, high);
    }
    v128.store(out, inline.always(exponent(kernel, low)));
    v128.store(out, inline.always(exponent(kernel, high)), 16);
  }
}

/** Fills a panel with the correlations between `rows` runs and the points. */
export function correlate(
  kernel: Kernel,
  out: usize,
  points: usize,
  d: usize,
  runs: usize,
  rows: usize,
): void {
  exponents(kernel, out, points, d, runs, rows);
  for (const end = out + rows * ROW; out < end; out += 16) {
    const t = v128.load(out);
    v128.store(out, f64x2.mul(inline.always(decay(t)), inline.always(valueOverDecay(kernel, t))));
  }
}

/** Replaces the points by the gradient in them of Σⱼ weights[j]·k(point, runⱼ). `spare` is a panel to work in. */
export function pullBack(
  kernel: Kernel,
  weights: usize,
  points: usize,
  d: usize,
  runs: usize,
  rows: usize,
  spare: usize,
): void {
  exponents(kernel, spare, points, d, runs, rows);
  const end = spare + rows * ROW;
  for (let at = spare; at < end; at += 16, weights += 16) {
    const t = v128.load(at);
    const slope = f64x2.mul(inline.always(decay(t)), inline.always(slopeOverDecay(kernel, t)));
    v128.store(at, f64x2.mul(slope, v128.load(weights)));
  }
  for (let axis: usize = 0; axis < d; axis++, points += ROW) {
    const lowPoint = v128.load(points);
    const highPoint = v128.load(points, 16);
    let low = f64x2.splat(0);
    let high = f64x2.splat(0);
    for (let at = spare, entry = runs + 8 * axis; at < end; at += ROW, entry += 8 * d) {
      const run = v128.load64_splat(entry);
      low = mulAdd(f64x2.sub(run, lowPoint), v128.load(at), low);
      high = mulAdd(f64x2.sub(run, highPoint), v128.load(at, 16), high);
    }
    v128.store(points, low);
    v128.store(points, high, 16);
  }
}

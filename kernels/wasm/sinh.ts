// sinh in SIMD. A warped output's mean takes one for each node of its quadrature, so scoring needs many.

// V8 builds a vector literal anew at each use, which is slower than loading it.
// prettier-ignore
const CONSTANTS = memory.data<f64>([
  0.5, -0.0,
  1.4426950408889634, // 1 / log 2
  6755399441056766, // 1.5·2⁵² + 1022: adding it to k leaves the biased exponent of 2ᵏ⁻¹ in the lowest bits
  0.6931471803691238, 1.9082149292705877e-10, // log 2, in two parts
  1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800,
  1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800,
]);
// prettier-ignore
enum At { Half, SignBit, InverseLog2, Shifter, Log2High, Log2Low, Series }

/** Past this 2ᵏ⁻¹ is about to overflow, though sinh is not. */
const LARGEST_ARGUMENT: f64 = 709;

function fixed(index: i32): v128 {
  return v128.load64_splat(CONSTANTS + 8 * index);
}

function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

/** Four terms of the series of (exp(r) − 1 − r) / r², from the `first`. */
function cubic(first: i32, r: v128, square: v128): v128 {
  const at = At.Series + first;
  return mulAdd(mulAdd(r, fixed(at + 3), fixed(at + 2)), square, mulAdd(r, fixed(at + 1), fixed(at)));
}

/** (exp(t) − 1) / 2, from exp(t) = 2ᵏ·exp(r) with |r| ≤ log(2)/2, where the series to degree 13 is exact. */
function halfExpm1(t: v128): v128 {
  const shifted = mulAdd(t, fixed(At.InverseLog2), fixed(At.Shifter));
  const minusK = f64x2.sub(fixed(At.Shifter), shifted);
  const r = mulAdd(minusK, fixed(At.Log2Low), mulAdd(minusK, fixed(At.Log2High), t));
  const square = f64x2.mul(r, r);
  const fourth = f64x2.mul(square, square);
  const upper = mulAdd(inline.always(cubic(8, r, square)), fourth, inline.always(cubic(4, r, square)));
  const series = mulAdd(upper, fourth, inline.always(cubic(0, r, square)));
  const power = i64x2.shl(shifted, 52);
  return mulAdd(mulAdd(series, square, r), power, f64x2.sub(power, fixed(At.Half)));
}

/** With h = (exp|x| − 1) / 2, sinh|x| = h + h / (2h + 1), in which nothing cancels. */
function sinhFrom(x: v128, h: v128): v128 {
  const size = mulAdd(f64x2.div(h, f64x2.add(h, fixed(At.Half))), fixed(At.Half), h);
  return v128.or(size, v128.and(x, fixed(At.SignBit)));
}

/** In two passes, which keeps each chain of operations short. Every tensor has room for an even count. */
export function sinh(count: usize, x: usize, out: usize): void {
  const bytes = count << 3;
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(out + at, inline.always(halfExpm1(f64x2.abs(v128.load(x + at)))));
  let largest = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const pair = v128.load(x + at);
    largest = f64x2.pmax(largest, f64x2.abs(pair));
    v128.store(out + at, inline.always(sinhFrom(pair, v128.load(out + at))));
  }
  if (max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)) <= LARGEST_ARGUMENT) return;
  for (let at: usize = 0; at < bytes; at += 8) {
    const value = load<f64>(x + at);
    if (abs(value) > LARGEST_ARGUMENT) store<f64>(out + at, Math.sinh(value));
  }
}

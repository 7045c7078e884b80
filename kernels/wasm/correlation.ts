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
  1, 0.5, 3, 5, 1.0 / 3, 1.0 / 6, 1.0 / 24, 1.0 / 120,
  230, // exp(−230) is 1e-100. Beyond it the result is zero, which keeps slow subnormal numbers out of the solves.
  64 * 1.4426950408889634, // 64 / log 2
  6755399441121216, // 1.5·2⁵² + 64·1023: adding it leaves an integer, and an exponent's bias, in the lowest bits
  0.6931471803691238 / 64, 1.9082149292705877e-10 / 64, // log(2) / 64, in two parts
]);
// prettier-ignore
enum At { One, Half, Three, Five, Third, Sixth, Over24, Over120, Cutoff, StepsPerUnit, Shifter, StepHigh, StepLow }

/** 2^(j/64) */
// prettier-ignore
const POWERS = memory.data<f64>([
  1.0, 1.0108892860517005, 1.0218971486541166, 1.0330248790212284, 1.0442737824274138,
  1.0556451783605572, 1.0671404006768237, 1.0787607977571199, 1.0905077326652577, 1.102382583307841,
  1.1143867425958924, 1.1265216186082418, 1.1387886347566916, 1.1511892299529827, 1.1637248587775775,
  1.1763969916502812, 1.189207115002721, 1.202156731452703, 1.215247359980469, 1.22848053610687,
  1.241857812073484, 1.255380757024691, 1.2690509571917332, 1.2828700160787783, 1.2968395546510096,
  1.3109612115247644, 1.3252366431597413, 1.339667524053303, 1.3542555469368927, 1.3690024229745905,
  1.383909881963832, 1.3989796725383112, 1.4142135623730951, 1.42961333839197, 1.4451808069770467,
  1.460917794180647, 1.4768261459394993, 1.4929077282912648, 1.5091644275934228, 1.5255981507445384,
  1.5422108254079407, 1.559004400237837, 1.5759808451078865, 1.593142151342267, 1.6104903319492543,
  1.6280274218573478, 1.645755478153965, 1.6636765803267364, 1.681792830507429, 1.7001063537185235,
  1.718619298122478, 1.7373338352737062, 1.7562521603732995, 1.7753764925265212, 1.7947090750031072,
  1.8142521755003989, 1.8340080864093424, 1.8539791250833855, 1.8741676341103, 1.8945759815869656,
  1.9152065613971474, 1.9360617934922943, 1.9571441241754002, 1.978456026387951,
]);

function fixed(index: i32): v128 {
  return v128.load64_splat(CONSTANTS + 8 * index);
}

function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

/** exp(−t) for 0 ≤ t ≤ cutoff, as 2^(k/64)·exp(r) with |r| ≤ log(2)/128, where the series to degree 5 is exact. */
function decay(t: v128): v128 {
  const shifted = f64x2.sub(fixed(At.Shifter), f64x2.mul(t, fixed(At.StepsPerUnit)));
  const minusK = f64x2.sub(fixed(At.Shifter), shifted);
  const r = mulAdd(minusK, fixed(At.StepLow), f64x2.sub(f64x2.mul(minusK, fixed(At.StepHigh)), t));
  const first = v128.load64_zero(POWERS + ((i32x4.extract_lane(shifted, 0) & 63) << 3));
  const fraction = v128.load64_lane(POWERS + ((i32x4.extract_lane(shifted, 2) & 63) << 3), first, 1);
  const whole = v128.andnot(i64x2.shl(i64x2.shr_u(shifted, 6), 52), f64x2.ge(t, fixed(At.Cutoff)));
  const power = f64x2.mul(fraction, whole);
  const r2 = f64x2.mul(r, r);
  const tail = mulAdd(
    mulAdd(r, fixed(At.Over120), fixed(At.Over24)),
    r2,
    mulAdd(r, fixed(At.Sixth), fixed(At.Half)),
  );
  return mulAdd(mulAdd(tail, r2, r), power, power);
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

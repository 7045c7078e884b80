// The normal distribution's tails, through the moments Mₖ(c) = ∫₀^∞ tᵏ exp(−ct − t²/2) dt.
//
//   Φ(−c) = φ(c)·M₀(c)       h(−c) = φ(c)·M₁(c), where h(a) = aΦ(a) + φ(a)
//
// The recurrence k·Mₖ₋₁ = c·Mₖ + Mₖ₊₁ only adds when it runs downwards. So one rational
// approximation of M₃/M₂, for c ≥ −0.75, gives M₂, M₁ and M₀ to 1e-15 with no cancellation.
import { DENOMINATOR, NUMERATOR } from './normal-tables';

export const DENSITY_AT_ZERO: f64 = 0.3989422804014327;
export const LOG_DENSITY_AT_ZERO: f64 = -0.9189385332046728;
/** Past this the rational function would overflow, and M₃/M₂ is nothing beside c. */
export const LARGEST_ARGUMENT: f64 = 1e18;

/** The address of slopes that are not wanted. No tensor starts at 0, where the module's own data lie. */
export const NOWHERE: usize = 0;

/** What {@link moments} found, for two arguments at once. */
export let moment0: v128 = f64x2.splat(0);
export let moment1: v128 = f64x2.splat(0);
export let moment2: v128 = f64x2.splat(0);

export function pair(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

/** Coefficients `first` to `first + 4` of a polynomial. */
function quartic(coefficients: usize, first: usize, c: v128, square: v128): v128 {
  const at = coefficients + 8 * first;
  const low = f64x2.add(v128.load64_splat(at), f64x2.mul(c, v128.load64_splat(at, 8)));
  const high = f64x2.add(v128.load64_splat(at, 16), f64x2.mul(c, v128.load64_splat(at, 24)));
  return f64x2.add(low, f64x2.mul(square, f64x2.add(high, f64x2.mul(square, v128.load64_splat(at, 32)))));
}

/** Sets `moment0`, `moment1` and `moment2`, for −0.75 ≤ c ≤ 1e40. */
export function moments(c: v128): void {
  const x = f64x2.pmin(c, f64x2.splat(LARGEST_ARGUMENT));
  const square = f64x2.mul(x, x);
  const fifth = f64x2.mul(f64x2.mul(square, square), x);
  const upperNumerator = inline.always(quartic(NUMERATOR, 5, x, square));
  const upperDenominator = f64x2.add(inline.always(quartic(DENOMINATOR, 5, x, square)), fifth);
  const numerator = f64x2.add(
    inline.always(quartic(NUMERATOR, 0, x, square)),
    f64x2.mul(fifth, upperNumerator),
  );
  const denominator = f64x2.add(
    inline.always(quartic(DENOMINATOR, 0, x, square)),
    f64x2.mul(fifth, upperDenominator),
  );
  // These share an unknown factor, which c·M₀ + M₁ = 1 settles.
  const m2 = f64x2.add(denominator, denominator);
  const m1 = f64x2.add(f64x2.mul(c, denominator), numerator);
  const m0 = f64x2.add(f64x2.mul(c, m1), m2);
  const factor = f64x2.div(f64x2.splat(1), f64x2.add(f64x2.mul(c, m0), m1));
  moment0 = f64x2.mul(m0, factor);
  moment1 = f64x2.mul(m1, factor);
  moment2 = f64x2.mul(m2, factor);
}

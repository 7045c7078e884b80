// log Φ, the hazard and log h, with their slopes. normal-moments.ts defines Mₖ and h.
import {
  DENSITY_AT_ZERO,
  LARGEST_ARGUMENT,
  LOG_DENSITY_AT_ZERO,
  moment0,
  moment1,
  moments,
  NOWHERE,
} from './normal-moments';

/**
 * Writes the excess M₁(c) / M₀(c) of each c = |x|. Then M₀ = 1 / (c + excess), and Φ(−c) = φ(c)·M₀.
 * As a pass of its own it has no branch, and goes in pairs: every tensor has room for an even count.
 */
function writeExcesses(count: i32, x: usize, out: usize): void {
  for (let i: usize = 0; i < 8 * usize(count); i += 16) {
    const c = f64x2.abs(v128.load(x + i));
    inline.always(moments(c));
    const isFar = f64x2.gt(c, f64x2.splat(LARGEST_ARGUMENT));
    const above = v128.bitselect(f64x2.splat(1), moment1, isFar);
    v128.store(out + i, f64x2.div(above, v128.bitselect(c, moment0, isFar)));
  }
}

function density(x: f64): f64 {
  return DENSITY_AT_ZERO * Math.exp(-0.5 * x * x);
}

export function logNormalCdf(count: i32, x: usize, out: usize): void {
  logNormalCdfWithSlope(count, x, out, NOWHERE);
}

export function logNormalCdfWithSlope(count: i32, xs: usize, out: usize, slope: usize): void {
  writeExcesses(count, xs, out);
  for (let i: usize = 0; i < 8 * usize(count); i += 8) {
    const x = load<f64>(xs + i);
    const excess = load<f64>(out + i);
    if (x > 0) {
      const height = density(x);
      const tail = height / (x + excess);
      store<f64>(out + i, Math.log1p(-tail));
      if (slope != NOWHERE) store<f64>(slope + i, height / (1 - tail));
    } else {
      store<f64>(out + i, LOG_DENSITY_AT_ZERO - 0.5 * x * x - Math.log(excess - x));
      if (slope != NOWHERE) store<f64>(slope + i, excess - x);
    }
  }
}

export function normalHazard(count: i32, x: usize, out: usize): void {
  normalHazardWithSlope(count, x, out, NOWHERE);
}

export function normalHazardWithSlope(count: i32, xs: usize, out: usize, slope: usize): void {
  writeExcesses(count, xs, out);
  for (let i: usize = 0; i < 8 * usize(count); i += 8) {
    const x = load<f64>(xs + i);
    const excess = load<f64>(out + i);
    let hazard = x + excess;
    if (x < 0) {
      const height = density(x);
      hazard = height / (1 - height / (excess - x));
    }
    store<f64>(out + i, hazard);
    if (slope == NOWHERE) continue;
    store<f64>(slope + i, abs(x) > LARGEST_ARGUMENT ? f64(x > 0) : hazard * (x >= 0 ? excess : hazard - x));
  }
}

export function logExpectedImprovement(count: i32, x: usize, out: usize): void {
  logExpectedImprovementWithSlope(count, x, out, NOWHERE);
}

/** The slope is Φ(a) / h(a). */
export function logExpectedImprovementWithSlope(count: i32, xs: usize, out: usize, slope: usize): void {
  writeExcesses(count, xs, out);
  for (let i: usize = 0; i < 8 * usize(count); i += 8) {
    const a = load<f64>(xs + i);
    const excess = load<f64>(out + i);
    if (a > 0) {
      const tail = density(a) / (a + excess);
      const improvement = a + tail * excess;
      store<f64>(out + i, Math.log(improvement));
      if (slope != NOWHERE) store<f64>(slope + i, (1 - tail) / improvement);
    } else {
      store<f64>(out + i, LOG_DENSITY_AT_ZERO - 0.5 * a * a + Math.log(excess / (excess - a)));
      if (slope != NOWHERE) store<f64>(slope + i, 1 / excess);
    }
  }
}

export function chainSlope(count: i32, dy: usize, slope: usize, out: usize): void {
  for (let i: usize = 0; i < 8 * usize(count); i += 8)
    store<f64>(out + i, load<f64>(dy + i) * load<f64>(slope + i));
}

// log Φ, the hazard and log h, with their slopes. normal-moments.ts defines Mₖ and h.
import {
  DENSITY_AT_ZERO,
  LARGEST_ARGUMENT,
  LOG_DENSITY_AT_ZERO,
  moment0,
  moment1,
  moments,
} from './normal-moments';

/** M₁(c) / M₀(c), for any c ≥ 0. Then M₀ = 1 / (c + excess). */
function excess(c: f64): f64 {
  if (c > LARGEST_ARGUMENT) return 1 / c;
  moments(f64x2.splat(c));
  return f64x2.extract_lane(moment1, 0) / f64x2.extract_lane(moment0, 0);
}

function density(x: f64): f64 {
  return DENSITY_AT_ZERO * Math.exp(-0.5 * x * x);
}

/** Φ(−c), for c ≥ 0. */
function tail(c: f64): f64 {
  return density(c) / (c + excess(c));
}

function logCdf(x: f64): f64 {
  if (x > 0) return Math.log1p(-tail(x));
  return LOG_DENSITY_AT_ZERO - 0.5 * x * x - Math.log(excess(-x) - x);
}

function hazard(x: f64): f64 {
  return x >= 0 ? x + excess(x) : density(x) / (1 - tail(-x));
}

function hazardSlope(x: f64): f64 {
  if (x > LARGEST_ARGUMENT) return 1;
  if (x < -LARGEST_ARGUMENT) return 0;
  const value = hazard(x);
  return value * (x >= 0 ? excess(x) : value - x);
}

function logImprovement(a: f64): f64 {
  const ratio = excess(abs(a));
  if (a > 0) return Math.log(a + (density(a) * ratio) / (a + ratio));
  return LOG_DENSITY_AT_ZERO - 0.5 * a * a + Math.log(ratio / (ratio - a));
}

/** Φ(a) / h(a). */
function logImprovementSlope(a: f64): f64 {
  const ratio = excess(abs(a));
  if (a <= 0) return 1 / ratio;
  const beyond = density(a) / (a + ratio);
  return (1 - beyond) / (a + beyond * ratio);
}

export function logNormalCdf(count: i32, x: usize, out: usize): void {
  for (let i: usize = 0; i < 8 * usize(count); i += 8) store<f64>(out + i, logCdf(load<f64>(x + i)));
}

export function logNormalCdfWithSlope(count: i32, x: usize, out: usize, slope: usize): void {
  logNormalCdf(count, x, out);
  for (let i: usize = 0; i < 8 * usize(count); i += 8) store<f64>(slope + i, hazard(-load<f64>(x + i)));
}

export function normalHazard(count: i32, x: usize, out: usize): void {
  for (let i: usize = 0; i < 8 * usize(count); i += 8) store<f64>(out + i, hazard(load<f64>(x + i)));
}

export function normalHazardWithSlope(count: i32, x: usize, out: usize, slope: usize): void {
  normalHazard(count, x, out);
  for (let i: usize = 0; i < 8 * usize(count); i += 8) store<f64>(slope + i, hazardSlope(load<f64>(x + i)));
}

export function logExpectedImprovement(count: i32, x: usize, out: usize): void {
  for (let i: usize = 0; i < 8 * usize(count); i += 8) store<f64>(out + i, logImprovement(load<f64>(x + i)));
}

export function logExpectedImprovementWithSlope(count: i32, x: usize, out: usize, slope: usize): void {
  logExpectedImprovement(count, x, out);
  for (let i: usize = 0; i < 8 * usize(count); i += 8)
    store<f64>(slope + i, logImprovementSlope(load<f64>(x + i)));
}

export function chainSlope(count: i32, dy: usize, slope: usize, out: usize): void {
  for (let i: usize = 0; i < 8 * usize(count); i += 8)
    store<f64>(out + i, load<f64>(dy + i) * load<f64>(slope + i));
}

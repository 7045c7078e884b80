// P = Pr(Y < a, Z > b) and g = E[(a − Y)⁺ · 1(Z > b)], for standard normals with correlation ρ.
//
//   s = √(1 − ρ²)      u = (a − ρb)/s      v = (ρa − b)/s      Mₖ: see normal-moments.ts
//
// In whitened coordinates the event is a wedge. From its corner, the log density starts to rise
// at the rate v along the edge Y = a, and at the rate u along the edge Z = b.
//
// 1. A rising edge is reversed. That splits off a half-plane, which has a closed form, and leaves
//    a wedge over which the density only falls.
// 2. An obtuse wedge is a right angle, which has a closed form, plus an acute wedge.
// 3. Over an acute wedge each ray integrates to M₁, or to M₂ for g. What is left is a smooth,
//    positive integral across the rays, for a fixed Gauss–Legendre rule.
//
// Every term is kept relative to the highest density in the wedge, so nothing underflows, and the
// gradients are ratios of numbers of ordinary size however deep the tail.
import { DENSITY_AT_ZERO, moment0, moment1, moment2, moments, NOWHERE, pair } from './normal-moments';
import { NODES, TAIL_NODES, TAIL_WEIGHTS, WEIGHTS } from './normal-tables';

const NODE_COUNT: usize = 18;
const TAIL_NODE_COUNT: usize = 8;
/** Where the density falls this fast along both edges, the short rule is as good as the long one. */
const TAIL_RATE: f64 = 6;
/** Keeps 1 − ρ² at 1e-12 or more. */
const LARGEST_RHO: f64 = 1 - 5e-13;
const LARGEST_LIMIT: f64 = 1e30;
/** An acute wedge that rises more slowly is left as it is: reversing a sliver's edge would cancel. */
const GENTLE_RISE: f64 = 0.5;
/** A ray falls as if its rate were greater by about this, because of its t²/2. */
const RATE_OFFSET: f64 = 3;
/** The closed form over b < Y < a cancels when the log density changes by less than this across it. */
const NARROW_STRIP: f64 = 0.25;
const NEGLIGIBLE: f64 = 1e-17;

// The results of `integrate`. All but the first three are in units of exp(logUnit).
let logUnit: f64 = 0;
let spread: f64 = 0; // s
let rhoIsFree = true;
let mass: f64 = 0; // P
let improvement: f64 = 0; // g
let corner: f64 = 0; // φ(b)φ(u)
let alongA: f64 = 0; // φ(a)Φ(v)
let alongB: f64 = 0; // φ(b)Φ(u)
let improvementAlongB: f64 = 0; // φ(b)h(u)

function first(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0);
}

function second(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 1);
}

/**
 * Adds an acute wedge whose corner has the given density. Along edge i the log density falls at
 * `rate`, and the improvement grows at `gain`. The rays are spaced so that each holds a like mass.
 */
function addAcuteWedge(density: f64, rate1: f64, rate2: f64, gain1: f64, gain2: f64, cosine: f64): void {
  const inTail = rate1 >= TAIL_RATE && rate2 >= TAIL_RATE;
  const nodes = inTail ? TAIL_NODES : NODES;
  const weights = inTail ? TAIL_WEIGHTS : WEIGHTS;
  const bytes: usize = 8 * (inTail ? TAIL_NODE_COUNT : NODE_COUNT);
  const reach1 = 1 / (rate1 + RATE_OFFSET);
  const reach2 = 1 / (rate2 + RATE_OFFSET);
  const one = f64x2.splat(1);
  let masses = f64x2.splat(0);
  let gains = f64x2.splat(0);
  for (let i: usize = 0; i < bytes; i += 16) {
    const node = v128.load(nodes + i);
    const p = f64x2.mul(f64x2.sub(one, node), f64x2.splat(reach1));
    const q = f64x2.mul(node, f64x2.splat(reach2));
    const cross = f64x2.add(p, f64x2.mul(q, f64x2.splat(2 * cosine)));
    const inverseLength = f64x2.div(one, f64x2.sqrt(f64x2.add(f64x2.mul(p, cross), f64x2.mul(q, q))));
    const rate = f64x2.add(f64x2.mul(p, f64x2.splat(rate1)), f64x2.mul(q, f64x2.splat(rate2)));
    const gain = f64x2.add(f64x2.mul(p, f64x2.splat(gain1)), f64x2.mul(q, f64x2.splat(gain2)));
    inline.always(moments(f64x2.mul(rate, inverseLength)));
    const weight = f64x2.mul(v128.load(weights + i), f64x2.mul(inverseLength, inverseLength));
    masses = f64x2.add(masses, f64x2.mul(weight, moment1));
    gains = f64x2.add(gains, f64x2.mul(f64x2.mul(weight, moment2), f64x2.mul(gain, inverseLength)));
  }
  const factor = density * reach1 * reach2;
  mass += factor * (first(masses) + second(masses));
  improvement += factor * (first(gains) + second(gains));
}

/** Adds the strip b < Y < a, given the density at Y = a. */
function addNarrowStrip(density: f64, a: f64, width: f64): void {
  for (let i: usize = 0; i < 8 * TAIL_NODE_COUNT; i += 8) {
    const t = width * load<f64>(TAIL_NODES + i);
    const term = density * width * load<f64>(TAIL_WEIGHTS + i) * Math.exp(t * (a - 0.5 * t));
    mass += term;
    improvement += t * term;
  }
}

function integrate(givenA: f64, givenB: f64, givenRho: f64): void {
  const a = max(min(givenA, LARGEST_LIMIT), -LARGEST_LIMIT);
  const b = max(min(givenB, LARGEST_LIMIT), -LARGEST_LIMIT);
  const rho = max(min(givenRho, LARGEST_RHO), -LARGEST_RHO);
  const s = sqrt((1 - rho) * (1 + rho));
  // Near |ρ| = 1, ρb would round away the digits that a − ρb needs.
  const whole = nearest(rho);
  const u = (a - whole * b + (whole - rho) * b) / s;
  const v = (whole * a - b - (whole - rho) * a) / s;
  const keepsEdges = rho > 0 && u < GENTLE_RISE && v < GENTLE_RISE;
  const reversesA = v > 0 && !keepsEdges;
  const reversesB = u > 0 && !keepsEdges;
  const rateA = reversesA ? v : -v;
  const rateB = reversesB ? u : -u;
  rhoIsFree = rho == givenRho;
  spread = s;

  // The densities φ(a) and φ(b) of the reversed edges, and the corner's, over the highest of all.
  const peaksOnA = reversesA && a < 0;
  const peaksOnB = reversesB && b >= 0;
  const holdsOrigin = (reversesA || reversesB) && !peaksOnA && !peaksOnB;
  let densityA: f64 = 0;
  let densityB: f64 = 0;
  if (peaksOnA) {
    logUnit = -0.5 * a * a;
    densityA = DENSITY_AT_ZERO;
    if (reversesB) densityB = DENSITY_AT_ZERO * Math.exp(0.5 * (a - b) * (a + b));
    corner = Math.exp(-0.5 * v * v);
  } else if (peaksOnB) {
    logUnit = -0.5 * b * b;
    densityB = DENSITY_AT_ZERO;
    if (reversesA) densityA = DENSITY_AT_ZERO * Math.exp(0.5 * (b - a) * (a + b));
    corner = Math.exp(-0.5 * u * u);
  } else if (holdsOrigin) {
    logUnit = 0;
    if (reversesA) densityA = DENSITY_AT_ZERO * Math.exp(-0.5 * a * a);
    if (reversesB) densityB = DENSITY_AT_ZERO * Math.exp(-0.5 * b * b);
    corner = Math.exp(-0.5 * (a * a + v * v));
  } else {
    logUnit = -0.5 * (a * a + v * v);
    corner = 1;
  }
  corner *= DENSITY_AT_ZERO * DENSITY_AT_ZERO;

  moments(pair(rateA, rateB));
  const edgeA = corner * first(moment0);
  const edgeB = corner * second(moment0);
  alongA = reversesA ? densityA - edgeA : edgeA;
  alongB = reversesB ? densityB - edgeB : edgeB;
  improvementAlongB = corner * second(moment1) + densityB * u;

  moments(pair(abs(a), abs(b)));
  const tails = moment0;
  const tailImprovements = moment1;

  mass = 0;
  improvement = 0;
  if (!(corner < NEGLIGIBLE)) {
    const cosine = reversesA == reversesB ? rho : -rho;
    if (cosine > 0) {
      addAcuteWedge(corner * s, rateA, rateB, 0, s, cosine);
    } else {
      mass = edgeA * first(tails);
      improvement = edgeA * first(tailImprovements);
      if (cosine != 0) addAcuteWedge(corner * -cosine, abs(a), rateB, 1, s, s);
    }
    if (reversesA != reversesB) mass = -mass;
    if (reversesA) improvement = -improvement;
  }

  if (reversesA && reversesB && (a - b) * (1 + abs(a) + abs(b)) < NARROW_STRIP) {
    addNarrowStrip(densityA, a, a - b);
    improvement += (1 - rho) * densityB;
    return;
  }
  const tailA = densityA * (a < 0 ? first(tails) : -first(tails));
  const tailB = densityB * (b >= 0 ? second(tails) : -second(tails));
  mass += tailA + tailB;
  improvement +=
    densityA * first(tailImprovements) + s * u * tailB - rho * densityB * second(tailImprovements);
  if (holdsOrigin) {
    mass += 1;
    improvement += a;
  }
}

export function logConstrainedImprovement(count: i32, a: usize, b: usize, rho: usize, out: usize): void {
  logConstrainedImprovementWithSlopes(count, a, b, rho, out, NOWHERE, NOWHERE, NOWHERE);
}

export function logConstrainedImprovementWithSlopes(
  count: i32,
  a: usize,
  b: usize,
  rho: usize,
  out: usize,
  dA: usize,
  dB: usize,
  dRho: usize,
): void {
  for (let i: usize = 0; i < 8 * usize(count); i += 8) {
    integrate(load<f64>(a + i), load<f64>(b + i), load<f64>(rho + i));
    store<f64>(out + i, logUnit + Math.log(improvement));
    if (dA == NOWHERE) continue;
    store<f64>(dA + i, mass / improvement);
    store<f64>(dB + i, (-spread * improvementAlongB) / improvement);
    store<f64>(dRho + i, rhoIsFree ? -alongB / improvement : 0);
  }
}

export function logOrthant(count: i32, a: usize, b: usize, rho: usize, out: usize): void {
  logOrthantWithSlopes(count, a, b, rho, out, NOWHERE, NOWHERE, NOWHERE);
}

export function logOrthantWithSlopes(
  count: i32,
  a: usize,
  b: usize,
  rho: usize,
  out: usize,
  dA: usize,
  dB: usize,
  dRho: usize,
): void {
  for (let i: usize = 0; i < 8 * usize(count); i += 8) {
    integrate(load<f64>(a + i), load<f64>(b + i), load<f64>(rho + i));
    store<f64>(out + i, logUnit + Math.log(mass));
    if (dA == NOWHERE) continue;
    store<f64>(dA + i, alongA / mass);
    store<f64>(dB + i, -alongB / mass);
    store<f64>(dRho + i, rhoIsFree ? -corner / (spread * mass) : 0);
  }
}

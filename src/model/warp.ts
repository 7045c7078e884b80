/**
 * A response is modelled on a latent scale: latent = (warp(value) − shift) / spread, where
 * warp(value) = asinh((value − centre) / scale), or the value itself.
 *
 * That one family is linear near its centre and logarithmic far from it. Centred at one end of the data
 * it is a logarithm, centred at a limit it magnifies the edge, and centred at the median it tames both tails.
 */
import { average, clamp, deviation, quantile } from '../support/vectors.js';
import { constant, tf, type Tensor } from '../tensor/index.js';
import type { Response } from './responses.js';

export interface Warp {
  readonly centre: number;
  readonly scale: number;
}

export interface Scaling {
  readonly warp: Warp | null;
  readonly shift: number;
  readonly spread: number;
}

/** A bound on values and variances on the warped scale, so that they stay finite in the user's units. */
const LARGEST_WARPED = 100;

function warped(value: number, warp: Warp | null): number {
  return warp ? Math.asinh((value - warp.centre) / warp.scale) : value;
}

/** The scaling that gives a response a mean of 0 and a standard deviation of 1. */
export function standardise({ values, rows, varies }: Response, warp: Warp | null): Scaling {
  if (!varies) return { warp: null, shift: values[rows[0]] ?? NaN, spread: Math.abs(values[rows[0]]) || 1 };
  const all = rows.map((row) => warped(values[row], warp));
  return { warp, shift: average(all), spread: deviation(all) };
}

export function toLatent(value: number, { warp, shift, spread }: Scaling): number {
  return (warped(value, warp) - shift) / spread;
}

export function latentLimits({ lower, upper }: Response, scaling: Scaling): [number, number] {
  return [toLatent(lower, scaling), toLatent(upper, scaling)];
}

export function fromLatent(latent: number, { warp, shift, spread }: Scaling): number {
  const value = shift + spread * latent;
  return warp ? warp.centre + warp.scale * Math.sinh(clamp(value, -LARGEST_WARPED, LARGEST_WARPED)) : value;
}

/** log(d latent / d value). Summed over runs, it makes likelihoods under different warps comparable. */
export function logSlope(value: number, { warp, spread }: Scaling): number {
  return -Math.log(warp ? spread * Math.hypot(warp.scale, value - warp.centre) : spread);
}

/** The warps worth trying on a response, placed and sized by its own values and limits. */
export function candidateWarps({ values, rows, lower, upper }: Response): Warp[] {
  // Each value counts once: a warp centred on a pile of equal values could gain without bound.
  const sorted = Float64Array.from(new Set(rows.map((row) => values[row]))).sort();
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  const centres = new Set([least, quantile(sorted, 0.5), most, lower, upper]);
  if (least > 0 || most < 0) centres.add(0);
  return [...centres].filter(Number.isFinite).flatMap((centre) => {
    const offsets = sorted.map((value) => Math.abs(value - centre)).sort();
    const [typical, widest] = [quantile(offsets, 0.5), offsets[offsets.length - 1]];
    const scales: number[] = [];
    for (let scale = widest / 2; scale > typical / 30 && scales.length < 8; scale /= 4) scales.push(scale);
    if (typical > 0 && typical < widest / 4 ** 8) scales.push(typical);
    return scales.map((scale) => ({ centre, scale }));
  });
}

/**
 * A graph for the mean and standard deviation of a value whose latent is normal. For w ~ N(μ, σ²),
 * E sinh w = e^{σ²/2} sinh μ, and Var sinh w = (e^{σ²} − 1)(e^{σ²} cosh 2μ + 1) / 2.
 */
export function momentsGraph(scaling: Scaling, sign: number): (mean: Tensor, sd: Tensor) => [Tensor, Tensor] {
  const { warp } = scaling;
  const [shift, spread] = [constant(sign * scaling.shift), constant(scaling.spread)];
  const signedSpread = constant(sign * scaling.spread);
  const unscaled = (mean: Tensor, sd: Tensor): [Tensor, Tensor] => [
    tf.add(tf.mul(mean, signedSpread), shift),
    tf.mul(sd, spread),
  ];
  if (!warp) return unscaled;
  const [centre, scale] = [constant(sign * warp.centre), constant(warp.scale)];
  const [one, half, largest] = [constant(1), constant(0.5), constant(LARGEST_WARPED)];
  return (latentMean, latentSd) => {
    const [mu, sigma] = unscaled(latentMean, latentSd);
    const excess = tf.expm1(tf.minimum(tf.square(sigma), largest));
    const growth = tf.add(excess, one);
    const sinh = tf.sinh(tf.clipByValue(mu, -LARGEST_WARPED, LARGEST_WARPED));
    // cosh 2μ = 1 + 2 sinh²μ.
    const variance = tf.mul(excess, tf.add(tf.mul(growth, tf.add(tf.square(sinh), half)), half));
    return [tf.add(tf.mul(tf.mul(sinh, tf.sqrt(growth)), scale), centre), tf.mul(tf.sqrt(variance), scale)];
  };
}

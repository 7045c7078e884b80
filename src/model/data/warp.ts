/**
 * A measured output is modelled as latent = (warp(sign × value) − shift) / spread, where
 * warp(v) = asinh((v − centre) / scale), or v itself.
 *
 * That one family is linear near its centre and logarithmic far from it. Centred at one end of the data
 * it is a logarithm, centred at a limit it magnifies the edge, and centred at the median it tames both tails.
 */
import { average, clamp, deviation, nearestRankQuantile } from '../../support/vectors.js';
import { constant, tf } from '../../tensor/index.js';
import { oriented, type Measurements, type Output } from './output.js';
import type { Marginal, Transform } from './transform.js';

export interface Warp {
  readonly centre: number;
  readonly scale: number;
}

export interface Scaling {
  readonly sign: 1 | -1;
  readonly warp: Warp | null;
  readonly shift: number;
  readonly spread: number;
}

/** The half-width of a 95% interval, in standard deviations. */
const NORMAL_975 = 1.959963984540054;
/** A bound on values and variances on the warped scale, so that they stay finite in the user's units. */
const LARGEST_WARPED = 100;

function warped(value: number, warp: Warp | null): number {
  return warp ? Math.asinh((value - warp.centre) / warp.scale) : value;
}

/** For w ~ N(μ, σ²), E sinh w = e^{σ²/2} sinh μ, and Var sinh w = (e^{σ²} − 1)(e^{σ²} cosh 2μ + 1) / 2. */
function momentsGraph({ sign, warp, ...scaling }: Scaling): (latent: Marginal) => Marginal {
  const [shift, spread] = [constant(sign * scaling.shift), constant(scaling.spread)];
  const signedSpread = constant(sign * scaling.spread);
  const unscaled = ({ mean, sd }: Marginal): Marginal => ({
    mean: tf.add(tf.mul(mean, signedSpread), shift),
    sd: tf.mul(sd, spread),
  });
  if (!warp) return unscaled;
  const [centre, scale] = [constant(sign * warp.centre), constant(warp.scale)];
  const [one, half, largest] = [constant(1), constant(0.5), constant(LARGEST_WARPED)];
  return (latent) => {
    const { mean: mu, sd: sigma } = unscaled(latent);
    const excess = tf.expm1(tf.minimum(tf.square(sigma), largest));
    const growth = tf.add(excess, one);
    const sinh = tf.sinh(tf.clipByValue(mu, -LARGEST_WARPED, LARGEST_WARPED));
    // cosh 2μ = 1 + 2 sinh²μ.
    const variance = tf.mul(excess, tf.add(tf.mul(growth, tf.add(tf.square(sinh), half)), half));
    const mean = tf.add(tf.mul(tf.mul(sinh, tf.sqrt(growth)), scale), centre);
    return { mean, sd: tf.mul(tf.sqrt(variance), scale) };
  };
}

export function warpTransform(scaling: Scaling): Transform {
  const { sign, warp, shift, spread } = scaling;
  const forward = (value: number): number => (warped(sign * value, warp) - shift) / spread;
  const inverse = (latent: number): number => {
    const value = shift + spread * latent;
    if (!warp) return sign * value;
    return sign * (warp.centre + warp.scale * Math.sinh(clamp(value, -LARGEST_WARPED, LARGEST_WARPED)));
  };
  return {
    forward,
    inverse,
    spread,
    warp: warp ? { centre: sign * warp.centre, scale: warp.scale } : undefined,
    logSlope: (value) =>
      -Math.log(warp ? spread * Math.hypot(warp.scale, sign * value - warp.centre) : spread),
    limits: ({ min, max }) => (sign > 0 ? [forward(min), forward(max)] : [forward(max), forward(min)]),
    momentsGraph: () => momentsGraph(scaling),
    intervals({ mean, sd }) {
      const at = (deviations: number): number[] =>
        Array.from(mean, (centre, row) => inverse(centre + sign * deviations * sd[row]));
      return { predicted: at(0), lower: at(-NORMAL_975), upper: at(NORMAL_975) };
    },
  };
}

/** The output under a warp, with a latent mean of 0 and a standard deviation of 1 over some runs. */
export function standardised(output: Measurements, warp: Warp | null, rows = output.rows): Output {
  const { sign, values, varies } = output;
  const all = rows.map((row) => warped(sign * values[row], warp));
  const [shift, spread] = varies ? [average(all), deviation(all)] : [all[0] ?? NaN, Math.abs(all[0]) || 1];
  return { ...output, transform: warpTransform({ sign, warp, shift, spread }) };
}

/** The warps worth trying on an output, placed and sized by its own values and limits. */
export function candidateWarps(output: Measurements): Warp[] {
  const { values, min, max } = oriented(output);
  // Each value counts once: a warp centred on a pile of equal values could gain without bound.
  const sorted = Float64Array.from(new Set(output.rows.map((row) => values[row]))).sort();
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  const centres = new Set([least, nearestRankQuantile(sorted, 0.5), most, min, max]);
  if (least > 0 || most < 0) centres.add(0);
  return [...centres].filter(Number.isFinite).flatMap((centre) => {
    const offsets = sorted.map((value) => Math.abs(value - centre)).sort();
    const [typical, widest] = [nearestRankQuantile(offsets, 0.5), offsets[offsets.length - 1]];
    const scales: number[] = [];
    for (let scale = widest / 2; scale > typical / 30 && scales.length < 8; scale /= 4) scales.push(scale);
    if (typical > 0 && typical < widest / 4 ** 8) scales.push(typical);
    return scales.map((scale) => ({ centre, scale }));
  });
}

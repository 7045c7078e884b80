/**
 * A measured output is modelled as latent = (warp(sign × value) − shift) / spread, where
 * warp(v) = asinh((v − centre) / scale), or v itself.
 *
 * That one family is linear near its centre and logarithmic far from it. Centred at one end of the data
 * it is a logarithm, centred at a limit it magnifies the edge, and centred at the median it tames both tails.
 * Far beyond the data nothing supports its curvature, and its inverse would explode; so there it goes on straight.
 */
import type { Bounds } from '../../problem/bounds.js';
import { average, clamp, deviation, indexes, nearestRankQuantile } from '../../support/vectors.js';
import { constant, tf, type Tensor } from '../../tensor/index.js';
import { typicalNoise } from './noise.js';
import { oriented, UNBOUNDED, type Measurements, type Output } from './output.js';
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
  /** Of sign × value: where the warp is curved. */
  readonly curved: Bounds;
  /** In the user's units. A latent value beyond it stands for the nearest end. */
  readonly range: Bounds;
}

/** The half-width of a 95% interval, in standard deviations. */
const NORMAL_975 = 1.959963984540054;
/** Standard normal nodes for the trapezoid rule. A smooth moment is right to five digits, and a censored one to a few hundredths of σ. */
const NODES = indexes(17).map((node) => 0.75 * (node - 8));
const DENSITIES = NODES.map((node) => Math.exp(-(node * node) / 2));
const WEIGHTS = DENSITIES.map((density) => density / (average(DENSITIES) * NODES.length));
/** A limit that the output's range already keeps lies this far away on the latent scale. */
const OUT_OF_REACH = 1e3;

function warped(value: number, warp: Warp | null, curved: Bounds): number {
  if (!warp) return value;
  const near = clamp(value, curved.min, curved.max);
  return (
    Math.asinh((near - warp.centre) / warp.scale) +
    (value - near) / Math.hypot(warp.scale, near - warp.centre)
  );
}

/** A graph for the inverse transform as offset + unit × graph(latent), so that squares of it do not overflow. */
function inverseGraph({
  sign,
  warp,
  shift,
  spread,
  curved,
}: Scaling): [number, number, (latent: Tensor) => Tensor] {
  if (!warp) return [sign * shift, sign * spread, (latent) => latent];
  const ends = [curved.min, curved.max].map((end) => warped(end, warp, curved));
  const [offset, slope, belowSlope, aboveSlope] = [shift, spread, ...ends.map(Math.cosh)].map((value) =>
    constant(value),
  );
  const graph = (latent: Tensor): Tensor => {
    const w = tf.add(tf.mul(latent, slope), offset);
    const near = tf.clipByValue(w, ends[0], ends[1]);
    const beyond = tf.sub(w, near);
    const tails = tf.sub(tf.mul(tf.relu(beyond), aboveSlope), tf.mul(tf.relu(tf.neg(beyond)), belowSlope));
    return tf.add(tf.sinh(near), tails);
  };
  return [sign * warp.centre, sign * warp.scale, graph];
}

/** Exact for a straight, unbounded transform, and else by quadrature. `possible` is the range on the latent scale. */
function momentsGraph(scaling: Scaling, possible: number[]): (latent: Marginal) => Marginal {
  const [offset, unit, inverse] = inverseGraph(scaling);
  const [shift, slope, size] = [offset, unit, Math.abs(unit)].map((value) => constant(value));
  const scaled = ({ mean, sd }: Marginal): Marginal => ({
    mean: tf.add(tf.mul(mean, slope), shift),
    sd: tf.mul(sd, size),
  });
  if (!scaling.warp && !possible.some(Number.isFinite)) return scaled;
  const [nodes, weights, tiny] = [constant(NODES), constant(WEIGHTS, [NODES.length, 1]), constant(1e-300)];
  const within = (x: Tensor, lower: number, upper: number): Tensor =>
    tf.clipByValue(x, Math.max(lower, -1e300), Math.min(upper, 1e300));
  return (latent) => {
    const values = inverse(within(tf.add(tf.mul(latent.sd, nodes), latent.mean), possible[0], possible[1]));
    const centre = tf.matMul(values, weights);
    const variance = tf.matMul(tf.square(tf.sub(values, centre)), weights);
    const { mean, sd } = scaled({ mean: centre, sd: tf.sqrt(tf.add(variance, tiny)) });
    return { mean: within(mean, scaling.range.min, scaling.range.max), sd };
  };
}

export function warpTransform(scaling: Scaling): Transform {
  const { sign, warp, shift, spread, curved, range } = scaling;
  const forward = (value: number): number => (warped(sign * value, warp, curved) - shift) / spread;
  const unwarped = (w: number): number => {
    if (!warp) return w;
    const near = clamp(w, warped(curved.min, warp, curved), warped(curved.max, warp, curved));
    return warp.centre + warp.scale * (Math.sinh(near) + (w - near) * Math.cosh(near));
  };
  const inverse = (latent: number): number =>
    clamp(sign * unwarped(shift + spread * latent), range.min, range.max);
  const ends = ({ min, max }: Bounds): number[] => (sign > 0 ? [min, max] : [max, min]).map(forward);
  const possible = ends(range);
  return {
    forward,
    inverse,
    spread,
    floor: possible[0],
    warp: warp ? { centre: sign * warp.centre, scale: warp.scale } : undefined,
    logSlope: (value) =>
      -Math.log(
        warp
          ? spread * Math.hypot(warp.scale, clamp(sign * value, curved.min, curved.max) - warp.centre)
          : spread,
      ),
    limits(bounds) {
      const [lower, upper] = ends(bounds);
      return [lower <= possible[0] ? -OUT_OF_REACH : lower, upper >= possible[1] ? Infinity : upper];
    },
    momentsGraph: () => momentsGraph(scaling, possible),
    intervals({ mean, sd }) {
      const at = (deviations: number): number[] =>
        Array.from(mean, (centre, row) => inverse(centre + sign * deviations * sd[row]));
      return { predicted: at(0), lower: at(-NORMAL_975), upper: at(NORMAL_975) };
    },
  };
}

/** The values and limits, and as far again on each side. */
function curvedPart(output: Measurements): Bounds {
  const { values, min, max } = oriented(output);
  const known = [...values, min, max].filter(Number.isFinite);
  const [least, most] = [Math.min(...known), Math.max(...known)];
  return { min: least - (most - least), max: most + (most - least) };
}

/** The output under a warp, with a latent mean of 0 and a standard deviation of 1 over some runs. */
export function standardised(output: Measurements, warp: Warp | null, rows = output.rows): Output {
  const { sign, values, varies, range } = output;
  const curved = warp ? curvedPart(output) : UNBOUNDED;
  const all = rows.map((row) => warped(sign * values[row], warp, curved));
  const [shift, spread] = varies ? [average(all), deviation(all)] : [all[0] ?? NaN, Math.abs(all[0]) || 1];
  return { ...output, transform: warpTransform({ sign, warp, shift, spread, curved, range }) };
}

/** The warps worth trying on an output, placed and sized by its own values and limits. */
export function candidateWarps(output: Measurements): Warp[] {
  const { values, min, max } = oriented(output);
  // Each value counts once: a warp centred on a pile of equal values could gain without bound.
  const sorted = Float64Array.from(new Set(output.rows.map((row) => values[row]))).sort();
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  const centres = new Set([least, nearestRankQuantile(sorted, 0.5), most, min, max]);
  if (least > 0 || most < 0) centres.add(0);
  // A stated noise is carried over by the warp's slope, which must then be about the same across it.
  const leastScale = 4 * typicalNoise(output);
  return [...centres].filter(Number.isFinite).flatMap((centre) => {
    const offsets = sorted.map((value) => Math.abs(value - centre)).sort();
    const [typical, widest] = [nearestRankQuantile(offsets, 0.5), offsets[offsets.length - 1]];
    const scales: number[] = [];
    for (let scale = widest / 2; scale > typical / 30 && scales.length < 8; scale /= 4) scales.push(scale);
    if (typical > 0 && typical < widest / 4 ** 8) scales.push(typical);
    return scales.filter((scale) => scale >= leastScale).map((scale) => ({ centre, scale }));
  });
}

/**
 * Expectation propagation (EP) for verdicts. The likelihood of a pass is (1 − λ) Φ(f/σ): a share λ of runs fail by
 * accident, whatever their settings. EP puts a normal *site*, exp(ν f − τ f²/2), in the place of each run's
 * likelihood. A run's *cavity* is the posterior of its f without its own site. Each site is moved until the
 * posterior has the mean and variance of cavity × likelihood.
 *
 *   n runs, k weights;   Φ [k, n] the basis, f = Φᵀw;   A = I + Φ diag(τ) Φᵀ = C Cᵀ, the precision of w
 */
import { clamp } from '../../support/vectors.js';
import {
  cholesky,
  constant,
  diagonal,
  logNormalCdf,
  replayed,
  solveTriangular,
  tf,
  type Tensor,
} from '../../tensor/index.js';

export interface Sites {
  /** τ */
  readonly precisions: Float64Array;
  /** ν */
  readonly shifts: Float64Array;
  /** λ */
  readonly accidentRate: number;
}

export interface Approximation extends Sites {
  /** Of f + ε at each run, given the other runs. */
  readonly cavity: Readonly<Record<'mean' | 'sd', Float64Array>>;
  /** The log of the chance of all the verdicts. */
  readonly logEvidence: number;
  /** The log prior of λ. */
  readonly logPrior: number;
}

/** All sites move at once, so neighbours would overshoot together if each went the whole way. */
const DAMPING = 0.6;
/** Sites that have not settled by then are usually swinging to and fro, and their steps are halved. */
const USUAL_SWEEPS = 15;
const MOST_SWEEPS = 60;
/** A failure that may be an accident can ask for a negative precision, which no regression has. */
const LEAST_PRECISION = 1e-6;
/** The prior of λ counts as this many accidents, and this many runs without one. */
const [PRIOR_ACCIDENTS, PRIOR_SUCCESSES] = [0.1, 5];
const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;

export function identity(size: number): Tensor {
  const entries = new Float64Array(size * size);
  for (let i = 0; i < size; i++) entries[i * (size + 1)] = 1;
  return constant(entries, [size, size]);
}

/** C, and C⁻¹Φν [k, 1]. The mean of w is C⁻ᵀ times that. */
export function weightPosterior(basis: Tensor, precisions: Tensor, shifts: Tensor): [Tensor, Tensor] {
  const root = cholesky(
    tf.add(tf.matMul(tf.mul(basis, precisions), basis, false, true), identity(basis.shape[0])),
  );
  return [root, solveTriangular(root, tf.matMul(basis, tf.expandDims(shifts, 1)))];
}

/** The cavities' means and variances, the log chance that each gives to its run's side, and log ∫ prior × sites. */
function cavities(basis: Tensor, noise: Tensor, signs: Tensor, precisions: Tensor, shifts: Tensor): Tensor[] {
  const [root, whitenedMean] = weightPosterior(basis, precisions, shifts);
  const whitened = solveTriangular(root, basis);
  const mean = tf.reshape(tf.matMul(whitenedMean, whitened, true), [-1]);
  const variance = tf.sum(tf.square(whitened), 0);
  const left = tf.maximum(tf.sub(constant(1), tf.mul(precisions, variance)), constant(1e-12));
  const cavityMean = tf.div(tf.sub(mean, tf.mul(variance, shifts)), left);
  const cavityVariance = tf.div(variance, left);
  const z = tf.div(tf.mul(signs, cavityMean), tf.sqrt(tf.add(cavityVariance, noise)));
  const logMass = tf.sub(
    tf.mul(tf.sum(tf.square(whitenedMean)), constant(0.5)),
    tf.sum(tf.log(diagonal(root))),
  );
  return [cavityMean, cavityVariance, logNormalCdf(z), logMass];
}

/** From Φ, the noise variance σ² of each run and perhaps the sites to start from, to EP's fixed point. */
export type Propagate = (basis: Float64Array, noise: Float64Array, start?: Sites) => Approximation;

/**
 * EP for verdicts with the signs 1 for a pass and −1 for a fail. It stops when no posterior mean is `tolerance`
 * standard deviations from its target. λ is estimated along the way, by expectation-maximisation.
 */
export function propagation(
  signs: Float64Array,
  weights: number,
  hasAccidents: boolean,
  tolerance: number,
): Propagate {
  const n = signs.length;
  const evaluate = replayed([[weights, n], [n], [n], [n]], (basis, noise, precisions, shifts) =>
    cavities(basis, noise, constant(signs), precisions, shifts),
  );
  const passes = signs.filter((sign) => sign > 0).length;
  const rateGiven = (accidents: number): number =>
    hasAccidents
      ? (accidents + PRIOR_ACCIDENTS) / (accidents + passes + PRIOR_ACCIDENTS + PRIOR_SUCCESSES)
      : 0;

  return (basis, noise, start) => {
    const precisions = start?.precisions.slice() ?? new Float64Array(n).fill(LEAST_PRECISION);
    const shifts = start?.shifts.slice() ?? new Float64Array(n);
    let rate = start?.accidentRate ?? rateGiven(0);
    for (let sweep = 1; ; sweep++) {
      const [means, variances, logSides, [logMass]] = evaluate(basis, noise, precisions, shifts);
      const sds = variances.map((variance, i) => Math.sqrt(variance + noise[i]));
      const [wantedPrecisions, wantedShifts] = [new Float64Array(n), new Float64Array(n)];
      let [logEvidence, accidents, mismatch] = [logMass, 0, 0];
      for (let i = 0; i < n; i++) {
        const [m, v, sd, tau, nu] = [means[i], variances[i], sds[i], precisions[i], shifts[i]];
        const z = (signs[i] * m) / sd;
        const mayBeAccident = signs[i] < 0 && rate > 0;
        const logOwn = Math.log1p(-rate) + logSides[i];
        const logChance = mayBeAccident ? Math.log(rate + Math.exp(logOwn)) : logOwn;
        if (mayBeAccident) accidents += (-rate * Math.expm1(logSides[i])) / Math.exp(logChance);
        // The first and second derivatives of the log chance in m give the moments of cavity × likelihood.
        const ratio = (1 - rate) * Math.exp(-(z ** 2) / 2 - LOG_ROOT_TWO_PI - logChance);
        const [slope, curvature] = [(signs[i] * ratio) / sd, clamp(ratio * (z + ratio), 0, 1) / sd ** 2];
        wantedPrecisions[i] = Math.max(curvature / (1 - curvature * v), LEAST_PRECISION);
        wantedShifts[i] = wantedPrecisions[i] * (m + v * slope) + slope;
        const shrinkage = 1 + tau * v;
        const meanError = ((nu - tau * m) / shrinkage - slope) * Math.sqrt(v * shrinkage);
        const varianceError = ((wantedPrecisions[i] - tau) * v) / shrinkage;
        mismatch = Math.max(mismatch, Math.abs(meanError), Math.abs(varianceError) / 2);
        // Each site is scaled so that it has the same mass under its cavity as the likelihood has.
        logEvidence +=
          logChance + (Math.log(shrinkage) + (tau * m ** 2 - 2 * m * nu - v * nu ** 2) / shrinkage) / 2;
      }
      const nextRate = rateGiven(accidents);
      const isSettled = mismatch < tolerance && Math.abs(nextRate - rate) <= tolerance * rate;
      if (isSettled || sweep === MOST_SWEEPS || Number.isNaN(mismatch)) {
        const logPrior = hasAccidents
          ? PRIOR_ACCIDENTS * Math.log(rate) + PRIOR_SUCCESSES * Math.log1p(-rate)
          : 0;
        return {
          precisions,
          shifts,
          accidentRate: rate,
          cavity: { mean: means, sd: sds },
          logEvidence,
          logPrior,
        };
      }
      const step = sweep > USUAL_SWEEPS ? DAMPING / 2 : DAMPING;
      for (let i = 0; i < n; i++) {
        precisions[i] += step * (wantedPrecisions[i] - precisions[i]);
        shifts[i] += step * (wantedShifts[i] - shifts[i]);
      }
      rate = nextRate;
    }
  };
}

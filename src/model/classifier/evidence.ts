/** Chooses a classifier's length-scales, nugget and plane by EP's estimate of the evidence. */
import { box, descend, minimise, type Evaluation } from '../../support/quasi-newton.js';
import { average } from '../../support/vectors.js';
import { constant, replayed, scoped, tf, type Tensor } from '../../tensor/index.js';
import { basisOf, regressionLikelihood } from './latent.js';
import { propagation, type Sites } from './propagation.js';
import { tuningRuns, type Verdicts } from './verdicts.js';

export interface ClassifierHyperparameters {
  readonly logLengthScales: readonly number[];
  readonly logNugget: number;
  readonly logPlaneScale: number;
}

/** A boundary is then sharp to about a ten-thousandth of a length-scale. */
const LOG_LEAST_NUGGET = Math.log(1e-8);
const LOG_MOST_NUGGET = Math.log(100);
const LOG_NOISY_START = Math.log(0.3);
/**
 * Against noise, in nats for each e-fold: a few sharp verdicts can always be explained as luck instead.
 * Where there are accidents, those already explain most luck.
 */
const [NUGGET_PENALTY, NUGGET_PENALTY_BESIDE_ACCIDENTS] = [0.06, 0.2];
const [LOG_SHORTEST, LOG_LONGEST] = [Math.log(0.01), Math.log(100)];
const MOST_LOG_PLANE_SCALE = 4;
/** The prior's standard deviations: of the level that the log length-scales share, of each about it, and of log s. */
const [LEVEL_SD, OWN_SD, PLANE_SD] = [0.5, 0.5, 1];
const [SEARCH_EVALUATIONS, REFINE_EVALUATIONS] = [25, 6];
/** In nats. */
const TOLERANCE = 0.05;
/** In standard deviations. The evidence is stationary in the sites, so its error is of the order of the square. */
const EP_TOLERANCE = 0.02;

/** Distances in the box grow with √d, and so does the prior's median length-scale. */
function logTypicalLength(dimension: number): number {
  return Math.log(0.4 * Math.sqrt(dimension));
}

function pack({ logLengthScales, logNugget, logPlaneScale }: ClassifierHyperparameters): Float64Array {
  return Float64Array.of(...logLengthScales, logNugget, logPlaneScale);
}

function unpack(vector: Float64Array): ClassifierHyperparameters {
  const [logNugget, logPlaneScale] = vector.subarray(-2);
  return { logLengthScales: Array.from(vector.subarray(0, -2)), logNugget, logPlaneScale };
}

/** The negative log prior, and its gradient. */
function priorLoss(vector: Float64Array, hasAccidents: boolean): Evaluation {
  const nuggetPenalty = hasAccidents ? NUGGET_PENALTY_BESIDE_ACCIDENTS : NUGGET_PENALTY;
  const d = vector.length - 2;
  const mean = average(vector.subarray(0, d));
  const [level, levelVariance] = [mean - logTypicalLength(d), LEVEL_SD ** 2 + OWN_SD ** 2 / d];
  const gradient = new Float64Array(d + 2);
  const [logNugget, logPlaneScale] = vector.subarray(d);
  let value = (level ** 2 / levelVariance + (logPlaneScale / PLANE_SD) ** 2) / 2 + nuggetPenalty * logNugget;
  gradient.set([nuggetPenalty, logPlaneScale / PLANE_SD ** 2], d);
  for (let i = 0; i < d; i++) {
    value += ((vector[i] - mean) / OWN_SD) ** 2 / 2;
    gradient[i] = (vector[i] - mean) / OWN_SD ** 2 + level / levelVariance / d;
  }
  return { value, gradient };
}

/**
 * The negative log of evidence × prior, from the packed hyperparameters. At EP's fixed point the evidence is
 * stationary in the sites, so its gradient is that of a regression on the sites' means, with their variances for noise.
 */
export function penalisedLoss(
  { features, kernel, x, signs, hasAccidents }: Verdicts,
  tolerance = EP_TOLERANCE,
): (vector: Float64Array) => Evaluation {
  const [n, { width, owners }] = [signs.length, features];
  const runs = constant(x, [n, width]);
  const basisAt = replayed([[width], []], (inverseScales, planeScale) => [
    basisOf(runs, runs, { inverseScales, planeScale, kernel }).basis,
  ]);
  const propagate = propagation(signs, n + 1 + width, hasAccidents, tolerance);
  const slopesAt = replayed([[width], [], [n], [n, 1]], (...[scales, plane, variances, means]: Tensor[]) =>
    tf.grads((inverseScales, planeScale, noise) =>
      regressionLikelihood(runs, means, noise, { inverseScales, planeScale, kernel }),
    )([scales, plane, variances]),
  );
  let best: { value: number; sites?: Sites } = { value: Infinity };
  return (vector) => {
    const d = vector.length - 2;
    const inverseScales = owners.map((parameter) => Math.exp(-vector[parameter]));
    const [nugget, planeScale] = vector.subarray(d).map(Math.exp);
    const [basis] = basisAt(inverseScales, [planeScale]);
    const sites = propagate(basis, new Float64Array(n).fill(nugget), best.sites);
    const variances = sites.precisions.map((precision) => 1 / precision);
    const means = sites.shifts.map((shift, i) => shift * variances[i]);
    const [scaleSlopes, [planeSlope], noiseSlopes] = slopesAt(inverseScales, [planeScale], variances, means);
    const total = priorLoss(vector, hasAccidents);
    total.value -= sites.logEvidence + sites.logPrior;
    owners.forEach((owner, column) => (total.gradient[owner] += scaleSlopes[column] * inverseScales[column]));
    total.gradient[d] -= n * average(noiseSlopes) * nugget;
    total.gradient[d + 1] -= planeSlope * planeScale;
    if (total.value < best.value) best = { value: total.value, sites };
    return total;
  };
}

/**
 * The most probable hyperparameters: a short descent from `earlier` ones, or else the better of two long descents.
 * One takes the verdicts for sharp and one for noisy, as the evidence is flat in a nugget that is too small to matter.
 */
export function fitHyperparameters(
  verdicts: Verdicts,
  earlier: ClassifierHyperparameters | undefined,
  onEvaluation: () => void,
): ClassifierHyperparameters {
  const { features, fitsNoise } = verdicts;
  const each = (value: number): number[] => features.parameters.map(() => value);
  const region = box(
    [...each(LOG_SHORTEST), LOG_LEAST_NUGGET, -MOST_LOG_PLANE_SCALE],
    [...each(LOG_LONGEST), fitsNoise ? LOG_MOST_NUGGET : LOG_LEAST_NUGGET, MOST_LOG_PLANE_SCALE],
  );
  const typical = { logLengthScales: each(logTypicalLength(features.parameters.length)), logPlaneScale: 0 };
  const nuggets = fitsNoise ? [LOG_LEAST_NUGGET, LOG_NOISY_START] : [LOG_LEAST_NUGGET];
  const starts = earlier ? [earlier] : nuggets.map((logNugget) => ({ ...typical, logNugget }));
  const maxEvaluations = earlier ? REFINE_EVALUATIONS : SEARCH_EVALUATIONS;
  const options = { firstStep: 0.5, longestStep: 2, tolerance: TOLERANCE, maxEvaluations };
  const ends = starts.map((start) =>
    scoped(() => {
      const loss = penalisedLoss(tuningRuns(verdicts));
      return minimise(descend(region.project(pack(start))!, region, options), (vector) => {
        onEvaluation();
        return loss(vector);
      });
    }),
  );
  return unpack(
    ends.reduce((best, end) => (end.value < best.value || Number.isNaN(best.value) ? end : best)).x,
  );
}

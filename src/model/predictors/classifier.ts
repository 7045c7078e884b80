/**
 * The predictor of a pass or a fail. A verdict is a step, which a Gaussian process can follow only with short
 * length-scales, and then it forgets a failing region a short way from each run. The distance to the nearest run
 * of the other verdict, positive for a pass, crosses zero at the same boundary and is continuous. So that is modelled.
 */
import { isWithin } from '../../problem/bounds.js';
import { nearestRankQuantile } from '../../support/vectors.js';
import { constant, logNormalCdf, read, scoped, tf } from '../../tensor/index.js';
import { withOutput, type Dataset } from '../data/dataset.js';
import { UNBOUNDED, type Output } from '../data/output.js';
import type { Transform } from '../data/transform.js';
import { standardised } from '../data/warp.js';
import type { Errors } from '../gp/leave-one-out.js';
import { krigingGraph, solveProcess, type Process } from '../gp/process.js';
import { encodeRows } from '../gp/sample.js';
import { kriging, withFantasies } from './kriging.js';
import type { FitPredictors, Predictor } from './predictor.js';

const MOST_FOLDS = 20;

/** From the verdicts at some runs; NaN at the others. */
function signedDistances({ points, problem }: Dataset, output: Output, rows: number[]): Float64Array {
  const passes = (row: number): boolean => isWithin(output, output.values[row]);
  const [passed, failed] = [rows.filter(passes), rows.filter((row) => !passes(row))];
  const distances = new Float64Array(points.length).fill(NaN);
  for (const row of rows) {
    let nearest = Infinity;
    for (const other of passes(row) ? failed : passed)
      nearest = Math.min(nearest, problem.space.distance(points[row], points[other]));
    distances[row] = (passes(row) ? 1 : -1) * (nearest < Infinity ? Math.max(nearest, 1e-9) : 1);
  }
  return distances;
}

/** A verdict is a pass where the latent distance is past that of 0. Its mean is the chance of a 1. */
function verdictTransform(distance: Transform, pass: number): Transform {
  const boundary = distance.forward(0);
  const towardsOne = pass === 1 ? 1 : -1;
  return {
    ...distance,
    forward: (value) => distance.forward(value === pass ? 1 : -1),
    inverse: (latent) => (latent >= boundary ? pass : 1 - pass),
    limits: () => [boundary, Infinity],
    momentsGraph() {
      const [limit, side, half] = [boundary, towardsOne, 0.5].map((value) => constant(value));
      return ({ mean, sd }) => {
        const slack = tf.mul(tf.div(tf.sub(mean, limit), sd), side);
        const [logOne, logZero] = [logNormalCdf(slack), logNormalCdf(tf.neg(slack))];
        return { mean: tf.exp(logOne), sd: tf.exp(tf.mul(tf.add(logOne, logZero), half)) };
      };
    },
    intervals({ mean, sd }) {
      const slacks = mean.map((centre, row) => (towardsOne * (centre - boundary)) / sd[row]);
      const predicted = Array.from(read(logNormalCdf(constant(slacks))), Math.exp);
      return {
        predicted,
        lower: predicted.map((p) => Number(p > 0.975)),
        upper: predicted.map((p) => Number(p >= 0.025)),
      };
    },
  };
}

function classifier(process: Process, distance: Output, fitted: Dataset): Predictor {
  // The distances put the boundary midway between a pass and a fail, but it may lie anywhere in the gap.
  const gap = nearestRankQuantile(
    Float64Array.from(distance.rows, (row) => Math.abs(distance.values[row])).sort(),
    0.15,
  );
  const graphOf = (solved: Process): ReturnType<Predictor['graph']> => {
    const [predict, gapVariance] = [
      krigingGraph(solved),
      constant((gap / 2 / distance.transform.spread) ** 2),
    ];
    return (x) =>
      [predict(x)].map(({ mean, sd }) => ({ mean, sd: tf.sqrt(tf.add(tf.square(sd), gapVariance)) }))[0];
  };
  // A run's verdict shapes its neighbours' distances, so those are found again without it, a fold at a time.
  const leaveOneOut = (data: Dataset): Errors[] => {
    const [output] = process.outputs;
    const [error, variance] = [new Float64Array(data.points.length), new Float64Array(data.points.length)];
    const folds = Math.min(MOST_FOLDS, process.rows.length);
    for (let fold = 0; fold < folds; fold++) {
      const held = process.rows.filter((_, index) => index % folds === fold);
      const rows = process.rows.filter((_, index) => index % folds !== fold);
      const latent = signedDistances(data, output, rows).map((value) => distance.transform.forward(value));
      const solved = solveProcess(withOutput(data, output, latent), { ...process, rows });
      scoped(() => {
        const marginal = graphOf(solved)(encodeRows(data, held));
        read(marginal.mean).forEach(
          (mean, i) => (error[held[i]] = data.latents[output.column][held[i]] - mean),
        );
        read(marginal.sd).forEach((sd, i) => (variance[held[i]] = sd ** 2));
      });
    }
    return [{ error, variance }];
  };
  return {
    ...kriging(process, fitted),
    noiseVariances: [0],
    graph: () => graphOf(process),
    condition: (data, rows) => classifier(withFantasies(process, data, rows), distance, data),
    leaveOneOut,
  };
}

export const fitClassifier: FitPredictors = (group, tune) => {
  const [raw] = group.outputs;
  const distance = standardised(
    { ...raw, sign: 1, range: UNBOUNDED, values: signedDistances(group.data, raw, raw.rows) },
    null,
  );
  const { form, hyperparameters } = tune({
    ...group,
    outputs: [distance],
    mayWarp: false,
    mayHaveTrend: false,
  });
  const output = { ...raw, transform: verdictTransform(distance.transform, Number(isWithin(raw, 1))) };
  const data = withOutput(group.data, output, distance.values.map(distance.transform.forward));
  const plan = { outputs: [output], rows: raw.rows, trend: form, hyperparameters, context: group.context };
  return { data, predictors: [classifier(solveProcess(data, plan), distance, data)] };
};

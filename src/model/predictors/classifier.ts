/** The predictor of a pass or a fail: a probit Gaussian process. Its mathematics is in `../classifier/`. */
import { isWithin } from '../../problem/bounds.js';
import { constant, logNormalCdf, read, tf } from '../../tensor/index.js';
import { fitHyperparameters, type ClassifierHyperparameters } from '../classifier/evidence.js';
import { latentGraph, logEvidenceAt, solvePosterior, type LatentPosterior } from '../classifier/posterior.js';
import type { Verdicts } from '../classifier/verdicts.js';
import { withOutput, type Dataset } from '../data/dataset.js';
import type { Output } from '../data/output.js';
import type { Transform } from '../data/transform.js';
import type { FitContext } from '../gp/hyperparameters.js';
import type { ProcessPlan } from '../gp/process.js';
import { CONSTANT_TREND } from '../gp/trend.js';
import type { FitPredictors, Predictor } from './predictor.js';

/** A verdict is a pass where the latent value is positive, barring accidents. Its mean is the chance of a 1. */
function verdictTransform(pass: number, accidentRate: number): Transform {
  return {
    forward: (value) => (value === pass ? 1 : -1),
    inverse: (latent) => (latent >= 0 ? pass : 1 - pass),
    logSlope: () => 0,
    limits: () => [0, Infinity],
    spread: 1,
    floor: -Infinity,
    momentsGraph() {
      const [rate, rest, tiny] = [accidentRate, 1 - accidentRate, 1e-300].map((value) => constant(value));
      return ({ mean, sd }) => {
        const z = tf.div(mean, sd);
        const passing = tf.mul(tf.exp(logNormalCdf(z)), rest);
        const failing = tf.add(tf.mul(tf.exp(logNormalCdf(tf.neg(z))), rest), rate);
        return { mean: pass === 1 ? passing : failing, sd: tf.sqrt(tf.add(tf.mul(passing, failing), tiny)) };
      };
    },
    intervals({ mean, sd }) {
      const moments = this.momentsGraph()({ mean: constant(mean), sd: constant(sd) });
      const predicted = Array.from(read(moments.mean));
      return {
        predicted,
        lower: predicted.map((p) => Number(p > 0.975)),
        upper: predicted.map((p) => Number(p >= 0.025)),
      };
    },
  };
}

/** From a latent value that is positive at each run that passed. */
function verdictsAt(data: Dataset, { role, column }: Output, rows: number[], context: FitContext): Verdicts {
  return {
    ...context,
    x: data.features.matrixOf(rows.map((row) => data.points[row])),
    signs: Float64Array.from(rows, (row) => (data.latents[column][row] >= 0 ? 1 : -1)),
    hasAccidents: role === 'completion',
  };
}

function classifier(plan: ProcessPlan, posterior: LatentPosterior): Predictor {
  const { outputs, rows, context } = plan;
  const predictor: Predictor = {
    outputs,
    parents: [],
    loadings: [],
    noiseVariances: [0],
    plans: [plan],
    graph: () => latentGraph(posterior),
    logEvidence: (given) => logEvidenceAt(posterior, given),
    // A pending run is taken to pass if its fantasy does. A lost run gave no verdict, and is given none.
    condition(data, fantasies) {
      const pending = fantasies.filter((row) => data.observations[row].state === 'pending');
      if (pending.length === 0) return predictor;
      const all = verdictsAt(data, outputs[0], [...rows, ...pending], context);
      return classifier(plan, solvePosterior(all, posterior.hyperparameters));
    },
    leaveOneOut({ points }) {
      const [error, variance] = [new Float64Array(points.length), new Float64Array(points.length)];
      rows.forEach((row, i) => {
        error[row] = posterior.verdicts.signs[i] - posterior.cavity.mean[i];
        variance[row] = posterior.cavity.sd[i] ** 2;
      });
      return [{ error, variance }];
    },
  };
  return predictor;
}

/** A study's memory may have been written for another kind of model. */
function isWhole(remembered?: Partial<ClassifierHyperparameters>): remembered is ClassifierHyperparameters {
  return typeof remembered?.logPlaneScale === 'number' && Math.abs(remembered.logPlaneScale) < 50;
}

export const fitClassifier: FitPredictors = (group, tune) => {
  const { context, onEvaluation } = group;
  const [raw] = group.outputs;
  const signs = raw.values.map((value) => (Number.isNaN(value) ? NaN : isWithin(raw, value) ? 1 : -1));
  const verdicts = verdictsAt(withOutput(group.data, raw, signs), raw, raw.rows, context);
  const tuning = tune(group, (earlier, effort) => {
    const remembered = effort === 'search' ? undefined : earlier?.hyperparameters;
    const start = isWhole(remembered) ? remembered : undefined;
    return {
      form: { ...CONSTANT_TREND, warps: [null] },
      hyperparameters:
        start && effort === 'reuse' ? start : fitHyperparameters(verdicts, start, onEvaluation),
    };
  });
  const hyperparameters = tuning.hyperparameters as ClassifierHyperparameters;
  const posterior = solvePosterior(verdicts, hyperparameters);
  const output = { ...raw, transform: verdictTransform(Number(isWithin(raw, 1)), posterior.accidentRate) };
  const plan = { outputs: [output], rows: raw.rows, trend: CONSTANT_TREND, hyperparameters, context };
  return { data: withOutput(group.data, output, signs), predictors: [classifier(plan, posterior)] };
};

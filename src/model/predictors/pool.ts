/**
 * The predictor of many constraints at once. Each has its own warp and trend, and what the trends leave shares one
 * correlation matrix, as in the paper's separable model. So one factor serves any number of them.
 */
import { groupBy, indexes } from '../../support/vectors.js';
import { cholesky, constant, gaussianForms, read, scoped, solveTriangular, tf } from '../../tensor/index.js';
import { withOutput, type Dataset } from '../data/dataset.js';
import { standardised } from '../data/warp.js';
import { correlationModel, type FitContext, type Hyperparameters } from '../gp/hyperparameters.js';
import { processErrors } from '../gp/leave-one-out.js';
import { correlationMatrix, ridgeMask } from '../gp/likelihood.js';
import { krigingGraph, solveProcess, type Process, type ProcessPlan } from '../gp/process.js';
import { encodeRows, sampleOf } from '../gp/sample.js';
import { CONSTANT_TREND, type Trend } from '../gp/trend.js';
import type { Form } from '../selection/group.js';
import { kriging, withFantasies } from './kriging.js';
import { polynomialGraph } from './polynomial.js';
import type { Predictor } from './predictor.js';

export interface PoolTuning {
  /** By column. */
  readonly forms: Readonly<Record<number, Form>>;
  readonly hyperparameters: Hyperparameters;
}

/** By output, the coefficients of its own terms by generalised least squares, among those of `all`. */
function trendCoefficients(data: Dataset, plans: ProcessPlan[], all: Trend): Float64Array[] {
  const [{ rows, hyperparameters, context }] = plans;
  const targets = plans.map(({ outputs }) => data.latents[outputs[0].column]);
  const products = scoped(() => {
    const { x, columns } = sampleOf(data, rows, all, targets);
    return read(
      gaussianForms(correlationMatrix({ x }, correlationModel(hyperparameters, context)), columns)[1],
    );
  });
  const p = 1 + all.monomials.length;
  const places = new Map(all.monomials.map((term, index) => [term.join(), 1 + index]));
  return plans.map(({ trend }, position) => {
    const terms = [0, ...trend.monomials.map((term) => places.get(term.join())!)];
    const entries = (columns: number[]): tf.Tensor =>
      constant(
        terms.flatMap((i) => columns.map((j) => products[i * (p + plans.length) + j])),
        [terms.length, columns.length],
      );
    const own = scoped(() => {
      const factor = cholesky(tf.mul(entries(terms), ridgeMask(terms.length)));
      return read(solveTriangular(factor, solveTriangular(factor, entries([p + position])), true));
    });
    const coefficients = new Float64Array(p);
    if (own.every(Number.isFinite)) terms.forEach((term, index) => (coefficients[term] = own[index]));
    return coefficients;
  });
}

/** For plans of one output each, with the same runs and the same scale of the inputs. */
function pool(fitted: Dataset, plans: ProcessPlan[]): Predictor {
  const [{ rows, trend }] = plans;
  const outputs = plans.map((plan) => plan.outputs[0]);
  const terms = groupBy(
    plans.flatMap((plan) => plan.trend.monomials),
    (term) => term.join(),
  );
  const all = { ...trend, monomials: terms.map(([term]) => term) };
  const coefficients = terms.length > 0 && trendCoefficients(fitted, plans, all);
  const trendGraph = (): ((x: tf.Tensor) => tf.Tensor) | false =>
    coefficients && polynomialGraph(fitted.features, all, coefficients);
  const detrended = (data: Dataset): Dataset => {
    if (!coefficients) return data;
    const x = (): tf.Tensor => encodeRows(data, indexes(data.points.length));
    const trends = scoped(() => read(polynomialGraph(data.features, all, coefficients)(x())));
    const latents = data.latents.slice();
    outputs.forEach(({ column }, j) => {
      latents[column] = latents[column].map((value, row) => value - trends[row * outputs.length + j]);
    });
    return { ...data, latents };
  };
  const predictorOf = (process: Process, data: Dataset): Predictor => ({
    ...kriging(process, data),
    process: undefined,
    plans,
    graph() {
      const [residualsAt, trendAt] = [krigingGraph(process), trendGraph()];
      return (x) => {
        const { mean, sd } = residualsAt(x);
        return { mean: trendAt ? tf.add(mean, trendAt(x)) : mean, sd };
      };
    },
    condition: (later, added) => predictorOf(withFantasies(process, detrended(later), added), later),
    leaveOneOut: ({ points }) => processErrors(process, points.length),
  });
  const constantTrend = { ...CONSTANT_TREND, logInputs: trend.logInputs };
  const process = solveProcess(
    detrended(fitted),
    { ...plans[0], outputs, trend: constantTrend },
    plans[0].context.factorFor?.(outputs[0].column),
  );
  // The process takes the trends as known. Akaike's final prediction error allows for their estimation.
  const inflation = plans.map(({ trend: { monomials } }) =>
    Math.sqrt((rows.length + monomials.length) / (rows.length - monomials.length)),
  );
  const q = outputs.length;
  const covariance = process.covariance.map(
    (entry, k) => entry * inflation[k % q] * inflation[Math.floor(k / q)],
  );
  return predictorOf({ ...process, covariance }, fitted);
}

export function fitPool(
  raw: Dataset,
  { forms, hyperparameters }: PoolTuning,
  context: FitContext,
): { data: Dataset; predictors: Predictor[] } {
  const outputs = raw.outputs
    .filter(({ column }) => forms[column])
    .map((output) => standardised(output, forms[output.column].warps[0]));
  const data = outputs.reduce((all, output) => withOutput(all, output), raw);
  const plans = outputs.map((output) => {
    return { outputs: [output], rows: output.rows, trend: forms[output.column], hyperparameters, context };
  });
  const alike = groupBy(plans, ({ rows, trend }) => [trend.logInputs, rows].join());
  return { data, predictors: alike.map((same) => pool(data, same)) };
}

/** The predictor of outputs that follow exact laws. Those with the same terms are one matrix product. */
import { groupBy, indexes } from '../../support/vectors.js';
import { constant, tf, type Tensor } from '../../tensor/index.js';
import type { Dataset } from '../data/dataset.js';
import type { Features } from '../data/features.js';
import { startingPoints, type FitContext } from '../gp/hyperparameters.js';
import { gather } from '../gp/sample.js';
import { inputsGraph, termsGraph, type Monomial, type Trend } from '../gp/trend.js';
import { LAW_ERROR, type FittedLaw } from '../selection/laws.js';
import type { Predictor } from './predictor.js';

/** Uploads a trend's coefficients, given by output with the constant's first, and returns the graph from features to [m, q]. */
export function polynomialGraph(
  features: Features,
  trend: Trend,
  coefficients: readonly Float64Array[],
): (x: Tensor) => Tensor {
  const [inputsOf, termsOf] = [inputsGraph(features, trend), termsGraph(features, trend)];
  const slopes = gather(coefficients, indexes(1 + trend.monomials.length).slice(1));
  const intercepts = gather(coefficients, [0]);
  return (x) => tf.add(tf.matMul(termsOf(inputsOf(x))!, slopes), intercepts);
}

/** Below this, a coefficient or a slack is rounding. */
const NEGLIGIBLE = 10 * LAW_ERROR;

function termsInUse({ trend, coefficients }: FittedLaw): Monomial[] {
  return trend.monomials.filter((_, term) => Math.abs(coefficients[1 + term]) > NEGLIGIBLE);
}

/**
 * A law needs no tie rule, and keeps the problem's own limits. They give way by a rounding if it has only
 * stepped parameters, since the best setting then often lies exactly on a limit.
 */
export function withExactLimits({ problem, features }: Dataset, law: FittedLaw): FittedLaw {
  const { output } = law;
  const { min, max } = problem.constraints.find(({ column }) => column === output.column) ?? output;
  const isStepped = (column: number): boolean =>
    problem.space.axes[features.owners[column]].levels < Infinity;
  const slack = (limit: number): number =>
    Number.isFinite(limit) && termsInUse(law).flat().every(isStepped)
      ? NEGLIGIBLE / Math.exp(output.transform.logSlope(limit))
      : 0;
  return { ...law, output: { ...output, min: min - slack(min), max: max + slack(max) } };
}

function polynomial(laws: FittedLaw[], context: FitContext): Predictor {
  const outputs = laws.map(({ output }) => output);
  const [hyperparameters] = startingPoints(context);
  const predictor: Predictor = {
    outputs,
    parents: [],
    loadings: [],
    noiseVariances: outputs.map(() => 0),
    plans: laws.map((law) => {
      const trend = { ...law.trend, monomials: termsInUse(law) };
      return { outputs: [law.output], rows: law.output.rows, trend, hyperparameters, context };
    }),
    graph() {
      const coefficients = laws.map((law) => law.coefficients);
      const meanAt = polynomialGraph(laws[0].features, laws[0].trend, coefficients);
      const inputsOf = context.features.graphInto(laws[0].features);
      const [zero, sd] = [constant(0), constant(LAW_ERROR)];
      return (x) => {
        const mean = meanAt(inputsOf(x));
        return { mean, sd: tf.add(tf.mul(mean, zero), sd) };
      };
    },
    condition: () => predictor,
    leaveOneOut: ({ points }) =>
      outputs.map(() => ({
        error: new Float64Array(points.length),
        variance: new Float64Array(points.length).fill(LAW_ERROR ** 2),
      })),
  };
  return predictor;
}

export function polynomials(laws: FittedLaw[], context: FitContext): Predictor[] {
  return groupBy(laws, ({ law, features }) =>
    [law.order, law.logInputs, features === context.features].join(),
  ).map((same) => polynomial(same, context));
}

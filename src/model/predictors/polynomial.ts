/** The predictor of outputs that follow exact laws. Those with the same terms are one matrix product. */
import { groupBy, indexes } from '../../support/vectors.js';
import { constant, tf, type Tensor } from '../../tensor/index.js';
import { withOutput, type Dataset } from '../data/dataset.js';
import type { Features } from '../data/features.js';
import { startingPoints, type FitContext } from '../gp/hyperparameters.js';
import { gather } from '../gp/sample.js';
import { inputsGraph, termsGraph, type Monomial, type Trend } from '../gp/trend.js';
import { LAW_ERROR, type FittedLaw } from '../selection/laws.js';
import { planOf, predictorOf, type Surrogate } from '../surrogate.js';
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

/** A law with the problem's own limits, of which some give way by a rounding. */
function withLimits({ problem }: Dataset, law: FittedLaw, givesWay: (limit: number) => boolean): FittedLaw {
  const { output } = law;
  const { min, max } = problem.constraints.find(({ column }) => column === output.column) ?? output;
  const slack = (limit: number): number =>
    Number.isFinite(limit) && givesWay(limit) ? NEGLIGIBLE / Math.exp(output.transform.logSlope(limit)) : 0;
  return { ...law, output: { ...output, min: min - slack(min), max: max + slack(max) } };
}

function isStepped({ problem, features }: Dataset, law: FittedLaw): boolean {
  const columns = termsInUse(law).flat();
  return columns.every((column) => problem.space.axes[features.owners[column]].levels < Infinity);
}

/**
 * A search needs no tie rule for a law, and keeps the problem's own limits. They give way if it has only
 * stepped parameters, since the best setting then often lies exactly on a limit.
 */
export function withExactLimits(data: Dataset, law: FittedLaw): FittedLaw {
  return withLimits(data, law, () => isStepped(data, law));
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

/**
 * For judging given settings. Where runs lie exactly on a law's limit, as on a grid, so will candidates, and they
 * meet it. A search must not see this slack, or it would settle just beyond the limit.
 */
export function withTiesMet(surrogate: Surrogate): Surrogate {
  const isTied = ({ output }: FittedLaw): boolean =>
    [output.min, output.max].some((limit) => output.values.includes(limit));
  if (!surrogate.laws.some(isTied)) return surrogate;
  const laws = surrogate.laws.map((law) => (isTied(law) ? withLimits(surrogate, law, () => true) : law));
  const replaced = new Set(surrogate.laws.map(({ output }) => predictorOf(surrogate, output)));
  const { context } = planOf(surrogate, surrogate.laws[0].output)!;
  return {
    ...laws.reduce((all, { output }) => withOutput(all, output), surrogate),
    laws,
    predictors: [
      ...polynomials(laws, context),
      ...surrogate.predictors.filter((each) => !replaced.has(each)),
    ],
  };
}

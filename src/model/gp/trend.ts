/** The prior mean of a process: its terms, and the scale on which it sees the parameters. */
import { constant, tf, type Tensor } from '../../tensor/index.js';
import type { Features } from '../data/features.js';

/** A product of one or two feature columns, each centred on the box. */
export type Monomial = readonly number[];

/** With nothing in it, the trend is the paper's constant mean. */
export interface Trend {
  /** Whether the ranges of positive quantities are taken on a log scale, which makes a power law a plane. */
  readonly logInputs: boolean;
  /** The columns of the parent outputs, each a term of the trend. */
  readonly regressors: readonly number[];
  readonly monomials: readonly Monomial[];
}

export const CONSTANT_TREND: Trend = { logInputs: false, regressors: [], monomials: [] };

/** With more ranges than this, the products of pairs are too many to choose among. */
const MOST_RANGES_FOR_PRODUCTS = 10;
/** Over a narrower ratio of max to min, a logarithm is all but straight. */
const LEAST_LOG_RATIO = 1.5;
/** Near a `min` that is all but zero, a true logarithm would squeeze the rest of the range away. */
const MOST_LOG_RATIO = 1000;
/** log1p(k u) / log1p(k) is u to the last digit. */
const STRAIGHT = 1e-20;

/** The ranges, their squares, and last the products of pairs. */
export function candidateMonomials({ parameters, owners }: Features): Monomial[] {
  const columns = owners.flatMap((owner, column) => (parameters[owner].kind === 'range' ? [column] : []));
  const paired = columns.length <= MOST_RANGES_FOR_PRODUCTS ? columns : [];
  const pairs = paired.flatMap((i) => paired.filter((j) => j > i).map((j) => [i, j]));
  return [...columns.map((i) => [i]), ...columns.map((i) => [i, i]), ...pairs];
}

/** For each column, the k with which 1 + k u is the parameter's value over its `min`. */
function logCurvatures({ parameters, owners }: Features): number[] {
  return owners.map((owner) => {
    const parameter = parameters[owner];
    if (parameter.kind === 'choice' || parameter.log || parameter.min <= 0) return STRAIGHT;
    return Math.max(STRAIGHT, Math.min(parameter.max / parameter.min, MOST_LOG_RATIO) - 1);
  });
}

export function hasLogInputs(features: Features): boolean {
  return logCurvatures(features).some((k) => k >= LEAST_LOG_RATIO - 1);
}

/** A graph from features [m, D] to what a process sees of them. The box's ends stay at 0 and 1. */
export function inputsGraph(features: Features, { logInputs }: Trend): (x: Tensor) => Tensor {
  if (!logInputs) return (x) => x;
  const curvatures = logCurvatures(features);
  const [k, scale] = [constant(curvatures), constant(curvatures.map((value) => 1 / Math.log1p(value)))];
  // A past run or a candidate may lie below `min`, even at zero.
  const least = constant(1 / MOST_LOG_RATIO - 1);
  return (x) => tf.mul(tf.log1p(tf.maximum(tf.mul(x, k), least)), scale);
}

/** A graph from a process's inputs [m, D] and regressors [m, J] to the trend's terms past the constant, if any. */
export function termsGraph(
  features: Features,
  { monomials }: Trend,
): (inputs: Tensor, regressors?: Tensor) => Tensor | undefined {
  if (monomials.length === 0) return (_, regressors) => regressors;
  const factorGraph = (position: number): ((inputs: Tensor) => Tensor) => {
    const picks = new Float64Array(features.width * monomials.length);
    monomials.forEach((term, index) => {
      if (position < term.length) picks[term[position] * monomials.length + index] = 2;
    });
    const slopes = constant(picks, [features.width, monomials.length]);
    const offsets = constant(monomials.map((term) => (position < term.length ? -1 : 1)));
    return (inputs) => tf.add(tf.matMul(inputs, slopes), offsets);
  };
  const first = factorGraph(0);
  const second = monomials.some((term) => term.length > 1) ? factorGraph(1) : undefined;
  return (inputs, regressors) => {
    const terms = second ? tf.mul(first(inputs), second(inputs)) : first(inputs);
    return regressors ? tf.concat([regressors, terms], 1) : terms;
  };
}

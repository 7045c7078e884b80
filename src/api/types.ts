import type { Tensor, Tensor1D, Tensor2D, Scalar } from '@tensorflow/tfjs-core';
import type { Choice, OutputName, ParameterValues, Problem } from '../problem/types.js';
import type { Settings } from '../search/options.js';

/** Candidates as columns: one array for each parameter, all of one length, in the parameters' own units. */
export type Candidates<P extends Problem = Problem> = {
  readonly [Name in keyof P['parameters']]: P['parameters'][Name] extends
    { readonly min: number } | { readonly values: readonly number[] }
    ? ArrayLike<number>
    : ArrayLike<Choice>;
};

/** What the model expects of each candidate. Means and standard deviations are in the user's units. */
export interface Scores<P extends Problem = Problem> {
  /**
   * The log of the expected constrained improvement, given the pending runs; log P(feasible) while no run is
   * feasible, or the objective has never varied. It is −Infinity at the settings of a pending or failed run.
   */
  logEci: Float64Array;
  pFeasible: Float64Array;
  /** The chance that a run gives no result. Absent until some run has failed. */
  pFailure?: Float64Array;
  mean: Record<OutputName<P>, Float64Array>;
  sd: Record<OutputName<P>, Float64Array>;
}

/** What the model expects at one setting of the parameters. */
export interface Prediction<P extends Problem = Problem> {
  parameters: ParameterValues<P>;
  mean: Record<OutputName<P>, number>;
  sd: Record<OutputName<P>, number>;
  /** The chance that the true values meet the limits. */
  pFeasible: number;
  /** The chance that one measurement does. Absent unless a constraint is noisy. */
  pMeasuredFeasible?: number;
  /** The standard deviation of one measurement about the true value, for the outputs that are noisy. */
  noise?: Partial<Record<OutputName<P>, number>>;
  logEci: number;
  /** The chance that a run gives no result. Absent until some run has failed. */
  pFailure?: number;
  /** `logEci` as a gain in the objective's unit. Absent while there is no run to beat. */
  expectedGain?: number;
}

/** An experiment to run. A space-filling one, made before there is a model, has no prediction. */
export interface Suggestion<P extends Problem = Problem> {
  parameters: ParameterValues<P>;
  /** The outputs to measure: all of them, or only the cheap constraints. */
  measure: OutputName<P>[];
  prediction?: Prediction<P>;
}

/** Each run's output as predicted from the other runs. */
export interface LeaveOneOut {
  /** The runs that have this output, as indexes into the runs given to `fit`. */
  runs: number[];
  observed: number[];
  /** The median of the prediction. */
  predicted: number[];
  /** The 95% interval for a measurement, noise included. */
  lower: number[];
  upper: number[];
  rmse: number;
  /** 1 − (mean squared error) / (variance of the output): 1 is perfect, 0 no better than the mean. */
  r2: number;
  /** The share of runs inside their interval. */
  coverage: number;
}

/** A value that the model doubts, with the median and 95% interval that the other runs predict for it. */
export interface Suspect {
  /** An index into the runs that the model was fitted to. */
  run: number;
  output: string;
  value: number;
  predicted: number;
  lower: number;
  upper: number;
  /** It is a code such as −999, lies outside the output's `range`, is far from its prediction, or has more decimals than the rest. */
  reason: 'code' | 'impossible' | 'surprising' | 'decimals';
  /** The value with its decimal point moved, if that is as predicted. */
  likely?: number;
  /** Whether the model was fitted without this value. */
  isLeftOut: boolean;
  /** What the model has in its place, for an objective so good that it may be a find: a little better than the rest. */
  takenAs?: number;
}

/** The fitted process of one output. For the `conditional` objective, it is the part that the constraints leave. */
export interface OutputSummary {
  /** In each parameter's own unit; in natural logarithms on a log scale; 1 is the distance between two choices. */
  lengthScales: Record<string, number>;
  /** The variance of the noise, as a share of the process's. */
  nugget: number;
  /** Whether the fit found the output to be noisy. */
  noisy: boolean;
  /** If so, the standard deviation of one measurement of a middling value, in the output's unit. */
  noise?: number;
  /** The limits that chances refer to, if readings that lie exactly on a stated one have moved it outwards. */
  limits?: { min?: number; max?: number };
  /** The terms of its trend beside the constant, each a product of names: `[['cure'], ['T1'], ['T1', 't1']]`. */
  trend: string[][];
  /** Whether it sees ranges of positive values on a log scale. Its length-scales are then averages over each range. */
  logInputs: boolean;
  /** Present if it follows its trend exactly. It then has no process, and its length-scales and nugget mean nothing. */
  isLaw?: true;
  /** The output is modelled as asinh((value − centre) / scale). Absent when it is modelled as it is. */
  warp?: { centre: number; scale: number };
  /** Runs whose values were too wild to model, as indexes into the runs given to `fit`. */
  outliers?: number[];
}

export interface ModelSummary {
  model: Settings['model'];
  kernel: Settings['kernel'];
  backend: 'wasm' | 'tensorflow';
  /** The number of runs with results. */
  runs: number;
  /** Whether some feasible run lies within the bounds and rules, as the run to beat. */
  hasFeasibleRun: boolean;
  /** For `separable`, the length-scales that all outputs share. */
  lengthScales?: Record<string, number>;
  /** For `separable`, the nugget that all outputs share. */
  nugget?: number;
  /** The prior correlation between outputs: the objective first, then the constraints in order. */
  correlation: number[][];
  /** By name. An output that has never varied is absent. */
  outputs: Record<string, OutputSummary>;
}

/** The model as TensorFlow.js graphs in float64. It is valid only inside the callback of `model.graph`. */
export interface Graph {
  /** A float64 tensor. `tf.tensor` and number literals would round to float32. */
  tensor(values: number): Scalar;
  tensor(values: readonly (readonly number[])[]): Tensor2D;
  tensor(values: ArrayLike<number>): Tensor1D;
  tensor(values: ArrayLike<number>, shape: readonly number[]): Tensor;
  /** A copy of a tensor's values, with every bit. */
  read(tensor: Tensor): Float64Array;
  /** `x` has a row for each point, in the parameters' own units; a choice is given by its index. */
  logEci(x: Tensor): Tensor1D;
  /** Of shape [points, outputs], the objective first, in the user's units. */
  posterior(x: Tensor): { mean: Tensor2D; sd: Tensor2D };
  /**
   * The log-likelihood of the runs. A hyperparameter left out keeps its fitted value. The fit also has priors,
   * and for `conditional` uses the restricted likelihood, so the gradient need not be 0 there.
   * For `separable`, `lengthScales` is [d], `nugget` is [], and with one constraint `rho` is [].
   * For the other models they are [outputs, d] and [outputs], or [d] and [] to share one value.
   */
  logLikelihood(hyperparameters?: { lengthScales?: Tensor; nugget?: Tensor; rho?: Tensor }): Scalar;
}

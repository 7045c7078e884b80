import type { Tensor } from '../../tensor/index.js';
import type { Dataset } from '../data/dataset.js';
import type { Output } from '../data/output.js';
import type { Marginal } from '../data/transform.js';
import type { Errors } from '../gp/leave-one-out.js';
import type { Process, ProcessPlan } from '../gp/process.js';
import type { Group, Tuning } from '../selection/group.js';
import type { Effort } from '../selection/memory.js';

/**
 * Predicts some outputs on their latent scale. With parents z_j, its output is y = Σ β_j z_j + δ: the predictor
 * gives the variances of δ alone, and `../parents.ts` adds what y inherits. Lists follow the order of `outputs`.
 */
export interface Predictor {
  readonly outputs: readonly Output[];
  readonly parents: readonly Output[];
  /** β, by parent. */
  readonly loadings: readonly number[];
  /** Of one measurement about the true value. */
  readonly noiseVariances: readonly number[];
  /** The Gaussian process behind it, if there is one. */
  readonly process?: Process;
  /** The process that holds all of its uncertainty, if a measurement is that process's value plus noise. */
  readonly source?: Process;
  /** If there is none, the form of each output, for summaries and the likelihood. */
  readonly plans?: readonly ProcessPlan[];
  /** Of a classifier, whose likelihood is not its plan's: near the fit, for other length-scales and another nugget. */
  logEvidence?(given: Record<'inverseScales' | 'nugget', Tensor>): Tensor;
  /** Uploads it, and returns the graph from features [m, D] and the parents' means [m, J] to its outputs, [m, q]. */
  graph(): (x: Tensor, parentMeans?: Tensor) => Marginal;
  /** With the fantasies that `data` holds at some runs, and the hyperparameters as they are. */
  condition(data: Dataset, rows: number[]): Predictor;
  leaveOneOut(data: Dataset): Errors[];
}

/** A predictor's own way to its tuning, from the remembered one. */
export type ChooseTuning = (earlier: Tuning | undefined, effort: Effort) => Tuning;

/** Fits a group's predictors, and returns them with the dataset under the transforms that they chose. */
export type FitPredictors = (
  group: Group,
  tune: (group: Group, choose?: ChooseTuning) => Tuning,
) => { data: Dataset; predictors: Predictor[] };

/**
 * The three models, as arrangements of predictors.
 *
 *   independent   a process for each output
 *   separable     one process for all outputs: covariance Σ ⊗ R
 *   conditional   a process for each constraint z_j, and y = Σ β_j z_j + δ with a process for δ
 *
 * In each, a pass/fail output has a classifier of its own.
 */
import { withRole, type Dataset } from '../data/dataset.js';
import type { Output } from '../data/output.js';
import { fitClassifier } from './classifier.js';
import { fitKriging } from './kriging.js';
import type { FitPredictors } from './predictor.js';

export type ModelName = 'conditional' | 'separable' | 'independent';

/** Outputs that share hyperparameters, and how to fit them. */
export interface Part {
  readonly outputs: Output[];
  readonly fit: FitPredictors;
}

/** The outputs on which another may be regressed. The evidence chooses its parents among them. */
export function possibleParents(data: Dataset, child: Output, model: ModelName): Output[] {
  if (model !== 'conditional' || child.role !== 'objective') return [];
  return withRole(data, 'constraint').filter(({ varies, isVerdict }) => varies && !isVerdict);
}

/** The outputs that share one R. */
export function sharingOutputs({ outputs }: Dataset, model: ModelName): Output[] {
  return outputs.filter(({ varies, isVerdict }) => model === 'separable' && varies && !isVerdict);
}

/** The parts for the outputs that vary, each after its possible parents. */
export function arrange(data: Dataset, model: ModelName): Part[] {
  const varying = data.outputs.filter(({ varies }) => varies);
  const last =
    model === 'separable' ? sharingOutputs(data, model) : varying.filter(({ role }) => role === 'objective');
  const alone = varying
    .filter((output) => !last.includes(output))
    .map((output) => ({ outputs: [output], fit: output.isVerdict ? fitClassifier : fitKriging }));
  return last.length > 0 ? [...alone, { outputs: last, fit: fitKriging }] : alone;
}

/**
 * The three models, as arrangements of predictors.
 *
 *   independent   a process for each output
 *   separable     one process for all outputs: covariance Σ ⊗ R
 *   conditional   a process for each constraint z_j, and y = Σ β_j z_j + δ with a process for δ
 *
 * In each, a pass/fail output has a classifier of its own.
 */
import type { Dataset } from '../data/dataset.js';
import { LEAST_NOISE } from '../data/noise.js';
import type { Output } from '../data/output.js';
import { predictorOf, type Surrogate } from '../surrogate.js';
import { fitClassifier } from './classifier.js';
import { fitKriging } from './kriging.js';
import type { FitPredictors } from './predictor.js';

export type ModelName = 'conditional' | 'separable' | 'independent';

/** The outputs of one `Group`, and the kind of predictor that they get. */
export interface Part {
  readonly outputs: Output[];
  readonly fit: FitPredictors;
}

/** The outputs that are measured numbers and have varied. */
export function varyingNumbers({ outputs }: Dataset): Output[] {
  return outputs.filter(({ varies, isVerdict }) => varies && !isVerdict);
}

/** The outputs on which another may be regressed. The evidence chooses its parents among them. */
export function possibleParents(data: Surrogate, child: Output): Output[] {
  if (data.model !== 'conditional' || child.role !== 'objective') return [];
  return varyingNumbers(data).filter((output) => {
    if (output.role !== 'constraint' || !predictorOf(data, output).process) return false;
    // A child inherits the noise of its parents, and would then have more than was stated.
    return !child.noise || predictorOf(data, output).noiseVariances[0] <= LEAST_NOISE ** 2;
  });
}

/** The outputs that share one R. A stated noise needs a nugget of its own. */
export function sharingOutputs(data: Dataset, model: ModelName): Output[] {
  return model === 'separable' ? varyingNumbers(data).filter(({ noise }) => !noise) : [];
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

/** @internal The core needs its platform before it loads. */
import './node/install.js';

export { optimize } from './runners/optimize.js';
export type {
  Evaluate,
  EvaluationContext,
  OptimizeOptions,
  OptimizeResult,
  StopReason,
} from './runners/optimize-types.js';
export { Study } from './study/study.js';
export type { BestTrial, StudyOptions, Trial } from './study/types.js';
export { fit, type FitOptions } from './search/fit.js';
export { logEci } from './search/log-eci.js';
export type { Model } from './search/model.js';
export type { ModelOptions } from './search/options.js';
export type {
  Candidates,
  Graph,
  LeaveOneOut,
  ModelSummary,
  OutputSummary,
  Prediction,
  Scores,
  Suggestion,
} from './search/types.js';
export type {
  Choice,
  ChoiceSpec,
  ConstraintSpec,
  OutputName,
  OutputValues,
  ParameterValues,
  Problem,
  RangeSpec,
} from './problem/types.js';
export { CorboError, type ErrorCode } from './support/errors.js';

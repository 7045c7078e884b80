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
export type {
  AddOptions,
  Amendment,
  AmendOptions,
  BestTrial,
  Doubts,
  StudyOptions,
  Trial,
} from './study/types.js';
export { fit, type FitOptions } from './api/fit.js';
export { logEci } from './api/log-eci.js';
export type { Model } from './api/model.js';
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
  Suspect,
} from './api/types.js';
export type {
  Choice,
  ChoiceSpec,
  ConstraintSpec,
  OutputName,
  OutputSpec,
  OutputValues,
  ParameterValues,
  Problem,
  RangeSpec,
  ValuesSpec,
} from './problem/types.js';
export { CorboError, type ErrorCode } from './support/errors.js';

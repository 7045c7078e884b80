import type { LeaveOneOut } from '../api/types.js';
import type { ParsedProblem } from '../problem/problem.js';
import { own } from '../problem/values.js';
import type { Output } from './outputs.js';

/** An `untested` output has fewer than two values, so that no run can be predicted from another. */
export type Grade = 'good' | 'rough' | 'poor' | 'constant' | 'untested';

/** How well the model predicts one output of runs that it has not seen. */
export interface Accuracy {
  readonly output: Output;
  readonly grade: Grade;
  /** Whether too many runs fall outside their 95% ranges. */
  readonly isTooSure: boolean;
  readonly errors?: LeaveOneOut;
}

/** With fewer runs, a good score may be luck. */
export const RUNS_TO_JUDGE = 10;
const GOOD_R2 = 0.8;
const POOR_R2 = 0.5;
const POOR_COVERAGE = 0.8;

export const isPoor = ({ r2 }: LeaveOneOut): boolean => r2 < POOR_R2;
export const isTooSure = ({ coverage }: LeaveOneOut): boolean => coverage < POOR_COVERAGE;

function gradeOf({ sorted }: Output, errors: LeaveOneOut | undefined): Grade {
  if (!errors || sorted.length === 0) return 'untested';
  if (sorted[0] === sorted.at(-1)) return 'constant';
  return errors.r2 >= GOOD_R2 ? 'good' : errors.r2 >= POOR_R2 ? 'rough' : 'poor';
}

export function accuracyOf(outputs: readonly Output[], leaveOneOut: Record<string, LeaveOneOut>): Accuracy[] {
  return outputs.map((output) => {
    const errors = Object.hasOwn(leaveOneOut, output.name) ? leaveOneOut[output.name] : undefined;
    return {
      output,
      errors,
      grade: gradeOf(output, errors),
      isTooSure: errors !== undefined && isTooSure(errors),
    };
  });
}

/** Whether some output is predicted poorly, too surely, or from too few values to tell. */
export function predictsPoorly(
  { outputs }: ParsedProblem,
  leaveOneOut: Record<string, LeaveOneOut>,
): boolean {
  return outputs.some((name) => {
    const errors = own(leaveOneOut, name) as LeaveOneOut | undefined;
    return !errors || isTooSure(errors) || (new Set(errors.observed).size > 1 && isPoor(errors));
  });
}

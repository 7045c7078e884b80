import type { OutputName, OutputValues, ParameterValues, Problem } from '../problem/types.js';
import { messageOf } from '../support/errors.js';
import { describeDuration, startTimer } from './timing.js';
import type { Evaluation, Runner, Task } from './types.js';

export interface EvaluationContext<P extends Problem = Problem> {
  /** The trial's number. */
  id: number;
  /** The outputs that are wanted: all of them, or only the cheap constraints. */
  measure: readonly OutputName<P>[];
  /** Aborts when the trial runs out of time, or the optimisation is stopped. */
  signal: AbortSignal;
}

/** Measures one trial. Where a single output is wanted, a bare number will do. */
export type Evaluate<P extends Problem = Problem> = (
  parameters: ParameterValues<P>,
  context: EvaluationContext<P>,
) => OutputValues<P> | number | PromiseLike<OutputValues<P> | number>;

/** Evaluates trials by calling a function. `timeout` is in milliseconds. */
export function functionRunner(evaluate: Evaluate, timeout = Infinity): Runner {
  const run = ({ trial, signal }: Task): Promise<Evaluation | undefined> =>
    new Promise((resolve) => {
      const own = new AbortController();
      const end = (evaluation: Evaluation | undefined): void => {
        cancelTimer();
        signal.removeEventListener('abort', stop);
        resolve(evaluation);
      };
      // A result that is ready, but was held up by a long suggestion, is let through first.
      const abandon = (evaluation?: Evaluation): void =>
        void setImmediate(() => (end(evaluation), own.abort()));
      const stop = (): void => abandon();
      const cancelTimer = startTimer(timeout, () =>
        abandon({ reason: `It timed out after ${describeDuration(timeout)}.` }),
      );
      signal.addEventListener('abort', stop);

      const context = { id: trial.id, measure: trial.measure, signal: own.signal };
      (async () => evaluate({ ...trial.parameters }, context))().then(
        (values) => end({ values }),
        (cause: unknown) => end(signal.aborted ? undefined : { reason: messageOf(cause), cause }),
      );
    });
  return { kind: 'function', evaluate: run };
}

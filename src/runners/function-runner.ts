import { messageOf } from '../support/errors.js';
import { runtime } from '../support/platform.js';
import type { Evaluate } from './optimize-types.js';
import { describeDuration, startTimer } from './timing.js';
import type { Evaluation, Runner, Task } from './types.js';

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
        runtime.get().defer(() => (end(evaluation), own.abort()));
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

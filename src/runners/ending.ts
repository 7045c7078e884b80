/** Why a campaign ended, for programs and in words. */
import type { Answer } from '../study/asking.js';
import type { Ledger } from '../study/ledger.js';
import { notesOnBest } from '../study/standing.js';
import { numbered } from '../support/wording.js';
import { trialsOf } from './claims.js';
import { describeFailures, fruitless } from './failures.js';
import type { StopReason } from './optimize-types.js';

export interface Ending {
  stopReason: StopReason;
  message: string;
  allFailed: boolean;
  /** The search's last answer, unless the campaign was aborted. */
  answer?: Answer;
}

interface Circumstances {
  answer: Answer | 'aborted';
  budget: number;
  stopBelow?: number;
  command?: string[];
}

export function endingOf(ledger: Ledger, { answer, budget, stopBelow, command }: Circumstances): Ending {
  const cause = answer === 'aborted' ? answer : answer.refusal!;
  const { name, unit } = ledger.problem.objective;
  const isWaiting = ledger.trials.some(({ state }) => state === 'pending');
  const other = isWaiting ? 'run beside the pending trials' : 'run';
  const sentences = [
    {
      aborted: 'Stopped on request.',
      budget: `The budget of ${budget} is spent.`,
      converged: `Converged: no ${other} is expected to improve ${name} by ${stopBelow}${unit ? ` ${unit}` : ''}.`,
      exhausted: 'The search space is used up: every point has been tried.',
      futile:
        'The search space is used up, but for settings that are all but certain to break a limit. ' +
        'To go on, widen the bounds, refine a step or ease a limit.',
    }[cause],
  ];
  const failed = fruitless(trialsOf(ledger, command));
  sentences.push(...(failed.length > 0 ? [describeFailures(failed)] : notesOnBest(ledger)));
  const forbidden = ledger.forbiddenPending;
  if (forbidden.length > 0) {
    sentences.push(
      `The amended problem forbids the pending ${numbered('trial', forbidden)}, which no run takes up.`,
    );
  }
  return {
    // A program that does not ask for `converged` meets no reason but the three that it may rely on.
    stopReason: cause === 'futile' ? 'exhausted' : cause,
    message: sentences.join(' '),
    allFailed: failed.length > 0,
    answer: answer === 'aborted' ? undefined : answer,
  };
}

/** Tells a simulator that fails in places from one that does not work at all. */
import type { Driver } from '../study/events.js';
import type { Ledger } from '../study/ledger.js';
import { failure, quoted, toOutcome } from '../study/outcome.js';
import type { Outcome, Trial } from '../study/types.js';
import { messageOf } from '../support/errors.js';
import { trialsOf } from './claims.js';
import type { Evaluation } from './types.js';

/** One that fails on 70% of the space fails 15 independent trials once in 200 studies, and spread ones less often. */
export const DEFAULT_MAX_FAILURES = 15;

/** A malformed result throws, as a mistake in the set-up, until the study has had a valid value for every output. */
export function judge(evaluation: Evaluation, trial: Trial, ledger: Ledger): Outcome {
  if ('reason' in evaluation) return failure(evaluation.reason);
  try {
    return toOutcome(evaluation.values, trial, ledger);
  } catch (error) {
    if (ledger.outputNames.every((name) => ledger.measured.has(name))) return failure(messageOf(error));
    evaluation.discard?.();
    throw error;
  }
}

/** The failed trials among a command's, if none of them is done. */
export function fruitless(trials: Trial[]): Trial[] {
  return trials.some(({ state }) => state === 'done') ? [] : trials.filter(({ state }) => state === 'failed');
}

export function describeFailures(failed: Trial[]): string {
  const { id, reason } = failed[failed.length - 1];
  return `${failed.length === 1 ? 'The only trial' : `All ${failed.length} trials`} failed. Trial ${id}: ${reason}`;
}

/** Why going on would only waste the budget, if it would. */
export function reasonToGiveUp(ledger: Ledger, driver: Driver, maxFailures: number): string | undefined {
  const trials = trialsOf(ledger, driver.command);
  const failed = fruitless(trials);
  if (failed.length >= maxFailures) return describeFailures(failed);

  // An output may be missing wherever a limit is broken. Missing everywhere else too, it is never given.
  const unseen = ledger.outputNames.filter((name) => !ledger.measured.has(name));
  if (unseen.length === 0) return undefined;
  const breaksLimit = ({ outputs }: Trial): boolean =>
    ledger.problem.constraints.some(({ name, min, max }) => outputs[name]! < min || outputs[name]! > max);
  // Only this driver's trials count, since the evaluation may have been fixed after the others.
  const own = trials.filter(({ id }) => ledger.assignments.get(id)?.driver.driver === driver.driver);
  const lacking = own.filter(
    (trial) =>
      trial.state === 'done' && unseen.every((name) => trial.measure.includes(name)) && !breaksLimit(trial),
  );
  if (lacking.length < maxFailures) return undefined;
  return `None of ${lacking.length} finished trials gave ${quoted(unseen)}. Check the names of the outputs.`;
}

/**
 * The failures that say nothing about their parameters, because their command never worked, and has since been
 * replaced or given up. Running them again returns their share of the budget, and keeps them from the model.
 */
export function falseFailures(
  ledger: Ledger,
  command: string[] | undefined,
  { maxFailures, budgetIsSpent }: { maxFailures: number; budgetIsSpent: boolean },
): Trial[] {
  const commands = new Map(
    [...ledger.drivers.values()].map((each) => [JSON.stringify(each.command), each.command]),
  );
  return [...commands].flatMap(([text, earlier]) => {
    const trials = trialsOf(ledger, earlier);
    const failed = fruitless(trials);
    const ranOut = budgetIsSpent && failed.length === trials.length;
    const isOver = text !== JSON.stringify(command) || failed.length >= maxFailures || ranOut;
    return isOver ? failed : [];
  });
}

import { CorboError } from '../support/errors.js';
import { didYouMean } from '../support/nearest.js';
import type { Ledger } from './ledger.js';
import { parametersOf, type Row } from './past-runs.js';
import type { Store } from './store.js';
import type { Outcome, Trial } from './types.js';

export interface Telling {
  /** `tell` finishes a pending trial, and `correct` replaces the result of a finished one. */
  event: 'tell' | 'correct';
  id: number;
  outcome(trial: Trial, ledger: Ledger): Outcome;
  /** The parameters that were in truth used, where they differ from those asked. */
  parameters?: Row;
}

function find({ trials }: Ledger, id: number): Trial {
  if (Number.isInteger(id) && id >= 1 && id <= trials.length) return trials[id - 1];
  const pending = trials.filter(({ state }) => state === 'pending').map((trial) => trial.id);
  const remedy =
    pending.length > 0 ? `The pending trials are ${pending.join(', ')}.` : 'None is pending: ask first.';
  throw new CorboError('study', `There is no trial ${String(id)}. ${remedy}`);
}

function checkState({ id, state }: Trial, event: Telling['event']): void {
  if (event === 'tell' && state !== 'pending') {
    throw new CorboError(
      'study',
      `Trial ${id} already has a result (it is ${state}). To change it, use "corbo tell --correct" or study.correct().`,
    );
  }
  if (event === 'correct' && state === 'pending') {
    throw new CorboError('study', `Trial ${id} has no result to correct. Tell it one first.`);
  }
}

function actualParameters(ledger: Ledger, trial: Trial, changes: Row = {}): Trial['parameters'] | undefined {
  if (Object.keys(changes).length === 0) return undefined;
  const names = Object.keys(trial.parameters);
  const unknown = Object.keys(changes).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new CorboError(
      'data',
      `There is no parameter ${JSON.stringify(unknown)}.${didYouMean(unknown, names)}`,
    );
  }
  return parametersOf(ledger, { ...trial.parameters, ...changes }, `trial ${trial.id}`);
}

/** Records a result, and returns the trial with it. */
export function recordResult(store: Store, { event, id, outcome, parameters }: Telling): Trial {
  return store.update((ledger) => {
    const trial = find(ledger, id);
    checkState(trial, event);
    return [
      {
        event,
        trial: id,
        ...outcome(trial, ledger),
        parameters: actualParameters(ledger, trial, parameters),
      },
    ];
  }).trials[id - 1];
}

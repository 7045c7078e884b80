import type { Choice } from '../problem/types.js';
import { CorboError } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import { didYouMean } from '../support/nearest.js';
import type { StudyEvent } from './events.js';
import type { Entry, Ledger } from './ledger.js';
import { failure } from './outcome.js';
import type { Store } from './store.js';
import type { Outcome, Trial } from './types.js';

export type Row = Readonly<Record<string, unknown>>;

export interface Telling {
  /** `tell` finishes a pending trial, and `correct` replaces the result of a finished or abandoned one. */
  event: 'tell' | 'correct';
  id: number;
  outcome(trial: Trial, ledger: Ledger): Outcome;
  /** The parameters that were in truth used, where they differ from those asked. */
  parameters?: Row;
  /** Whether a result is given, and not only parameters. It makes an abandoned trial count again. */
  hasResult?: boolean;
}

export function findEntry({ trials, entries }: Ledger, id: number): Entry {
  if (Number.isInteger(id) && id >= 1 && id <= trials.length) return entries[id - 1];
  const pending = trials.filter(({ state }) => state === 'pending').map((trial) => trial.id);
  const remedy =
    pending.length > 0 ? `The pending trials are ${pending.join(', ')}.` : 'None is pending: ask first.';
  throw new CorboError('study', `There is no trial ${String(id)}. ${remedy}`);
}

/** The number of the next trial, if there is room for `count` more. */
export function nextId({ trials }: Ledger, count = 1): number {
  const remedy = 'Start a new study from the best of them.';
  checkLimit(trials.length + count, LIMITS.runs, `trials with ${count > 1 ? 'these' : 'this one'}`, remedy);
  return trials.length + 1;
}

function checkState({ id, state, abandoned }: Entry, { event, hasResult }: Telling): void {
  if (event === 'tell' && abandoned) {
    throw new CorboError(
      'study',
      `Trial ${id} is abandoned. To give it a result that counts, use "corbo tell --correct" or study.correct().`,
    );
  }
  if (event === 'tell' && state !== 'pending') {
    throw new CorboError(
      'study',
      `Trial ${id} already has a result (it is ${state}). To change it, use "corbo tell --correct" or study.correct().`,
    );
  }
  if (event === 'correct' && state === 'pending' && !(abandoned && hasResult)) {
    throw new CorboError('study', `Trial ${id} has no result to correct. Tell it one first.`);
  }
}

/** A row's own numbers, since a round trip through the search space would change their last digits. */
export function parametersOf({ problem }: Ledger, row: Row, place: string): Record<string, Choice> {
  const point = problem.space.toPoint(row, place);
  return Object.fromEntries(
    problem.parameters.map((parameter, index) => [
      parameter.name,
      parameter.kind === 'choice' ? parameter.choices[point[index]] : Number(row[parameter.name]) + 0,
    ]),
  );
}

function actualParameters(ledger: Ledger, entry: Entry, changes: Row = {}): Trial['parameters'] | undefined {
  const names = ledger.problem.parameters.map(({ name }) => name);
  // A trial from an earlier problem may be handed back whole, with a parameter that has been removed since.
  const unknown = Object.keys(changes).find(
    (name) => !names.includes(name) && changes[name] !== entry.parameters[name],
  );
  if (unknown !== undefined) {
    throw new CorboError(
      'data',
      `There is no parameter ${JSON.stringify(unknown)}.${didYouMean(unknown, names)}`,
    );
  }
  const actual = parametersOf(ledger, { ...entry.parameters, ...changes }, `trial ${entry.id}`);
  return Object.keys(changes).length === 0 ? undefined : actual;
}

/** Records a result, and returns the trial with it. */
export function recordResult(store: Store, telling: Telling): Trial {
  const { id, outcome, parameters, hasResult } = telling;
  return store.update((ledger) => {
    const entry = findEntry(ledger, id);
    checkState(entry, telling);
    const result: StudyEvent = {
      event: entry.state === 'pending' ? 'tell' : 'correct',
      trial: id,
      ...outcome({ ...entry, feasible: false }, ledger),
      parameters: actualParameters(ledger, entry, parameters),
    };
    return entry.abandoned && hasResult ? [result, { event: 'restore', trial: id }] : [result];
  }).trials[id - 1];
}

/** Records a run that was not asked for. Without an outcome, it is pending. */
export function recordOwnRun(store: Store, settings: Row, outcome?: Telling['outcome']): Trial {
  let id = 0;
  const { trials } = store.update((ledger) => {
    id = nextId(ledger);
    const parameters = parametersOf(ledger, settings, 'the new run');
    const planned = { id, parameters, outputs: {}, measure: ledger.outputNames, cost: 0 };
    const result = outcome?.({ ...planned, state: 'pending', feasible: false }, ledger);
    return [{ event: 'add', trial: id, parameters, outputs: {}, ...result }];
  });
  return trials[id - 1];
}

/** Sets trials aside, with all that is recorded of them. One that is abandoned already takes a new reason. */
export function abandonTrials(store: Store, ids: readonly number[], why = ''): Trial[] {
  const reason = why.trim() === '' ? undefined : failure(why).reason;
  const { trials } = store.update((ledger) =>
    ids
      .filter((id) => !findEntry(ledger, id).abandoned || reason !== undefined)
      .map((trial) => ({ event: 'abandon', trial, reason })),
  );
  return ids.map((id) => trials[id - 1]);
}

/** Gives abandoned trials the states that they had. */
export function restoreTrials(store: Store, ids: readonly number[]): Trial[] {
  const { trials } = store.update((ledger) =>
    [...new Set(ids)].map((id) => {
      const { abandoned, state, parameters } = findEntry(ledger, id);
      if (!abandoned) throw new CorboError('study', `Trial ${id} is not abandoned: it is ${state}.`);
      // The problem may have been amended meanwhile, and have no place for it.
      ledger.problem.space.toPoint(parameters, `trial ${id}`);
      return { event: 'restore', trial: id };
    }),
  );
  return ids.map((id) => trials[id - 1]);
}

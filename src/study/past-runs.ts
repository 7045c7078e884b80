import { ownColumn } from '../problem/columns.js';
import { noiseValues } from '../problem/noise.js';
import { toRuns } from '../problem/runs.js';
import { CorboError } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import type { Ledger } from './ledger.js';
import type { Run } from './likeness.js';
import { failure } from './outcome.js';
import { fatesOf, type Fate } from './row-fates.js';
import { matchRows, type Matching } from './row-matching.js';
import { describeEdits, describeFates } from './row-notes.js';
import type { Store } from './store.js';
import { parametersOf, type Row } from './telling.js';
import type { AddOptions, Trial } from './types.js';

function readRows(ledger: Ledger, rows: readonly Row[], place: (row: number) => string): Run[] {
  const { problem } = ledger;
  const [idColumn, stateColumn, reasonColumn] = ['trial', 'state', 'reason'].map((name) =>
    ownColumn(name, problem),
  );
  return toRuns(problem, rows, place).map(({ outputs: values, state }, index) => {
    const row = rows[index];
    const entries = problem.outputs.map((name, at) => [name, values[at] + 0] as const);
    const measured = entries.filter(([, value]) => Number.isFinite(value));
    const noise = measured.length > 0 ? noiseValues(problem, row, place(index)) : {};
    const outputs = { ...Object.fromEntries(measured), ...noise };
    const reason = String(row[reasonColumn] ?? '');
    // Results that were typed into an export count, though its state still says `pending`.
    return {
      parameters: parametersOf(ledger, row, place(index)),
      outputs,
      id: Number(row[idColumn]),
      stated: String(row[stateColumn]).trim().toLowerCase(),
      place: place(index),
      ...(state === 'failed' && failure(reason || 'It was imported as failed.', outputs)),
      ...(state === 'abandoned' && {
        abandoned: { reason: reason.trim() ? failure(reason).reason : undefined },
      }),
    };
  });
}

function unmatched(ledger: Ledger, runs: readonly Run[]): Matching {
  const { twins } = matchRows(ledger, runs, false);
  return { matches: [], twins, hasOwnNumbers: false, dropped: [] };
}

/**
 * Adds rows to a study, and returns the trials that this added or changed. A run that the study already holds
 * is passed over, so that adding a table twice does no harm. `docs/by-hand.md` says what each row becomes.
 */
export function addPastRuns(
  store: Store,
  rows: readonly object[],
  { correct = false, asNew = false, onNote }: AddOptions = {},
  place = (row: number): string => `run ${row + 1}`,
): Trial[] {
  if (!Array.isArray(rows)) {
    throw new CorboError('data', 'The past runs must be an array with an object for each run.');
  }
  if (correct && asNew)
    throw new CorboError('option', 'Rows cannot both be new and correct trials. Ask for one.');
  let fates: Fate[] = [];
  let notes: string[] = [];
  const { trials } = store.update((ledger) => {
    const runs = readRows(ledger, rows as Row[], place);
    const matching = asNew ? unmatched(ledger, runs) : matchRows(ledger, runs, correct);
    fates = fatesOf(ledger, runs, matching, correct);
    if (!correct && fates.some(({ kind }) => kind === 'correction')) {
      const edits = fates.filter(({ kind }) => kind === 'correction' || kind === 'outdated');
      throw new CorboError('data', describeEdits(ledger, edits));
    }
    const added = fates.filter(({ trial }) => trial > ledger.trials.length).length;
    checkLimit(ledger.trials.length + added, LIMITS.runs, 'trials with these runs', 'Add fewer.');
    notes = onNote ? describeFates(ledger, fates, matching) : [];
    return fates.flatMap(({ events }) => events);
  });
  for (const note of notes) onNote?.(note);
  return fates.filter(({ events }) => events.length > 0).map(({ trial }) => trials[trial - 1]);
}

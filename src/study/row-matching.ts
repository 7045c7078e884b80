/** Which of a study's trials each row of a table is. */
import type { Entry, Ledger } from './ledger.js';
import {
  agrees,
  AS_ASKED,
  fartherThan,
  hasResult,
  laterResults,
  otherResults,
  otherSettings,
  resembles,
  settingsKey,
  shownSetting,
  type Run,
} from './likeness.js';

export interface Matching {
  /** By row: its trial. No trial is given to two rows, since replicates are runs too. */
  matches: (Entry | undefined)[];
  /** By row: an earlier trial with its settings. */
  twins: (Entry | undefined)[];
  /** Whether the table numbers its rows in a way of its own. */
  hasOwnNumbers: boolean;
  /** Imported trials that the table lacks, though it has those on either side. */
  dropped: Entry[];
}

/** A trial as it stands, and as it was before each correction. */
export function versionsOf({ superseded }: Ledger, entry: Entry): Entry[] {
  return [entry, ...(superseded.get(entry.id) ?? [])];
}

function bySettings(ledger: Ledger): Map<string, Entry[]> {
  const { problem } = ledger;
  const index = new Map<string, Entry[]>();
  for (const entry of ledger.entries) {
    const exact = versionsOf(ledger, entry).map(({ parameters }) => parameters);
    const keys = [...exact, shownSetting(ledger, entry)].map((values) => settingsKey(problem, values));
    for (const key of new Set(keys)) {
      if (index.has(key)) index.get(key)!.push(entry);
      else index.set(key, [entry]);
    }
  }
  return index;
}

/** By row, the trial with its number. When most rows look nothing like theirs, the numbers are another list's. */
function byNumber(
  ledger: Ledger,
  runs: readonly Run[],
): { named: (Entry | undefined)[]; alike: boolean[]; hasOwnNumbers: boolean } {
  const all = runs.map(({ id }): Entry | undefined => ledger.entries[id - 1]);
  const alike = all.map(
    (entry, row) => !!entry && versionsOf(ledger, entry).some((each) => resembles(ledger, runs[row], each)),
  );
  const hasOwnNumbers = 2 * alike.filter(Boolean).length < all.filter(Boolean).length;
  const isAsAsked = (entry: Entry, run: Run): boolean =>
    fartherThan(AS_ASKED, ledger.problem, run.parameters, entry.parameters).length === 0;
  const named = all.map((entry, row) =>
    entry && (!hasOwnNumbers || isAsAsked(entry, runs[row])) ? entry : undefined,
  );
  return { named, alike, hasOwnNumbers };
}

/** With `correct`, any row that differs from a trial at its settings is that trial, and else only in a table seen before. */
export function matchRows(ledger: Ledger, runs: readonly Run[], correct: boolean): Matching {
  const matches = runs.map((): Entry | undefined => undefined);
  const taken = new Set<number>();
  const index = bySettings(ledger);
  const atSettings = runs.map(({ parameters }) => index.get(settingsKey(ledger.problem, parameters)) ?? []);
  const { named, alike, hasOwnNumbers } = byNumber(ledger, runs);
  const numbered = (row: number): Entry[] => (named[row] ? [named[row]] : []);
  /** Gives each row that has no trial the first free one of its candidates that passes. Returns the rows that got one. */
  const match = (
    candidates: (row: number) => Entry[],
    passes: (run: Run, entry: Entry) => boolean,
  ): number[] =>
    [...runs.keys()].filter((row) => {
      if (matches[row]) return false;
      matches[row] = candidates(row).find((entry) => !taken.has(entry.id) && passes(runs[row], entry));
      return matches[row] && taken.add(matches[row].id);
    });
  const completes = (run: Run, entry: Entry): boolean =>
    hasResult(run) && versionsOf(ledger, entry).some((version) => agrees(ledger, run, version));
  const isSame = (run: Run, entry: Entry): boolean =>
    hasResult(run) &&
    versionsOf(ledger, entry).some(
      (each) => agrees(ledger, run, each) && laterResults(run, each).length === 0,
    );

  // The surest kind of match goes first, lest a weaker one take its trial.
  match(numbered, completes);
  match(
    (row) => (alike[row] ? numbered(row) : []),
    () => true,
  );
  match((row) => atSettings[row], isSame);
  match(numbered, () => true);
  match(
    (row) => atSettings[row],
    (run, entry) => !entry.abandoned && completes(run, entry),
  );
  match(
    (row) => atSettings[row],
    (_, { state, abandoned }) => state === 'pending' && !abandoned,
  );
  // A row with no result may date from when its trial was pending. If that never was, it plans a repeat.
  match(
    (row) => atSettings[row],
    (run, { id }) => !hasResult(run) && !ledger.bornFinished.has(id),
  );

  // A table that has lost a trial's row and gained one much like it has probably had a cell fixed.
  const seen = new Set(taken);
  const isBesideSeen = ({ id }: Entry): boolean => seen.has(id - 1) || seen.has(id + 1);
  const isFinished = ({ state, abandoned }: Entry): boolean => state !== 'pending' && !abandoned;
  const lost = ledger.entries.filter(
    (entry) =>
      ledger.bornFinished.has(entry.id) && isFinished(entry) && !seen.has(entry.id) && isBesideSeen(entry),
  );
  const hasFixedSetting = (run: Run, entry: Entry): boolean =>
    entry.state === 'done' &&
    otherResults(ledger, run, entry).length === 0 &&
    otherSettings(ledger, run, entry).length === 1;
  const edited = [
    ...match(
      (row) => atSettings[row],
      (run, entry) => hasResult(run) && isFinished(entry),
    ),
    ...match(
      () => lost,
      (run, entry) => hasResult(run) && hasFixedSetting(run, entry),
    ),
  ];
  if (!correct && !edited.some((row) => isBesideSeen(matches[row]!))) {
    for (const row of edited) matches[row] = undefined;
  }

  const isEnclosed = ({ id }: Entry): boolean => seen.has(id - 1) && seen.has(id + 1);
  return {
    matches,
    twins: atSettings.map((entries) => entries.find(({ abandoned }) => !abandoned)),
    hasOwnNumbers,
    dropped: lost.filter((entry) => !taken.has(entry.id) && isEnclosed(entry)),
  };
}

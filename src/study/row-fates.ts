/** What each row of a table does to a study. */
import type { StudyEvent } from './events.js';
import type { Entry, Ledger } from './ledger.js';
import {
  agrees,
  hasResult,
  laterResults,
  otherResults,
  otherSettings,
  settingsKey,
  type Run,
} from './likeness.js';
import { formerOutputs } from './outcome.js';
import { versionsOf, type Matching } from './row-matching.js';

/** An `outdated` row is its trial as it was before a correction. */
export type FateKind =
  'new' | 'repeat' | 'result' | 'completion' | 'correction' | 'abandonment' | 'outdated' | 'known';

export interface Fate {
  kind: FateKind;
  run: Run;
  trial: number;
  /** The row's trial as it stood or, for a repeat, the trial that is repeated. */
  before?: Entry;
  events: StudyEvent[];
}

function kindOf(ledger: Ledger, run: Run, entry: Entry, correct: boolean): FateKind {
  if (!hasResult(run)) return 'known';
  if (entry.state === 'pending') return entry.abandoned ? 'correction' : 'result';
  if (agrees(ledger, run, entry)) return laterResults(run, entry).length > 0 ? 'completion' : 'known';
  const earlier = versionsOf(ledger, entry).find((version) => agrees(ledger, run, version));
  if (!earlier || laterResults(run, earlier).length > 0) return 'correction';
  const hasOnlyGrown = agrees(
    ledger,
    { ...run, outputs: { ...(entry.outputs as Run['outputs']), ...run.outputs } },
    entry,
  );
  return hasOnlyGrown ? 'known' : correct ? 'correction' : 'outdated';
}

/** The row's result. Where the row has only rounded a value of a finished trial, the trial keeps its own digits. */
function resultOf(ledger: Ledger, run: Run, entry: Entry): StudyEvent {
  const { problem } = ledger;
  const { id: trial, state } = entry;
  if (state === 'pending') {
    const isMoved = settingsKey(problem, run.parameters) !== settingsKey(problem, entry.parameters);
    const parameters = isMoved ? run.parameters : undefined;
    return { event: 'tell', trial, outputs: run.outputs, reason: run.reason, parameters };
  }
  const changed = [...otherResults(ledger, run, entry), ...laterResults(run, entry)];
  const values = Object.entries(run.outputs).map(([name, value]) => [
    name,
    changed.includes(name) ? value : entry.outputs[name],
  ]);
  const moved = otherSettings(ledger, run, entry).map((name) => [name, run.parameters[name]]);
  return {
    event: 'correct',
    trial,
    outputs: { ...Object.fromEntries(values), ...formerOutputs(entry.outputs, ledger) },
    reason: run.reason,
    parameters: moved.length > 0 ? { ...entry.parameters, ...Object.fromEntries(moved) } : undefined,
  };
}

function fateOfMatched(ledger: Ledger, run: Run, before: Entry, correct: boolean): Fate {
  const trial = before.id;
  let kind = kindOf(ledger, run, before, correct);
  const events = kind === 'known' || kind === 'outdated' ? [] : [resultOf(ledger, run, before)];
  if (run.abandoned && !before.abandoned) {
    events.push({ event: 'abandon', trial, ...run.abandoned });
    if (kind !== 'correction') kind = 'abandonment';
  }
  if (before.abandoned && !run.abandoned && kind === 'correction') events.push({ event: 'restore', trial });
  return { kind, run, trial, before, events };
}

export function fatesOf(
  ledger: Ledger,
  runs: readonly Run[],
  { matches, twins }: Matching,
  correct: boolean,
): Fate[] {
  let count = ledger.trials.length;
  return runs.map((run, row) => {
    if (matches[row]) return fateOfMatched(ledger, run, matches[row], correct);
    const [trial, { parameters, outputs, reason, abandoned }] = [++count, run];
    const events: StudyEvent[] = [{ event: 'add', trial, parameters, outputs, reason }];
    if (abandoned) events.push({ event: 'abandon', trial, ...abandoned });
    return { kind: twins[row] ? 'repeat' : 'new', run, trial, before: twins[row], events };
  });
}

/** What the commands of a study say of values that look like mistakes, with the command that corrects each. */
import type { Model } from '../api/model.js';
import type { Suspect } from '../api/types.js';
import { shellWord } from '../runners/shell-word.js';
import { doubtsOf } from '../study/doubts.js';
import { refit } from '../study/modelling.js';
import type { Store } from '../study/store.js';
import type { Doubts, Trial } from '../study/types.js';
import { CorboError } from '../support/errors.js';
import { doubtNotes } from './doubts.js';

export interface TrialDoubts {
  doubts: Doubts;
  /** On results and then on settings, and on results alone. */
  notes: string[];
  resultNotes: string[];
  /** Why a result is not to be taken at its word, as in `if its result is right`. */
  proviso(trial: Trial): string | undefined;
}

/** A fit to more runs takes too long for a command that only records. */
const MOST_RUNS_TO_CHECK = 2000;

function tellCommand(store: Store, id: number, flags: string[], values: string[]): string {
  const dashes = values.some((value) => value.startsWith('-')) ? ['--'] : [];
  const words = ['--study', store.file!.name, String(id), ...flags, ...dashes, ...values];
  return `corbo tell ${words.map(shellWord).join(' ')}`;
}

function resultCorrection(store: Store, { run, output, reason, likely }: Suspect): string {
  const [cause, value] = reason === 'code' ? ['was not measured', 'NA'] : ['is wrong', likely ?? 'VALUE'];
  const { state, outputs, reason: failure } = store.refresh().trials[run];
  // A failed trial stays so only if it is told again, whole.
  const [flags, kept] = state === 'failed' ? [[`--failed=${failure}`], outputs] : [[], {}];
  const values = Object.entries({ ...kept, [output]: value }).map((pair) => pair.join('='));
  return `If it ${cause}:\n  ${tellCommand(store, run + 1, ['--correct', ...flags], values)}`;
}

function settingCorrection(store: Store, { id, state }: Trial, names: string[]): string {
  const values = names.map((name) => `${name}=VALUE`);
  if (state === 'pending') return `If so, give ${values.join(' ')} with its result.`;
  return `If so:\n  ${tellCommand(store, id, ['--correct'], values)}`;
}

/** The doubts about some trials, or about all. */
export function trialDoubts(store: Store, model: Model | undefined, among?: readonly Trial[]): TrialDoubts {
  const ledger = store.refresh();
  const doubts = doubtsOf(ledger, model, { among, correction: settingCorrection.bind(undefined, store) });
  const resultNotes = doubtNotes(ledger.problem, doubts.results, {
    place: (run) => `Trial ${run + 1}`,
    correction: (suspect) => resultCorrection(store, suspect),
  });
  return {
    doubts,
    resultNotes,
    notes: [...resultNotes, ...doubts.settings],
    proviso: ({ id }) =>
      doubts.results.some(({ trial }) => trial === id) ? 'if its result is right' : undefined,
  };
}

/** The doubts about trials that were just recorded. They are safe in the file, so no fault of the check is an error. */
export function checkTrials(
  store: Store,
  trials: readonly Trial[],
  mostRuns = MOST_RUNS_TO_CHECK,
): TrialDoubts {
  const unchecked = (why: string): TrialDoubts => {
    const found = trialDoubts(store, undefined, trials);
    return {
      ...found,
      notes: [...found.notes, `No result was checked for mistakes. ${why}`],
      proviso: () => 'unchecked',
    };
  };
  const hasResult = trials.some(
    ({ state, outputs }) => state !== 'abandoned' && Object.keys(outputs).length > 0,
  );
  if (!hasResult) return trialDoubts(store, undefined, trials);
  if (store.refresh().observations.length > mostRuns) {
    return unchecked(`With over ${mostRuns} trials, that is left to "corbo ask" and "corbo best".`);
  }
  try {
    return trialDoubts(store, refit(store), trials);
  } catch (error) {
    if (error instanceof CorboError) return unchecked(error.message);
    throw error;
  }
}

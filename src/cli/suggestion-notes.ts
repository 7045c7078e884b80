/** What `suggest` says beside its rows. */
import type { Suggested } from '../api/suggest.js';
import type { Prediction } from '../api/types.js';
import { predictsPoorly } from '../report/accuracy.js';
import { LEAST_CHANCE, type GainEvidence } from '../report/gain.js';
import { counted } from '../support/wording.js';
import { futileNote, gainNote, stopNote } from './gain-notes.js';
import type { LoadedRuns } from './load-runs.js';
import { noteAim, noteExtrapolations, noteSuspects } from './model-notes.js';
import { note } from './print.js';

/** `Suggestions 2, 3 and 5`, from indexes. */
function which(rows: readonly number[], count: number): string {
  if (rows.length === count) return count === 1 ? 'The suggestion' : 'Each suggestion';
  const numbers = rows.map((row) => row + 1);
  return numbers.length === 1
    ? `Suggestion ${numbers[0]}`
    : `Suggestions ${numbers.slice(0, -1).join(', ')} and ${numbers.at(-1)}`;
}

function noteRisks({ observations }: LoadedRuns, { suggestions, futile, gain }: Suggested): void {
  const noteRows = (test: (row: Prediction, at: number) => boolean, text: (rows: string) => string): void => {
    const rows = [...suggestions.keys()].filter((at) => test(suggestions[at].prediction!, at));
    if (rows.length > 0) note(text(which(rows, suggestions.length)));
  };
  noteRows((_, at) => futile.includes(at), futileNote);
  const advice = gain === undefined ? ' Check the limits and their units, or widen the bounds.' : '';
  noteRows(
    ({ pFeasible }, at) => pFeasible < LEAST_CHANCE && !futile.includes(at),
    (rows) => `${rows}: the chance of meeting the limits is under 1%.${advice}`,
  );
  if (!observations.some(({ state }) => state === 'failed')) return;
  noteRows(
    ({ pFailure = 0 }) => pFailure > 0.5,
    (rows) => `${rows}: more likely to fail than to give a result, judging by the runs that failed.`,
  );
}

/** Says what the suggestions rest on and what they are worth. Returns false if they fall short of `stopBelow`. */
export function noteWorth(loaded: LoadedRuns, suggested: Suggested, stopBelow?: number): boolean {
  const { problem, observations } = loaded;
  const { model, gain, suggestions } = suggested;
  const suspects = model && noteSuspects(loaded, model);
  if (suggestions.length === 0) return true;
  if (model) noteAim(loaded, model);
  else {
    const finished = counted(observations.filter(({ state }) => state === 'done').length, 'finished run');
    note(`With ${finished}, there is too little data for a model. The suggestions fill the space evenly.`);
  }
  if (stopBelow !== undefined && gain === undefined)
    note('There is no expected gain yet, so --stop-below does not apply.');
  if (!model) return true;
  if (gain !== undefined) {
    const evidence: GainEvidence = {
      ...{ problem, observations, gain, suspects },
      predictsPoorly: predictsPoorly(problem, model.leaveOneOut()),
    };
    const stops = stopBelow !== undefined && gain < stopBelow;
    note(stops ? `${stopNote(evidence, stopBelow)} No run is suggested.` : gainNote(evidence));
    if (stops) return false;
  }
  noteRisks(loaded, suggested);
  noteExtrapolations(loaded, (output) => suggestions.map(({ prediction }) => prediction!.mean[output]));
  return true;
}

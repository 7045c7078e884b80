/** What the commands say of values that look like mistakes. */
import type { Suspect } from '../api/types.js';
import type { ParsedProblem } from '../problem/problem.js';
import { quote } from '../problem/values.js';
import { doubtText, treatmentText } from '../report/doubts.js';
import { counted } from '../support/wording.js';

export interface Doubting {
  /** A run's place, as in `runs.csv, line 7` or `trial 21`. */
  place(run: number): string;
  /** How to correct the value, as a sentence. */
  correction(suspect: Suspect): string;
}

/** The most values that get a message of their own. One more message gives the places of the rest. */
const MOST_MESSAGES = 5;
const MOST_PLACES = 20;

export function doubtNote(problem: ParsedProblem, suspect: Suspect, doubting: Doubting): string {
  const doubt = `${quote(suspect.output)} ${doubtText(problem, suspect)}`;
  return `${doubting.place(suspect.run)}: ${doubt} ${treatmentText(suspect)} ${doubting.correction(suspect)}`;
}

/** A few messages, however many values are doubted. */
export function doubtNotes(
  problem: ParsedProblem,
  suspects: readonly Suspect[],
  doubting: Doubting,
): string[] {
  const notes = suspects.slice(0, MOST_MESSAGES).map((suspect) => doubtNote(problem, suspect, doubting));
  const rest = suspects.slice(MOST_MESSAGES);
  if (rest.length === 0) return notes;
  const places = rest
    .slice(0, MOST_PLACES)
    .map(({ run, output, value }) => `${doubting.place(run)} (${quote(output)} is ${value})`);
  const more = rest.length > MOST_PLACES ? '; …' : '.';
  return [...notes, `Check ${counted(rest.length, 'more value')}: ${places.join('; ')}${more}`];
}

import { ownColumn } from '../problem/columns.js';
import type { ParsedProblem } from '../problem/problem.js';
import { RUN_STATES } from '../problem/runs.js';
import { CorboError } from '../support/errors.js';
import { quote, quoteAll } from './cells.js';
import { somePlaces, type Table } from './read.js';
import { statusOf } from './status-words.js';

type Note = (message: string) => void;

const STATES: readonly unknown[] = RUN_STATES;
const DONE = /^(done|completed?|finished|ok|success(ful)?|succeeded)$/;

/** Puts the `state` column in corbo's words. One that holds no states, such as a state of matter, is the user's own. */
function settleStateColumn({ rows, place }: Table, column: string, onNote: Note): void {
  const stated = rows.filter((row) => row[column] !== undefined);
  const words = stated.map((row) => String(row[column]).toLowerCase());
  const states = words.map((word) => (DONE.test(word) ? 'done' : statusOf(word)));
  if (words.some((word) => STATES.includes(word)) || !states.includes(undefined)) {
    stated.forEach((row, at) => (row[column] = states[at] ?? words[at]));
    return;
  }
  onNote(
    `${place(rows.indexOf(stated[0]))}: the column "${column}" is ignored, as it never says done, failed or pending.`,
  );
  for (const row of rows) delete row[column];
}

const READINGS = {
  pending: 'a run that is not done yet',
  failed: 'a failed run',
  missing: "a result that is missing. The row's other results count",
};

/** Takes the status words out of the results, and gives their rows the state that they stand for. */
function settleStatusWords({ rows, place }: Table, problem: ParsedProblem, onNote: Note): void {
  const [state, reason] = ['state', 'reason'].map((name) => ownColumn(name, problem));
  const read = new Map<keyof typeof READINGS, { at: number[]; words: Set<string> }>();
  rows.forEach((row, at) => {
    const worded = problem.outputs.filter((name) => typeof row[name] === 'string');
    if (worded.length === 0) return;
    const name = worded.find((each) => statusOf(row[each]) === 'failed') ?? worded[0];
    const word = String(row[name]);
    const status = statusOf(word)!;
    for (const each of worded) row[each] = undefined;
    if (row[state] === 'abandoned') return;
    const isMeasured = problem.outputs.some((each) => row[each] !== undefined);
    if (row[state] === 'done' && status === 'pending' && !isMeasured) {
      throw new CorboError(
        'data',
        `${place(at)}: ${quote(name)} says ${quote(word)}, but ${quote(state)} says done. Correct one of them.`,
      );
    }
    // A state that the user wrote outranks a word, but for the `pending` that is left over from an export.
    const goesOn = isMeasured && (status === 'pending' || row[state] === 'done');
    const reading = row[state] === 'failed' ? 'failed' : goesOn ? 'missing' : status;
    if (reading !== 'missing' && (row[state] === undefined || STATES.includes(row[state])))
      row[state] = reading;
    if (reading === 'failed') row[reason] ??= `${name}: ${word}`;
    if (!read.has(reading)) read.set(reading, { at: [], words: new Set() });
    read.get(reading)!.at.push(at);
    read.get(reading)!.words.add(word);
  });
  for (const [reading, { at, words }] of read) {
    const verb = words.size > 1 ? 'are each' : 'is';
    onNote(`${somePlaces(at, place)}: ${quoteAll([...words])} ${verb} read as ${READINGS[reading]}.`);
  }
}

/** Leaves each row with numbers for results, and with one of corbo's states or none. */
export function settleStates(table: Table, problem: ParsedProblem, onNote: Note = () => {}): void {
  settleStateColumn(table, ownColumn('state', problem), onNote);
  settleStatusWords(table, problem, onNote);
}

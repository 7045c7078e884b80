/** What became of a table's rows, in words: a line for each row, or one for all of a kind when they are many. */
import { own } from '../problem/values.js';
import { counted, numbered } from '../support/wording.js';
import type { Entry, Ledger } from './ledger.js';
import { hasOtherState, hasResult, laterResults, otherResults, otherSettings, type Run } from './likeness.js';
import type { Fate, FateKind } from './row-fates.js';
import type { Matching } from './row-matching.js';

/** As many lines of one kind as a person reads. */
const MOST_LINES = 5;

/** As in `strength 22.4 in place of 224`. */
function differences(ledger: Ledger, run: Run, entry: Entry): string {
  const shown = (values: object, name: string): string =>
    JSON.stringify(own(values as Record<string, unknown>, name)) ?? 'empty';
  const changes = (names: string[], given: object, held: object): string[] =>
    names.map((name) => `${name} ${shown(given, name)} in place of ${shown(held, name)}`);
  const isFinished = entry.state !== 'pending' && hasResult(run);
  const state = run.reason === undefined ? 'done' : 'failed';
  const results = [
    ...changes(otherResults(ledger, run, entry), run.outputs, entry.outputs),
    ...laterResults(run, entry).map((name) => `${name} ${shown(run.outputs, name)}`),
    ...(hasOtherState(run, entry) ? [`${state} in place of ${entry.state}`] : []),
  ];
  const settings = changes(otherSettings(ledger, run, entry), run.parameters, entry.parameters);
  return [...settings, ...(isFinished ? results : [])].join(', ');
}

const stateOf = (run: Run): string =>
  run.abandoned ? ', abandoned' : run.reason !== undefined ? ', failed' : hasResult(run) ? '' : ', pending';

/** For each kind, the words for one row and for many. `trials` is as in `trials 3–9`. */
const WORDS: Record<FateKind, { one(fate: Fate): string; many(trials: string): string }> = {
  new: {
    one: ({ trial, run }) => `the new trial ${trial}${stateOf(run)}`,
    many: (trials) => `the new ${trials}`,
  },
  repeat: {
    one: ({ trial, run, before }) => `the new trial ${trial}${stateOf(run)}, a repeat of trial ${before!.id}`,
    many: (trials) => `the new ${trials}, which repeat earlier ones`,
  },
  result: {
    one: ({ trial }) => `the result of the pending trial ${trial}`,
    many: (trials) => `the results of the pending ${trials}`,
  },
  completion: {
    one: ({ trial }) => `completes trial ${trial}`,
    many: (trials) => `more outputs of ${trials}`,
  },
  correction: { one: ({ trial }) => `corrects trial ${trial}`, many: (trials) => `corrections of ${trials}` },
  abandonment: {
    one: ({ trial }) => `abandons trial ${trial}`,
    many: (trials) => `${trials}, now abandoned`,
  },
  outdated: {
    one: ({ trial }) => `passed over, as it is trial ${trial} before a correction`,
    many: (trials) => `passed over, as they are ${trials} before a correction`,
  },
  known: {
    one: ({ trial }) => `already there, as trial ${trial}`,
    many: (trials) => `already there, as ${trials}`,
  },
};

function lineFor(ledger: Ledger, fate: Fate): string {
  const { kind, run, before } = fate;
  const changes = before ? differences(ledger, run, before) : '';
  const fateOfChanges = kind === 'known' ? '. The study keeps its own' : '';
  const detail = changes && (kind !== 'known' || !hasResult(run)) ? `, with ${changes}${fateOfChanges}` : '';
  return `${run.place}: ${WORDS[kind].one(fate)}${detail}.`;
}

const trialsOf = (fates: readonly Fate[]): string =>
  numbered(
    'trial',
    fates.map(({ trial }) => trial).sort((a, b) => a - b),
  );

function linesFor(ledger: Ledger, fates: readonly Fate[], kind: FateKind): string[] {
  const some = fates.filter((fate) => fate.kind === kind);
  // Among many rows that do what is expected, those that move a trial's settings keep a line of their own.
  const isNotable = ({ run, before }: Fate): boolean =>
    kind === 'correction' ||
    (!!before && before.state === 'pending' && otherSettings(ledger, run, before).length > 0);
  const listed = some.length <= MOST_LINES ? some : some.filter(isNotable).slice(0, MOST_LINES);
  const rest = some.filter((fate) => !listed.includes(fate));
  const lines = listed.map((fate) => lineFor(ledger, fate));
  if (rest.length === 1) return [...lines, lineFor(ledger, rest[0])];
  return rest.length === 0
    ? lines
    : [...lines, `${counted(rest.length, 'row')}: ${WORDS[kind].many(trialsOf(rest))}.`];
}

/** What the user may have meant instead, and how to get it. */
function cautions(fates: readonly Fate[], { hasOwnNumbers, dropped }: Matching): string[] {
  const known = fates.filter(({ kind }) => kind === 'known');
  const stillAbandoned = known.filter(({ run, before }) => before!.abandoned && !run.abandoned);
  const repeats = fates.filter(
    ({ kind, run, before }) => kind === 'repeat' && hasResult(run) && before!.state !== 'pending',
  );
  const renumbered = fates.filter(
    ({ kind, run, trial }) => ['new', 'repeat'].includes(kind) && run.id > 0 && run.id !== trial,
  );
  const ids = (entries: readonly Entry[]): number[] => [...new Set(entries.map(({ id }) => id))];
  const said: [when: boolean, text: () => string][] = [
    [
      hasOwnNumbers,
      () =>
        'The table\'s trial numbers are not used, as its rows look nothing like those trials. To record such a result, name the trial in "corbo tell".',
    ],
    [
      !hasOwnNumbers && renumbered.length > 0,
      () => `The table has other numbers for ${trialsOf(renumbered)}. Use the study's from here on.`,
    ],
    [
      stillAbandoned.length > 0,
      () => `Still abandoned: ${trialsOf(stillAbandoned)}. "corbo tell N --restore" undoes that.`,
    ],
    [
      repeats.length > 0,
      () =>
        `A repeat counts beside the earlier result. If it is meant to replace it, abandon ${numbered('trial', ids(repeats.map(({ before }) => before!)))}.`,
    ],
    [
      dropped.length > 0,
      () =>
        `The table no longer has ${numbered('trial', ids(dropped))}. The study does, until you abandon or correct it.`,
    ],
    [
      known.length === fates.length && known.length > 0,
      () => 'If the rows are further runs, planned or made, add --new (in code, asNew).',
    ],
  ];
  return said.filter(([when]) => when).map(([, text]) => text());
}

export function describeFates(ledger: Ledger, fates: readonly Fate[], matching: Matching): string[] {
  const kinds = Object.keys(WORDS) as FateKind[];
  return [...kinds.flatMap((kind) => linesFor(ledger, fates, kind)), ...cautions(fates, matching)];
}

/** Why a table that would change finished trials is refused. */
export function describeEdits(ledger: Ledger, edits: readonly Fate[]): string {
  const lines = edits.slice(0, MOST_LINES).map(({ run, trial, before }) => {
    const changes = before!.state === 'pending' ? '' : `: ${differences(ledger, run, before!)}`;
    const which = before!.abandoned ? ', which is abandoned,' : '';
    return `${run.place} is trial ${trial}${which} with another result than the study has${changes}.`;
  });
  const more = edits.length > MOST_LINES ? [`So too for ${trialsOf(edits.slice(MOST_LINES))}.`] : [];
  const remedy =
    'If the table is right, add --correct (in code, { correct: true }). If such a row is another run, give it ' +
    "no trial number, and keep the earlier run's row in the table too. Nothing was added.";
  return [...lines, ...more, remedy].join('\n');
}

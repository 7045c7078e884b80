/** What `corbo tell` makes of its words. */
import type { Ledger } from '../study/ledger.js';
import { fartherThan, NEAR } from '../study/likeness.js';
import { failure, quoted, toCorrectedOutcome, toOutcome } from '../study/outcome.js';
import type { Store } from '../study/store.js';
import { abandonTrials, recordOwnRun, recordResult, restoreTrials } from '../study/telling.js';
import type { Outcome, Trial } from '../study/types.js';
import { CorboError } from '../support/errors.js';
import { numbered } from '../support/wording.js';
import { parseTypedValues, type TypedValues } from './typed-values.js';

export interface TellFlags {
  failed?: string;
  correct?: boolean;
  abandon?: boolean;
  restore?: boolean;
  new?: boolean;
}

interface Told {
  trials: Trial[];
  remarks?: string[];
}

const isNumber = (word: string): boolean => /^\d+$/.test(word);
const pendingOf = ({ trials }: Ledger): Trial[] => trials.filter(({ state }) => state === 'pending');

function refuse(message: string): never {
  throw new CorboError('option', message);
}

function checkFlags(flags: TellFlags): void {
  const given = (['abandon', 'restore', 'new', 'correct'] as const).filter((name) => flags[name]);
  const clashing =
    flags.failed !== undefined && (flags.abandon || flags.restore) ? [...given, 'failed'] : given;
  if (clashing.length > 1) refuse(`--${clashing[0]} and --${clashing[1]} do not go together. Give one.`);
}

/** The number may be left out when there is no doubt which trial is meant. */
function onlyPending(ledger: Ledger, settings: TypedValues['parameters'] = {}): number {
  const pending = pendingOf(ledger);
  const ownRun = Object.keys(settings).length > 0 ? ' For a run of your own, add --new.' : '';
  if (pending.length !== 1) {
    const ids = pending.map(({ id }) => id).join(', ');
    refuse(
      `Give the trial's number before its values. ${ids ? `These are pending: ${ids}.` : 'None is pending.'}${ownRun}`,
    );
  }
  const [{ id, parameters }] = pending;
  const far = fartherThan(NEAR, ledger.problem, { ...parameters, ...settings }, parameters);
  if (far.length === 0) return id;
  const asked = far.map((name) => `${name}=${parameters[name]}`).join(' ');
  refuse(
    `These settings are far from those of the pending trial ${id}, which has ${asked}.${ownRun} ` +
      `If it took the place of trial ${id}, put ${id} before the values. Nothing was recorded.`,
  );
}

function refuseNoResult({ outputNames }: Ledger): never {
  const example = outputNames.map((name) => `${name}=…`).join(' ');
  refuse(`Give the result as ${example}, or use --failed REASON or --abandon.`);
}

function outcomeOf(
  { outputs }: TypedValues,
  { failed, correct }: TellFlags,
): (trial: Trial, ledger: Ledger) => Outcome {
  return (trial, ledger) => {
    if (failed !== undefined) return failure(failed, toOutcome(outputs, trial, ledger).outputs);
    return (correct ? toCorrectedOutcome : toOutcome)(outputs, trial, ledger);
  };
}

/** A failure steers the search, which someone who only wants to be rid of a trial does not expect. */
function remarksOnFailure({ id, state }: Trial, { failed }: TellFlags): string[] {
  if (state !== 'failed' || failed === undefined) return [];
  return [`The search will avoid these settings. If they were not the cause, use "tell ${id} --abandon".`];
}

function tellResult(store: Store, words: string[], flags: TellFlags): Told {
  const ledger = store.refresh();
  const { correct, failed } = flags;
  const hasNumber = isNumber(words[0]);
  const values = parseTypedValues(words.slice(hasNumber ? 1 : 0), ledger);
  const { outputs, parameters } = values;
  if (correct && !hasNumber) refuse("Give the trial's number before its values.");
  const id = hasNumber ? Number(words[0]) : onlyPending(ledger, parameters);
  if (failed === undefined && Object.keys(correct ? { ...outputs, ...parameters } : outputs).length === 0) {
    refuseNoResult(ledger);
  }
  const trial = recordResult(store, {
    event: correct ? 'correct' : 'tell',
    id,
    parameters,
    outcome: outcomeOf(values, flags),
    hasResult: failed !== undefined || Object.values(outputs).some((value) => value !== null),
  });
  return { trials: [trial], remarks: remarksOnFailure(trial, flags) };
}

function tellOwnRun(store: Store, words: string[], flags: TellFlags): Told {
  const ledger = store.refresh();
  if (isNumber(words[0])) refuse('A new run gets the next number. Leave out the number, or --new.');
  const values = parseTypedValues(words, ledger);
  const missing = ledger.problem.parameters
    .map(({ name }) => name)
    .filter((name) => !Object.hasOwn(values.parameters, name));
  if (missing.length > 0) refuse(`A new run needs a value for every parameter. Give ${quoted(missing)}.`);
  const hasResult = flags.failed !== undefined || Object.keys(values.outputs).length > 0;
  const others = pendingOf(ledger).map(({ id }) => id);
  const trial = recordOwnRun(store, values.parameters, hasResult ? outcomeOf(values, flags) : undefined);
  const waiting = others.length > 0 ? [`Still pending from before: ${others.join(', ')}.`] : [];
  return { trials: [trial], remarks: [...remarksOnFailure(trial, flags), ...waiting] };
}

/** A driver cancels the job of a trial that is abandoned, but only while it runs. */
function unwatchedJobs(store: Store, ids: number[]): number[] {
  const { assignments, entries } = store.refresh();
  return ids.filter((id) => {
    const { driver, key } = assignments.get(id) ?? {};
    const isUnwatched = driver?.runner === 'slurm' && !store.isAlive(driver.driver);
    return isUnwatched && entries[id - 1].state === 'pending' && store.file!.hasJob(id, key!);
  });
}

function abandon(store: Store, words: string[]): Told {
  const ledger = store.refresh();
  const [numbers, reason] = [words.filter(isNumber).map(Number), words.filter((word) => !isNumber(word))];
  const names = [...ledger.outputNames, ...ledger.problem.parameters.map(({ name }) => name)];
  if (reason.some((word) => names.some((name) => word.startsWith(`${name}=`)))) {
    refuse('--abandon takes no values. Tell them first if they are to be kept, and then abandon the trial.');
  }
  // In `3 --abandon oven 2 broke` or `3-5 --abandon`, a guess could set the wrong trial aside.
  if (reason.length > 1 || (reason.length > 0 && (words.at(-1) !== reason[0] || !/\p{L}/u.test(reason[0])))) {
    refuse('Give each trial\'s number, and then the reason in quotes: 3 4 --abandon "the bag leaked"');
  }
  const ids = numbers.length > 0 ? [...new Set(numbers)] : [onlyPending(ledger)];
  const trials = abandonTrials(store, ids, reason[0]);
  const jobs = unwatchedJobs(store, ids);
  const remarks = [
    ...(jobs.length > 0
      ? [`Slurm may still have a job for ${numbered('trial', jobs)}. End it with scancel.`]
      : []),
    `To undo this, use "tell ${ids.join(' ')} --restore".`,
  ];
  return { trials, remarks };
}

export function tellWords(store: Store, words: string[], flags: TellFlags): Told {
  checkFlags(flags);
  if (flags.abandon) return abandon(store, words);
  if (flags.new) return tellOwnRun(store, words, flags);
  if (!flags.restore) return tellResult(store, words, flags);
  if (words.length === 0 || !words.every(isNumber))
    refuse('--restore takes the numbers of abandoned trials, and no values.');
  return { trials: restoreTrials(store, words.map(Number)) };
}

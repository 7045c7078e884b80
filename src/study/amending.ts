import type { ParsedProblem } from '../problem/problem.js';
import { nearestOrAll, own, quote } from '../problem/values.js';
import { CorboError } from '../support/errors.js';
import { Random } from '../support/random.js';
import { numbered } from '../support/wording.js';
import { carryOver, outputUnits, type Was } from './carry-over.js';
import { isRecord, type StudyEvent } from './events.js';
import type { Ledger } from './ledger.js';
import { problemChanges } from './problem-changes.js';
import { notesOnBest, unmeasuredOutputs } from './standing.js';
import type { Store } from './store.js';
import type { Amendment, Trial } from './types.js';

const idsOf = (trials: readonly Trial[]): number[] => trials.map(({ id }) => id);
const counting = ({ trials }: Ledger): Trial[] => trials.filter(({ state }) => state !== 'abandoned');
const lacking = (ledger: Ledger, name: string): Trial[] =>
  counting(ledger).filter(({ parameters }) => !Object.hasOwn(parameters, name));

interface UnitChange {
  name: string;
  before?: string;
  after: string;
}

/** The units that are new to names whose values are recorded. */
function unitChanges(ledger: Ledger, problem: ParsedProblem): UnitChange[] {
  const parameters = problem.parameters
    .filter(({ name }) => ledger.trials.some((trial) => Object.hasOwn(trial.parameters, name)))
    .map(({ name, unit }) => ({ name, before: ledger.knownParameters.get(name)?.unit, after: unit }));
  const outputs = [...outputUnits(problem)]
    .filter(([name]) => ledger.measured.has(name))
    .map(([name, unit]) => ({ name, before: ledger.knownOutputs.get(name), after: unit }));
  return [...parameters, ...outputs].filter(
    (change): change is typeof change & UnitChange => !!change.after && change.after !== change.before,
  );
}

function refuseOtherUnit({ name, before, after }: UnitChange): void {
  if (!before) return;
  throw new CorboError(
    'problem',
    `${quote(name)} is recorded in ${before}, and corbo does not convert it to ${after}. Keep ${before}, or ` +
      'convert an export and import it into a new study. If the numbers are right and only the label is not, ' +
      'amend twice: first with no unit, then with the right one.',
  );
}

/** The values that some trial needs, checked. */
function earlierValues(ledger: Ledger, problem: ParsedProblem, was: Was): Was {
  const values = problem.parameters.flatMap(({ name }, index) => {
    const value = own(was, name);
    const without = lacking(ledger, name);
    if (value === undefined && without.length > 0) {
      throw new CorboError(
        'problem',
        `The parameter ${quote(name)} has no value in ${numbered('trial', idsOf(without))}. Say what it was: ` +
          `--was ${quote(`${name}=VALUE`)}, or in code { was: { ${quote(name)}: VALUE } }.`,
      );
    }
    const isUsed = ledger.trials.some(({ parameters }) => !Object.hasOwn(parameters, name));
    if (value === undefined || !isUsed) return [];
    problem.space.coordinate(index, value, () => '"was"');
    return [[name, value === 0 ? 0 : value]];
  });
  return Object.fromEntries(values) as Was;
}

function checkNames({ parameters }: ParsedProblem, was: unknown): void {
  if (!isRecord(was)) throw new CorboError('option', 'The option "was" must give values by name.');
  const names = parameters.map(({ name }) => name);
  const unknown = Object.keys(was).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new CorboError(
    'option',
    `"was" names ${quote(unknown)}, which is not a parameter.${nearestOrAll(unknown, names, 'parameters')}`,
  );
}

/** What the amendment does to the recorded values, told before it is made. */
function notesOnValues(ledger: Ledger, problem: ParsedProblem, was: Was, used: Was): string[] {
  const filled = Object.entries(was).flatMap(([name, value]) => {
    const ids = idsOf(ledger.trials.filter(({ parameters }) => !Object.hasOwn(parameters, name)));
    if (Object.hasOwn(used, name))
      return `${quote(name)} is taken as ${JSON.stringify(value)} in ${numbered('trial', ids)}.`;
    return ledger.trials.length > 0
      ? `"was" is not used for ${quote(name)}: each trial has its own value.`
      : [];
  });
  const hidden = ledger.problem.parameters
    .filter(({ name }) => !Object.hasOwn(problem.source.parameters, name))
    .filter(({ name }) => new Set(counting(ledger).map(({ parameters }) => parameters[name])).size > 1)
    .map(
      ({ name }) =>
        `The trials differ in ${quote(name)}. They keep its values, but the model takes its effect for noise. ` +
        'If it matters, keep it in the problem with one value: equal min and max, or one choice.',
    );
  const labelled = unitChanges(ledger, problem).map(
    ({ name, after }) => `The recorded values of ${quote(name)} are taken to be in ${after}.`,
  );
  return [...filled, ...hidden, ...labelled];
}

/** Where the study stands after the amendment. */
function notesOnTrials(store: Store, bestBefore: Trial | undefined, forbidden: number[]): string[] {
  const ledger = store.refresh();
  const { best } = ledger;
  const notes = unmeasuredOutputs(ledger).map(
    (name) =>
      `No trial has measured ${quote(name)}. If you can measure it on an earlier one, add it by a correction.`,
  );
  if (best?.id !== bestBefore?.id) {
    const before = bestBefore ? `It was trial ${bestBefore.id}.` : 'There was none.';
    notes.push(`${best ? `The best is trial ${best.id}` : 'No trial is the best'}. ${before}`);
  }
  if (best) notes.push(...notesOnBest(ledger));
  if (forbidden.length > 0) {
    notes.push(
      `The problem forbids the pending ${numbered('trial', forbidden, Infinity)}. ` +
        'Abandon what you will not run. A result is still welcome, and informs the model.',
    );
  }
  if ([...ledger.drivers.keys()].some((driver) => store.isAlive(driver))) {
    notes.push('A run is under way. It will finish its running trials and stop: then start it again.');
  }
  return notes;
}

/** Makes a study go on under another problem. A problem that says the same records nothing. */
export function amendStudy(store: Store, problem: ParsedProblem, was: Was = {}): Amendment {
  checkNames(problem, was);
  // Rules that leave no setting are refused here, and not at the next trial.
  problem.space.sample(1, new Random(0));
  let [changes, notes]: string[][] = [[], []];
  let bestBefore: Trial | undefined;
  const after = store.update((ledger): StudyEvent[] => {
    changes = problemChanges(ledger.stated, problem);
    if (changes.length === 0) return [];
    unitChanges(ledger, problem).forEach(refuseOtherUnit);
    const used = earlierValues(ledger, problem, was);
    carryOver(ledger, problem, used);
    [notes, bestBefore] = [notesOnValues(ledger, problem, was, used), ledger.best];
    return [
      { event: 'amend', problem: problem.source, was: Object.keys(used).length > 0 ? used : undefined },
    ];
  });
  store.followAmendment();
  const forbidden = after.forbiddenPending;
  if (changes.length > 0) notes.push(...notesOnTrials(store, bestBefore, forbidden));
  return { changes, notes, forbidden };
}

/** How a run that the user reports compares with a trial. */
import type { ParsedProblem } from '../problem/problem.js';
import { roundedSetting } from '../problem/rounding.js';
import type { Choice, Parameter } from '../problem/types.js';
import { own } from '../problem/values.js';
import type { Entry, Ledger } from './ledger.js';
import type { Outcome } from './types.js';

type Values = Readonly<Partial<Record<string, Choice>>>;

/** A row of a table, in the study's terms. */
export interface Run extends Outcome {
  parameters: Record<string, Choice>;
  /** The trial that the row says it is, as in an export. */
  id: number;
  /** The state as it was written, if it was. */
  stated?: string;
  abandoned?: { reason?: string };
  place: string;
}

/** A share of a parameter's range within which a setting is the one asked, as far as equipment and rounding go. */
export const AS_ASKED = 0.02;
/** A share within which a setting is an attempt at the one asked. By chance, one in five is as near. */
export const NEAR = 0.1;
/** A spreadsheet may save a result with only the digits that it shows, which are at least six. */
const SAME_RESULT = 1e-5;
/** Spreadsheets keep 15 digits of a number. */
const DIGITS = 15;

/** Whether a number is another with fewer digits: 139.29 for 139.2855, but not 111 for 110. */
function isRounding(short: number, exact: number): boolean {
  const [mantissa, exponent] = short.toExponential().split('e');
  const decimals = mantissa.split('.')[1]?.length ?? 0;
  const unit = 10 ** Math.min(0, Number(exponent) - decimals);
  return Math.abs(short - exact) <= Math.max(0.99 * unit, 10 ** (1 - DIGITS) * Math.abs(exact));
}

/** How far apart two values are, as a share of the parameter's range. Other choices are infinitely far. */
function gap(parameter: Parameter, one: unknown, other: unknown): number {
  if (one === other) return 0;
  if (parameter.kind === 'choice' || typeof one !== 'number' || typeof other !== 'number') return Infinity;
  const scale = parameter.log ? Math.log : Number;
  const range = scale(parameter.max) - scale(parameter.min) || Math.abs(scale(parameter.max));
  return Math.abs(scale(one) - scale(other)) / range;
}

/** The names of the parameters that are farther apart than a share of their ranges. */
export function fartherThan(
  share: number,
  { parameters }: ParsedProblem,
  one: Values,
  other: Values,
): string[] {
  return parameters
    .filter((parameter) => !(gap(parameter, own(one, parameter.name), own(other, parameter.name)) <= share))
    .map(({ name }) => name);
}

/** A trial's settings with the digits that a terminal shows, from which a person may have copied them. */
export function shownSetting({ problem, entries }: Ledger, entry: Entry): Values {
  // An abandoned trial, or one as it was before a correction, may have no place in an amended space.
  const isCurrent = entry === entries[entry.id - 1] && !entry.abandoned;
  return isCurrent ? roundedSetting(problem, entry.parameters) : entry.parameters;
}

/** The parameters in which a run differs from a trial by more than rounding. */
export function otherSettings(ledger: Ledger, run: Run, entry: Entry): string[] {
  const far = fartherThan(AS_ASKED, ledger.problem, run.parameters, entry.parameters);
  const isRounded = (name: string): boolean =>
    isRounding(Number(run.parameters[name]), Number(entry.parameters[name])) ||
    run.parameters[name] === shownSetting(ledger, entry)[name];
  return fartherThan(0, ledger.problem, run.parameters, entry.parameters).filter(
    (name) => far.includes(name) || !isRounded(name),
  );
}

/** The outputs that a trial has, and that a run lacks or gives another value. */
export function otherResults({ resultNames }: Ledger, run: Pick<Entry, 'outputs'>, entry: Entry): string[] {
  return resultNames.filter((name) => {
    if (!Object.hasOwn(entry.outputs, name)) return false;
    const [given, held] = [Number(own(run.outputs, name)), entry.outputs[name]!];
    return !(Math.abs(given - held) <= SAME_RESULT * Math.abs(held) && isRounding(given, held));
  });
}

/** The outputs that a run has and a trial lacks, such as a strength measured at 28 days. */
export function laterResults(run: Run, entry: Entry): string[] {
  return Object.keys(run.outputs).filter((name) => !Object.hasOwn(entry.outputs, name));
}

export function hasResult({ outputs, reason }: Run): boolean {
  return reason !== undefined || Object.keys(outputs).length > 0;
}

/** A row with no state may stand for a failed trial's outputs, and `done` alone for a trial that has none to show. */
export function hasOtherState({ reason, stated }: Run, { state }: Entry): boolean {
  const saysDone = stated === 'done';
  return reason === undefined ? saysDone && state === 'failed' : !saysDone && state === 'done';
}

/** Whether a run is a finished trial, perhaps with more outputs. A failed trial has no more to come. */
export function agrees(ledger: Ledger, run: Run, entry: Entry): boolean {
  return (
    entry.state !== 'pending' &&
    otherResults(ledger, run, entry).length === 0 &&
    !hasOtherState(run, entry) &&
    (entry.state === 'done' || laterResults(run, entry).length === 0) &&
    otherSettings(ledger, run, entry).length === 0
  );
}

/** Whether a run looks like the trial whose number it bears: all settings are near, or half of all cells the same. */
export function resembles(ledger: Ledger, run: Run, entry: Entry): boolean {
  const { problem } = ledger;
  if (fartherThan(NEAR, problem, run.parameters, entry.parameters).length === 0) return true;
  const results = Object.keys(run.outputs).filter((name) => Object.hasOwn(entry.outputs, name));
  const others = [
    ...fartherThan(AS_ASKED, problem, run.parameters, entry.parameters),
    ...otherResults(ledger, run, entry).filter((name) => results.includes(name)),
  ];
  return 2 * others.length <= problem.parameters.length + results.length;
}

/** The same text for the same settings. */
export function settingsKey({ parameters }: ParsedProblem, values: Values): string {
  const cells = parameters.map(({ name }) => own(values, name));
  return JSON.stringify(cells.map((cell) => (typeof cell === 'number' ? +cell.toPrecision(DIGITS) : cell)));
}

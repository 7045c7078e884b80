import { distance } from 'fastest-levenshtein';
import { noiseValues } from '../problem/noise.js';
import { CorboError } from '../support/errors.js';
import { runtime } from '../support/platform.js';
import { didYouMean } from '../support/nearest.js';
import { isRecord } from './events.js';
import type { Ledger } from './ledger.js';
import type { Outcome, Trial } from './types.js';

const LONGEST_REASON = 2_000;

export function failure(reason: string, outputs: Record<string, number> = {}): Outcome {
  const text = reason.trim() || 'No reason was given.';
  return { outputs, reason: text.length > LONGEST_REASON ? `${text.slice(0, LONGEST_REASON)}…` : text };
}

export function quoted(names: readonly string[]): string {
  return names.map((name) => JSON.stringify(name)).join(', ');
}

/** Stricter than `didYouMean`, since a result may well hold other things beside a missing output. */
function isMisspelling(key: string, name: string): boolean {
  return distance(key.trim().toLowerCase(), name.toLowerCase()) <= Math.floor(name.length / 3);
}

function valuesOf(result: unknown, trial: Trial): Record<string, unknown> {
  if (isRecord(result)) return result;
  if (result === undefined || result === null) return {};
  if (typeof result === 'number' && (trial.measure.length === 1 || !Number.isFinite(result))) {
    return Object.fromEntries([[trial.measure[0], result]]);
  }
  throw new CorboError(
    'evaluation',
    `The result of trial ${trial.id} is ${runtime.get().inspect(result, 5)}. ` +
      `Give an object with ${quoted(trial.measure)}.`,
  );
}

/** An unknown name is taken for a mistake only while the output that it resembles has never been seen. */
function checkSpelling(values: Record<string, unknown>, trial: Trial, ledger: Ledger): void {
  const known = [...ledger.knownOutputs.keys(), ...Object.keys(trial.parameters)];
  const others = Object.keys(values).filter((key) => !known.includes(key));
  const noises = ledger.resultNames.slice(ledger.outputNames.length);
  const absent = [...trial.measure, ...noises].filter((name) => !Object.hasOwn(values, name));
  const hasNone = ledger.outputNames.every((name) => !Object.hasOwn(values, name));
  for (const name of absent.filter((name) => hasNone || !ledger.measured.has(name))) {
    const misspelt = others.find((key) => isMisspelling(key, name));
    if (misspelt === undefined) continue;
    throw new CorboError(
      'evaluation',
      `The result of trial ${trial.id} has ${JSON.stringify(misspelt)}, which is not an output of the problem.` +
        ` Did you mean ${JSON.stringify(name)}?`,
    );
  }
}

/** The values of outputs that an amendment removed. They are kept, in case it is undone. */
export function formerOutputs(values: Record<string, unknown>, ledger: Ledger): Record<string, number> {
  const entries = Object.entries(values)
    .filter(([name]) => ledger.knownOutputs.has(name) && !ledger.resultNames.includes(name))
    .filter(([, value]) => Number.isFinite(value) || typeof value === 'boolean');
  return Object.fromEntries(entries.map(([name, value]) => [name, Number(value) + 0]));
}

/**
 * Judges what an evaluation returned. NaN, an infinity or no output at all is a failure; a missing output is not.
 * A result that shows a mistake in the caller's code, such as a misspelt name, throws.
 */
export function toOutcome(result: unknown, trial: Trial, ledger: Ledger): Outcome {
  const values = valuesOf(result, trial);
  checkSpelling(values, trial, ledger);
  const finite: [string, number][] = [];
  const faults: string[] = [];
  for (const name of ledger.outputNames) {
    const value = Object.hasOwn(values, name) ? values[name] : undefined;
    if (value === undefined || value === null) continue;
    if (typeof value !== 'number' && typeof value !== 'boolean') {
      throw new CorboError(
        'evaluation',
        `The output ${JSON.stringify(name)} of trial ${trial.id} is ${runtime.get().inspect(value)}. ` +
          'Give a number, a boolean, or null if it was not measured.',
      );
    }
    // Adding 0 turns −0, which JSON cannot keep, into 0.
    if (Number.isFinite(Number(value))) finite.push([name, Number(value) + 0]);
    else faults.push(`${JSON.stringify(name)} is ${value}`);
  }
  // A noise with no measurement beside it is no result.
  const noise = finite.length > 0 ? noiseValues(ledger.problem, values, `trial ${trial.id}`) : {};
  const outputs = { ...Object.fromEntries(finite), ...noise, ...formerOutputs(values, ledger) };
  if (faults.length > 0) return failure(`${faults.join(', and ')}.`, outputs);
  if (Object.keys(outputs).length > 0) return { outputs };
  const others = Object.keys(values).filter((key) => !ledger.outputNames.includes(key));
  const instead =
    others.length > 0 ? ` It has ${quoted(others)}.${didYouMean(others[0], trial.measure)}` : '';
  return failure(`The result has no value for ${quoted(trial.measure)}.${instead}`);
}

/** A finished trial's outcome with some outputs changed. A failed one stays so unless it is given an output. */
export function toCorrectedOutcome(changes: unknown, trial: Trial, ledger: Ledger): Outcome {
  const values = valuesOf(changes, trial);
  const unknown = Object.keys(values).find((name) => !ledger.knownOutputs.has(name));
  if (unknown !== undefined) {
    const remedy =
      didYouMean(unknown, ledger.outputNames) || ` The outputs are ${quoted(ledger.outputNames)}.`;
    throw new CorboError('data', `There is no output ${JSON.stringify(unknown)}.${remedy}`);
  }
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  const outcome = toOutcome({ ...trial.outputs, ...Object.fromEntries(given) }, trial, ledger);
  return given.length === 0 ? { ...outcome, reason: trial.reason } : outcome;
}

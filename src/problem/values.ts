import { didYouMean } from '../support/nearest.js';

const LONGEST_SHOWN = 80;

/** Text in quotes for a message, shortened if it is long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text);
}

/** Any value in the words of a message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (value === undefined || value === null) return 'empty';
  if (Array.isArray(value)) return value.length === 0 ? 'an empty list' : 'a list';
  if (typeof value === 'object') return 'a set of keys';
  return typeof value === 'function' ? 'a function' : String(value);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** A value by a user's name, which may be `constructor`. */
export function own(values: Record<string, unknown>, name: string): unknown {
  return Object.hasOwn(values, name) ? values[name] : undefined;
}

/** ` The choices are: "a", "b".` `plural` is as in `choices`. */
export function listOf(known: readonly string[], plural: string): string {
  return ` The ${plural} are: ${known.slice(0, 12).map(quote).join(', ')}${known.length > 12 ? ', …' : ''}.`;
}

/** The nearest of the known names, or else a list of them. */
export function nearestOrAll(name: string, known: readonly string[], plural: string): string {
  return known.length === 0 ? '' : didYouMean(name, known) || listOf(known, plural);
}

/** A place at the start of a sentence. A file's name keeps its letter case. */
export function atPlace(place: string, message: string): string {
  return `In ${place}: ${message}`;
}

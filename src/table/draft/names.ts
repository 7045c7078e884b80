/** What the heading of a column suggests. */
import type { Column } from './columns.js';
import * as vocabulary from './vocabulary.js';
import type { Goal } from './wishes.js';

/** A name in lower case, with one space between its words. */
export function wordsOf({ name }: Column): string {
  return (
    name
      .normalize('NFKC')
      // In spark machining, `Ton` is no turnover number.
      .replace(/\bTon\b/, 'pulse time')
      .replace(/(?<=\p{Ll}{2})(?=\p{Lu})/gu, ' ')
      .replace(/(?<=\p{L}{3})(?=\d)/gu, ' ')
      .toLowerCase()
      .replace(/[^\p{L}\d#±]+/gu, ' ')
      .trim()
  );
}

/** The first of some words that is in a column's name. */
export function wordIn(column: Column, pattern: RegExp): string | undefined {
  return wordsOf(column).match(pattern)?.[0];
}

export interface Meaning extends Omit<vocabulary.ResultWords, 'pattern'> {
  word: string;
  /** Where the word starts in the name. */
  index: number;
  /** A `quantity` is mostly a setting. */
  kind: 'result' | 'setting' | 'quantity';
}

const KINDS = [
  ...vocabulary.RESULTS.map((entry) => ({ ...entry, kind: 'result' as const })),
  { pattern: vocabulary.THE_RESULT, kind: 'result' as const },
  { pattern: vocabulary.SETTINGS, kind: 'setting' as const },
  { pattern: vocabulary.QUANTITIES, kind: 'quantity' as const },
];

/** The known words of a name from left to right, but for those inside a longer phrase. */
function knownWords(text: string): Meaning[] {
  const found = KINDS.flatMap(({ pattern, ...meaning }) =>
    [...text.matchAll(pattern)].map(({ 0: word, index }) => ({ ...meaning, word, index })),
  );
  const end = ({ index, word }: Meaning): number => index + word.length;
  return found
    .filter(
      (one) =>
        !found.some((it) => it.word.length > one.word.length && it.index <= one.index && end(it) >= end(one)),
    )
    .sort((a, b) => a.index - b.index);
}

/** `weight loss` is a loss, but `impurity yield` and `cost efficiency` could go either way. */
function goalOf(results: readonly Meaning[], rest: string): Goal | undefined {
  if (rest.match(vocabulary.TURNED)) return undefined;
  const { goal, word } = results.at(-1)!;
  const agree = results.every((one) => one.goal === goal || one.goal === undefined || one.mayBeSet);
  return agree || /^(loss|error)/.test(word) ? goal : undefined;
}

/** In English the last noun says what a thing is: `catalyst cost` is a cost, and so is `cost per part`. */
export function meaningOf(column: Column): Meaning | undefined {
  const text = wordsOf(column);
  const qualifier = text.search(/ (at|after|in|for|per) /);
  const all = knownWords(text);
  const head = all.filter(({ index }) => index < qualifier);
  const known = head.length > 0 ? head : all;
  const results = known.filter(({ kind }) => kind === 'result');
  const setting = known.find(({ kind }) => kind === 'setting');
  const [result, last] = [results.at(-1), known.at(-1)];
  if (!result || !last) return setting ?? last;
  const isEither = results.every(({ mayBeSet }) => mayBeSet);
  const isOf = text.startsWith(' of ', result.index + result.word.length);
  if (setting && (isEither || (last === setting && !isOf))) return setting;
  // `wear rate` is a result, and `strain rate` and `deformation temperature` are not.
  const isCondition = /^(temp|time|duration|pressure|type|method|frequency|angle)/.test(last.word);
  if (last.kind === 'quantity' && (isEither || isCondition)) return last;

  const isAim = results.some((one) => one.isAim && (one === result || !one.mayBeSet));
  const tail = text.slice(
    result.index + result.word.length,
    qualifier > result.index ? qualifier : undefined,
  );
  // `feed purity` and `waste glass` only sound like results.
  const isLoose = !isAim && (setting !== undefined || tail.replace(vocabulary.TAILS, '').trim() !== '');
  const rest = results.reduce((left, { word }) => left.replace(word, ''), text);
  return { ...result, isAim, mayBeSet: isEither || isLoose, goal: goalOf(results, rest) };
}

/** Whether a column gives the spread of another, as `yield sd` and `yield error` do beside `yield`. */
export function isSpread(column: Column, columns: readonly Column[]): boolean {
  if (wordIn(column, vocabulary.SPREADS)) return true;
  const [, of] = /^(.+) (?:err|error|se|var)$/.exec(wordsOf(column)) ?? [];
  return (
    of !== undefined && columns.some((other) => wordsOf(other) === of && meaningOf(other)?.kind === 'result')
  );
}

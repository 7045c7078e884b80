import { quote } from '../values.js';

export interface Token {
  /** A `name` is a parameter's, or is in backticks. Any other run of letters is a `word`. */
  readonly kind: 'number' | 'name' | 'word' | 'text' | 'symbol' | 'end';
  readonly text: string;
  /** Its offset in the rule. */
  readonly at: number;
}

/** Throws the error for a place in a rule. */
export type Fail = (at: number, message: string) => never;

/** Other ways to write an operator: from programming languages, and from word processors. */
const SPELLINGS = new Map(
  Object.entries({
    '<=': ['≤'],
    '>=': ['≥'],
    '==': ['=', '==='],
    '!=': ['≠', '<>', '!=='],
    '-': ['−', '–'],
    '*': ['×', '·'],
    '/': ['÷'],
    '^': ['**'],
    and: ['&&', 'and', 'AND'],
    or: ['||', 'or', 'OR'],
    not: ['!', 'not', 'NOT'],
    in: ['in', 'IN'],
  }).flatMap(([symbol, others]) => others.map((other) => [other, symbol] as const)),
);

const NUMBER = /(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/iy;
const WORD = /[\p{L}_][\p{L}\p{M}\p{N}_]*/uy;
const WORD_CHARACTER = /[\p{L}\p{M}\p{N}_]/u;
const SYMBOL = /[=!]==?|[<>]=|<>|\*\*|&&|\|\||[-+*/%^<>=!(),[\]≤≥≠−–×·÷]/y;
/** A quote mark inside its own quotes is doubled. */
const QUOTED = /`(?:[^`]|``)*`|'(?:[^']|'')*'|"(?:[^"]|"")*"|“[^”]*”|‘[^’]*’/y;

function match(pattern: RegExp, rule: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(rule)?.[0];
}

/** Text as it looks: accents composed, and every kind of space a plain one. */
export const asSeen = (text: string): string => text.normalize().replace(/\p{Zs}/gu, ' ');

/** The longest parameter name written bare at an offset, as `Cement (kg/m3)` may be. */
function bareName(rule: string, at: number, names: readonly string[], fail: Fail): string | undefined {
  const numberLength = match(NUMBER, rule, at)?.length ?? 0;
  const [longest, ...shorter] = names
    .filter((name) => rule.startsWith(name, at) && name.length > numberLength && /\p{L}|_/u.test(name))
    .filter(
      (name) => !(WORD_CHARACTER.test(name.at(-1)!) && WORD_CHARACTER.test(rule[at + name.length] ?? '')),
    )
    .sort((a, b) => b.length - a.length);
  if (shorter.some((name) => /^\s*[-+*/^%<>=]/.test(longest.slice(name.length)))) {
    fail(
      at,
      `${quote(longest)} could be one name or a formula. Put each name in backticks, as in \`${longest}\`.`,
    );
  }
  return longest;
}

function nextToken(rule: string, at: number, names: readonly string[], fail: Fail): [Token, length: number] {
  const quoted = match(QUOTED, rule, at);
  if (quoted !== undefined) {
    const mark = quoted[0];
    const text = quoted.slice(1, -1).replaceAll(mark + mark, mark);
    return [{ kind: mark === '`' ? 'name' : 'text', text, at }, quoted.length];
  }
  const name = bareName(rule, at, names, fail);
  if (name !== undefined) return [{ kind: 'name', text: name, at }, name.length];
  const number = match(NUMBER, rule, at);
  if (number !== undefined) return [{ kind: 'number', text: number, at }, number.length];
  const word = match(WORD, rule, at);
  if (word !== undefined && !SPELLINGS.has(word)) return [{ kind: 'word', text: word, at }, word.length];
  const symbol = word ?? match(SYMBOL, rule, at);
  if (symbol !== undefined)
    return [{ kind: 'symbol', text: SPELLINGS.get(symbol) ?? symbol, at }, symbol.length];
  if (/[`'"“‘]/.test(rule[at])) fail(at, `the quote ${rule[at]} is never closed. Close it.`);
  const character = String.fromCodePoint(rule.codePointAt(at)!);
  return fail(
    at,
    `${quote(character)} has no meaning in a rule. If it is part of a name, put the name in backticks.`,
  );
}

export function tokenize(rule: string, names: readonly string[], fail: Fail): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < rule.length;) {
    if (/\s/.test(rule[at])) {
      at++;
      continue;
    }
    const [token, length] = nextToken(rule, at, names, fail);
    tokens.push(token);
    at += length;
  }
  return [...tokens, { kind: 'end', text: '', at: rule.length }];
}

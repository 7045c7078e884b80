/**
 * The grammar of a rule, loosest first. No part of a rule is ever run as code.
 *
 *     or          and ("or" and)*
 *     and         not ("and" not)*
 *     not         "not" not | comparison
 *     comparison  sum (("<" | "<=" | ">" | ">=" | "==" | "!=") sum)* | sum "not"? "in" "[" sum, … "]"
 *     sum         product (("+" | "-") product)*
 *     product     signed (("*" | "/" | "%") signed)*
 *     signed      ("+" | "-") signed | atom ("^" signed)?
 *     atom        number | name | text | word "(" or, … ")" | "(" or ")"
 */
import { CorboError } from '../../support/errors.js';
import { checkLimit, LIMITS } from '../../support/limits.js';
import { didYouMean } from '../../support/nearest.js';
import type { Parameter } from '../types.js';
import { atPlace, quote } from '../values.js';
import { signOf } from './cases.js';
import { join, negate, type Condition, type Rule } from './condition.js';
import {
  call,
  constant,
  FUNCTIONS,
  product,
  sum,
  type Expression,
  type Factor,
  type Term,
} from './expression.js';
import { Operands, type Operand } from './operands.js';
import { asSeen, tokenize, type Fail, type Token } from './tokens.js';

const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='];

const asNumber = (expression: Expression, at: number): Operand => ({ kind: 'number', expression, at });
const asCondition = (condition: Condition, at: number): Operand => ({ kind: 'condition', condition, at });

class Parser {
  private position = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly operands: Operands,
    private readonly fail: Fail,
    private readonly place: string,
  ) {}

  rule(): Condition {
    const whole = this.or();
    if (this.next.kind !== 'end') this.unexpected('an operator');
    return this.operands.toCondition(whole);
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private take(...symbols: string[]): string | undefined {
    const { kind, text } = this.next;
    if (kind !== 'symbol' || !symbols.includes(text)) return undefined;
    this.position++;
    return text;
  }

  private unexpected(wanted: string): never {
    const { kind, text, at } = this.next;
    const previous = this.tokens[this.position - 1];
    if (kind === 'end') this.fail(at, `it ends where ${wanted} is needed. Complete it.`);
    // A misspelt name with a space in it ends up here.
    if (previous?.kind === 'word' && kind !== 'symbol')
      this.operands.unknown(`${previous.text} ${text}`, previous.at);
    let remedy = 'Check the operators and brackets around it.';
    if (previous?.kind === 'number' && text === ',')
      remedy = 'Write numbers with a decimal point, and one rule for each condition.';
    if (previous?.kind === 'number' && (kind === 'name' || text === '(')) remedy = 'Write * to multiply.';
    if (previous?.kind === 'number' && kind === 'word')
      remedy = 'Write numbers without units, and * to multiply.';
    return this.fail(at, `there is ${quote(text)} where ${wanted} is needed. ${remedy}`);
  }

  private nested<Result>(parse: () => Result): Result {
    if (++this.depth > LIMITS.ruleNesting) {
      const message = `a rule is nested past the limit of ${LIMITS.ruleNesting} levels. Write it more simply.`;
      throw new CorboError('limit', atPlace(this.place, message));
    }
    const result = parse();
    this.depth--;
    return result;
  }

  private junction(kind: 'and' | 'or', part: () => Operand): Operand {
    const parts = [part()];
    while (this.take(kind)) parts.push(part());
    if (parts.length === 1) return parts[0];
    return asCondition(
      join(
        kind,
        parts.map((each) => this.operands.toCondition(each)),
      ),
      parts[0].at,
    );
  }

  private or(): Operand {
    return this.junction('or', () => this.junction('and', () => this.not()));
  }

  private not(): Operand {
    const { at } = this.next;
    if (!this.take('not')) return this.comparison();
    return asCondition(negate(this.operands.toCondition(this.nested(() => this.not()))), at);
  }

  private comparison(): Operand {
    const first = this.sum();
    const membership = this.take('in', 'not');
    if (membership) return asCondition(this.membership(first, membership === 'not'), first.at);
    const links: Condition[] = [];
    for (let left = first, operator; (operator = this.take(...COMPARISONS));) {
      // The middle of a chain is evaluated twice, which nested conditions would compound.
      if (links.length > 0 && left.kind === 'condition')
        this.fail(left.at, 'a condition is inside a chain. Use "and".');
      const right = this.sum();
      links.push(this.operands.compare(operator, left, right));
      left = right;
    }
    return links.length === 0 ? first : asCondition(join('and', links), first.at);
  }

  private membership(member: Operand, isNegated: boolean): Condition {
    if (isNegated && !this.take('in')) this.unexpected('"in"');
    const opening = this.take('[', '(') ?? this.unexpected('a list in [ ]');
    const items = this.list(opening === '[' ? ']' : ')');
    const isIn = join(
      'or',
      items.map((item) => this.operands.compare('==', member, item)),
    );
    return isNegated ? negate(isIn) : isIn;
  }

  private list(closing: string): Operand[] {
    const items: Operand[] = [];
    do items.push(this.nested(() => this.or()));
    while (this.take(','));
    if (!this.take(closing)) this.unexpected(`"${closing}"`);
    return items;
  }

  private sum(): Operand {
    const first = this.product();
    const terms: Term[] = [];
    for (let operator; (operator = this.take('+', '-'));) {
      if (terms.length === 0) terms.push({ sign: 1, of: this.operands.toNumber(first) });
      terms.push({ sign: operator === '+' ? 1 : -1, of: this.operands.toNumber(this.product()) });
    }
    return terms.length === 0 ? first : asNumber(sum(terms), first.at);
  }

  private product(): Operand {
    const first = this.signed();
    const factors: Factor[] = [];
    for (let operator; (operator = this.take('*', '/', '%'));) {
      if (factors.length === 0) factors.push({ operator: '*', of: this.operands.toNumber(first) });
      factors.push({ operator: operator as Factor['operator'], of: this.operands.toNumber(this.signed()) });
    }
    return factors.length === 0 ? first : asNumber(product(factors), first.at);
  }

  private signed(): Operand {
    const { at } = this.next;
    const inner = (): Expression => this.operands.toNumber(this.nested(() => this.signed()));
    const sign = this.take('+', '-');
    if (sign) return asNumber(sum([{ sign: sign === '+' ? 1 : -1, of: inner() }]), at);
    const base = this.atom();
    return this.take('^') ? asNumber(call(Math.pow, [this.operands.toNumber(base), inner()]), at) : base;
  }

  private atom(): Operand {
    const { kind, text, at } = this.next;
    if (this.take('(')) {
      const inside = this.nested(() => this.or());
      return this.take(')') ? inside : this.unexpected('")"');
    }
    if (kind === 'symbol' || kind === 'end') this.unexpected('a number or a name');
    this.position++;
    if (kind === 'number') return asNumber(constant(Number(text)), at);
    if ((kind === 'word' || (kind === 'name' && FUNCTIONS.has(text))) && this.take('('))
      return this.call(text, at);
    if (kind === 'name') return this.operands.named(text, at) ?? this.operands.unknown(text, at);
    return { kind: 'text', text, at };
  }

  private call(name: string, at: number): Operand {
    const known = FUNCTIONS.get(name.toLowerCase());
    if (known === undefined) {
      const names = [...FUNCTIONS.keys()];
      // The bracket may be that of a misspelt name, such as `Cemnt (kg/m3)`.
      const rest = this.tokens.slice(this.position).map(({ text }) => text);
      const withBracket = `${name} (${rest.slice(0, rest.indexOf(')') + 1).join('')}`;
      const remedy =
        didYouMean(
          withBracket,
          this.operands.names.filter((each) => each.includes('(')),
        ) ||
        didYouMean(name, names) ||
        ` The functions are: ${names.join(', ')}.`;
      this.fail(at, `there is no function or parameter ${quote(name)}.${remedy}`);
    }
    const parts = this.list(')').map((part) => this.operands.toNumber(part));
    if (known.arity !== Infinity && parts.length !== known.arity) {
      this.fail(at, `${name} is given ${parts.length} values. Give it ${known.arity}.`);
    }
    return asNumber(
      known.apply === Math.sign && parts[0].slopes ? signOf(parts[0]) : call(known.apply, parts),
      at,
    );
  }
}

/** Parses one rule. `outputs` serve only to explain the mistake of using one. */
export function parseRule(
  text: string,
  parameters: readonly Parameter[],
  outputs: readonly string[],
  place: string,
): Rule {
  checkLimit(
    text.length,
    LIMITS.ruleLength,
    `characters in a rule in ${place}`,
    'Split it into several rules.',
  );
  const fail: Fail = (at, message) => {
    throw new CorboError(
      'problem',
      atPlace(place, `the rule ${quote(text)}, at character ${at + 1}: ${message}`),
    );
  };
  const operands = new Operands(parameters, outputs, fail);
  const condition = new Parser(tokenize(asSeen(text), operands.names, fail), operands, fail, place).rule();
  if (condition.reads.length === 0) fail(0, 'it names no parameter. Name one, or remove the rule.');
  return { text, condition };
}

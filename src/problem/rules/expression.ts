import type { Condition } from './condition.js';

/** The parameters in their own units, with a choice as its index. */
export type Values = Float64Array;

/** A number that depends on the parameters. */
export interface Expression {
  readonly evaluate: (values: Values) => number;
  /** The indexes of the parameters that it depends on. */
  readonly reads: readonly number[];
  /** When it is linear, its derivative in each of `reads`. */
  readonly slopes?: readonly number[];
  /** When it is a sum, its terms. Their size, not the sum's, sets the rounding error. */
  readonly terms?: readonly Term[];
  /** When it is a product with no divisor that varies, the factors that vary, with its sign in the first. */
  readonly factors?: readonly Expression[];
  /** When it is `abs(x)`, the x. */
  readonly magnitudeOf?: Expression;
  readonly indicator?: Indicator;
}

/** A condition on ranges, used as a number: `weight` where it holds, and 0 where its `opposite` does. */
export interface Indicator {
  readonly condition: Condition;
  readonly opposite: Condition;
  readonly weight: number;
}

export interface Term {
  readonly sign: 1 | -1;
  readonly of: Expression;
}

interface MathFunction {
  /** The number of arguments, where Infinity is one or more. */
  readonly arity: number;
  readonly apply: (...values: number[]) => number;
}

const unary = [
  'abs',
  'sqrt',
  'exp',
  'log',
  'log10',
  'log2',
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'sinh',
  'cosh',
  'tanh',
  'floor',
  'ceil',
  'round',
  'sign',
] as const;

/** The remainder with the sign of the divisor, so that mod(−1, 2) is 1. */
const mod = (value: number, divisor: number): number => {
  const quotient = value / divisor;
  const isMultiple = Math.abs(quotient - Math.round(quotient)) <= 1e-14 * Math.abs(quotient);
  return isMultiple ? 0 : value - divisor * Math.floor(quotient);
};

export const FUNCTIONS = new Map<string, MathFunction>([
  ...unary.map((name): [string, MathFunction] => [name, { arity: 1, apply: Math[name] }]),
  ['ln', { arity: 1, apply: Math.log }],
  ['pow', { arity: 2, apply: Math.pow }],
  ['atan2', { arity: 2, apply: Math.atan2 }],
  ['mod', { arity: 2, apply: mod }],
  ['min', { arity: Infinity, apply: Math.min }],
  ['max', { arity: Infinity, apply: Math.max }],
  ['hypot', { arity: Infinity, apply: Math.hypot }],
]);

const NO_VALUES = new Float64Array(0);

export const readsOf = (parts: readonly { reads: readonly number[] }[]): number[] => [
  ...new Set(parts.flatMap((part) => part.reads)),
];

export function constant(value: number): Expression {
  return { evaluate: () => value, reads: [], slopes: [] };
}

export function variable(index: number): Expression {
  return { evaluate: (values) => values[index], reads: [index], slopes: [1] };
}

/** A choice among numbers, used as a number. */
export function lookup(index: number, numbers: readonly number[]): Expression {
  return { evaluate: (values) => numbers[values[index]], reads: [index] };
}

export function sum(parts: readonly Term[]): Expression {
  const terms = parts.flatMap(
    (part): Term[] =>
      part.of.terms?.map(({ sign, of }) => ({ sign: sign === part.sign ? 1 : -1, of })) ?? [part],
  );
  const reads = readsOf(terms.map(({ of }) => of));
  const slopeIn = (index: number): number =>
    terms.reduce((total, { sign, of }) => total + sign * (of.slopes?.[of.reads.indexOf(index)] ?? 0), 0);
  const evaluate = (values: Values): number => {
    let total = 0;
    for (const { sign, of } of terms) total += sign * of.evaluate(values);
    return total;
  };
  return {
    evaluate,
    reads,
    terms,
    slopes: terms.every(({ of }) => of.slopes) ? reads.map(slopeIn) : undefined,
  };
}

export interface Factor {
  readonly operator: '*' | '/' | '%';
  readonly of: Expression;
}

/** The factors, applied from left to right, starting from 1. */
export function product(factors: readonly Factor[]): Expression {
  const multiply = (list: readonly Factor[], values: Values): number => {
    let total = 1;
    for (const { operator, of } of list) {
      const value = of.evaluate(values);
      total = operator === '*' ? total * value : operator === '/' ? total / value : mod(total, value);
    }
    return total;
  };
  const evaluate = (values: Values): number => multiply(factors, values);
  const varying = factors.filter(({ of }) => of.reads.length > 0);
  if (varying.length === 0) return constant(evaluate(NO_VALUES));
  const reads = readsOf(varying.map(({ of }) => of));
  if (varying.some(({ operator }) => operator !== '*') || factors.some(({ operator }) => operator === '%')) {
    return { evaluate, reads };
  }
  const scale = multiply(
    factors.filter((factor) => !varying.includes(factor)),
    NO_VALUES,
  );
  if (varying.length > 1) {
    const [first, ...others] = varying.map(({ of }) => of);
    const signed = scale > 0 ? first : sum([{ sign: -1, of: first }]);
    return { evaluate, reads, factors: scale ? [signed, ...others] : undefined };
  }
  const { slopes, terms, indicator } = varying[0].of;
  if (terms?.some(({ of }) => of.indicator)) {
    // Multiplied out, a count keeps each of its conditions as a term.
    const scaled = (of: Expression): Expression =>
      product(factors.map((factor) => (factor === varying[0] ? { ...factor, of } : factor)));
    return sum(terms.map(({ sign, of }) => ({ sign, of: scaled(of) })));
  }
  return {
    evaluate,
    reads,
    slopes: slopes?.map((slope) => slope * scale),
    indicator: indicator && { ...indicator, weight: indicator.weight * scale },
  };
}

export function call(apply: MathFunction['apply'], parts: readonly Expression[]): Expression {
  const [first, second] = parts;
  const byCount = [
    (values: Values) => apply(first.evaluate(values)),
    (values: Values) => apply(first.evaluate(values), second.evaluate(values)),
  ];
  const evaluate =
    byCount[parts.length - 1] ?? ((values: Values) => apply(...parts.map((part) => part.evaluate(values))));
  const reads = readsOf(parts);
  if (reads.length === 0) return constant(evaluate(NO_VALUES));
  return { evaluate, reads, magnitudeOf: apply === Math.abs ? first : undefined };
}

/** Formulas that hide an `or` or a count, written out so that the search can see their branches. */
import { compare, indicatorOf, join, type Condition } from './condition.js';
import { constant, sum, type Expression } from './expression.js';

const ZERO = constant(0);

const isZero = ({ reads, evaluate }: Expression): boolean =>
  reads.length === 0 && evaluate(new Float64Array(0)) === 0;

/** Others, such as `sqrt(x)`, may have no value, and then no case would say the same as the formula. */
const hasValue = ({ slopes, indicator }: Expression): boolean => Boolean(slopes ?? indicator);

/** `sign(x)` as `(x > 0) - (x < 0)`. */
export function signOf(of: Expression): Expression {
  return sum([
    { sign: 1, of: indicatorOf(compare('<', ZERO, of)) },
    { sign: -1, of: indicatorOf(compare('<', of, ZERO)) },
  ]);
}

/** A comparison of 0 with a product or a magnitude, such as `a * b == 0` or `a * (a - 3) >= 0`, by its cases. */
export function inCases(kind: '<' | '<=' | '==', left: Expression, right: Expression): Condition | undefined {
  const isAbove = isZero(left);
  if (!isAbove && !isZero(right)) return undefined;
  const { factors, magnitudeOf } = isAbove ? right : left;
  if (magnitudeOf) {
    if (kind === '<') return isAbove ? compare('!=', magnitudeOf, ZERO) : undefined;
    return kind === '==' || !isAbove ? compare('==', magnitudeOf, ZERO) : undefined;
  }
  if (!factors?.every(hasValue) || kind === '<') return undefined;
  if (kind === '==')
    return join(
      'or',
      factors.map((factor) => compare('==', factor, ZERO)),
    );
  if (factors.length > 2) return undefined;
  const signed = (factor: Expression, isPositive: boolean): Condition =>
    isPositive ? compare('<=', ZERO, factor) : compare('<=', factor, ZERO);
  return join(
    'or',
    [true, false].map((first) =>
      join('and', [signed(factors[0], first), signed(factors[1], first === isAbove)]),
    ),
  );
}

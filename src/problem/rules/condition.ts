import { constant, readsOf, sum, type Expression, type Values } from './expression.js';

/** `difference` against 0. */
export interface Comparison {
  readonly kind: '<=' | '<' | '==' | '!=';
  readonly difference: Expression;
  readonly reads: readonly number[];
}

/** A test of choices alone, which no small move can change. */
export interface ChoiceTest {
  readonly kind: 'choice';
  readonly test: (values: Values) => boolean;
  readonly reads: readonly number[];
}

export interface Junction {
  readonly kind: 'and' | 'or';
  readonly parts: readonly Condition[];
  readonly reads: readonly number[];
}

/** `not` has no node: it is pushed down into the comparisons. */
export type Condition = Comparison | ChoiceTest | Junction;

export interface Rule {
  readonly text: string;
  readonly condition: Condition;
}

/** Of the size of the terms. It lets 0.1 + 0.2 <= 0.3 hold, as it does on paper. */
const ROUNDING = 1e-14;
/** Of the size of the terms. */
const EQUALITY_TOLERANCE = 1e-10;

export function compare(kind: Comparison['kind'], left: Expression, right: Expression): Comparison {
  const difference = sum([
    { sign: 1, of: left },
    { sign: -1, of: right },
  ]);
  return { kind, difference, reads: difference.reads };
}

export function join(kind: Junction['kind'], parts: readonly Condition[]): Condition {
  return parts.length === 1 ? parts[0] : { kind, parts, reads: readsOf(parts) };
}

/** The equalities that a condition requires in every case. */
export function equalitiesOf(condition: Condition): Comparison[] {
  return conjunctsOf(condition).filter((part): part is Comparison => part.kind === '==' && !isCount(part));
}

/** Whether a comparison adds up conditions, as `(a > 0) + (b > 0) <= 1` does. */
export function isCount(condition: Condition): boolean {
  return 'difference' in condition && condition.difference.terms!.some(({ of }) => of.indicator);
}

/** A condition as a number: 1 where it holds, and else 0. */
export function indicatorOf(condition: Condition): Expression {
  return {
    evaluate: (values) => Number(holds(condition, values)),
    reads: condition.reads,
    indicator: 'test' in condition ? undefined : { condition, opposite: negate(condition), weight: 1 },
  };
}

/** A count in which some of the terms, by their position, are known to hold or not. */
export function assume(count: Comparison, truths: ReadonlyMap<number, boolean>): Comparison {
  const difference = sum(
    count.difference.terms!.map((term, position) =>
      truths.has(position)
        ? { ...term, of: constant(truths.get(position) ? term.of.indicator!.weight : 0) }
        : term,
    ),
  );
  return { kind: count.kind, difference, reads: difference.reads };
}

/** The parts that a condition joins by `and`, at any depth. */
export function conjunctsOf(condition: Condition): Condition[] {
  return condition.kind === 'and' ? condition.parts.flatMap(conjunctsOf) : [condition];
}

export function negate(condition: Condition): Condition {
  switch (condition.kind) {
    case 'and':
    case 'or':
      return join(condition.kind === 'and' ? 'or' : 'and', condition.parts.map(negate));
    case 'choice':
      return { ...condition, test: (values) => !condition.test(values) };
    case '==':
    case '!=':
      return { ...condition, kind: condition.kind === '==' ? '!=' : '==' };
    default: {
      const difference = sum([{ sign: -1, of: condition.difference }]);
      return { ...condition, kind: condition.kind === '<' ? '<=' : '<', difference };
    }
  }
}

/** The sum of the absolute values of a comparison's terms. */
export function sizeOf({ difference }: Comparison, values: Values): number {
  let size = 0;
  for (const { of } of difference.terms!) size += Math.abs(of.evaluate(values));
  return size;
}

function comparisonHolds({ kind, difference }: Comparison, values: Values): boolean {
  let total = 0;
  let size = 0;
  for (const { sign, of } of difference.terms!) {
    const term = of.evaluate(values);
    total += sign * term;
    size += Math.abs(term);
  }
  if (size === Infinity) size = 0;
  if (kind === '<=') return total <= ROUNDING * size;
  if (kind === '<') return total < -ROUNDING * size;
  const tolerance = EQUALITY_TOLERANCE * size;
  return kind === '==' ? Math.abs(total) <= tolerance : Math.abs(total) > tolerance;
}

/** A comparison with no value, such as one of sqrt(−1), does not hold, and nor does its negation. */
export function holds(condition: Condition, values: Values): boolean {
  switch (condition.kind) {
    case 'and':
      for (const part of condition.parts) if (!holds(part, values)) return false;
      return true;
    case 'or':
      for (const part of condition.parts) if (holds(part, values)) return true;
      return false;
    case 'choice':
      return condition.test(values);
    default:
      return comparisonHolds(condition, values);
  }
}

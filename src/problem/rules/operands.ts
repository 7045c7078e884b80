import type { ChoiceParameter, Parameter } from '../types.js';
import { nearestOrAll, quote } from '../values.js';
import { inCases } from './cases.js';
import { compare, indicatorOf, negate, type Condition } from './condition.js';
import { constant, lookup, variable, type Expression } from './expression.js';
import { asSeen, type Fail } from './tokens.js';

/** What a part of a rule stands for, before its use is known. `at` is its offset in the rule. */
export type Operand = { at: number } & (
  | { kind: 'number'; expression: Expression }
  | { kind: 'condition'; condition: Condition }
  | { kind: 'choice'; index: number; parameter: ChoiceParameter }
  /** Quoted text, or a word that names no parameter. Beside a choice, it is one of its values. */
  | { kind: 'text'; text: string }
);

const CONSTANTS = new Map([
  ['pi', Math.PI],
  ['π', Math.PI],
  ['true', 1],
  ['false', 0],
]);

/** Gives operands their meaning in one problem. */
export class Operands {
  readonly names: readonly string[];

  constructor(
    private readonly parameters: readonly Parameter[],
    private readonly outputs: readonly string[],
    private readonly fail: Fail,
  ) {
    this.names = parameters.map(({ name }) => asSeen(name));
  }

  /** The parameter of a name, if there is one. */
  named(name: string, at: number): Operand | undefined {
    const index = this.names.indexOf(name);
    if (index < 0) return undefined;
    if (index !== this.names.lastIndexOf(name))
      this.fail(at, `two parameters look like ${quote(name)}. Rename one.`);
    const parameter = this.parameters[index];
    return parameter.kind === 'choice'
      ? { kind: 'choice', index, parameter, at }
      : { kind: 'number', expression: variable(index), at };
  }

  unknown(name: string, at: number): never {
    if (this.outputs.includes(name)) {
      this.fail(
        at,
        `${quote(name)} is an output, and rules take parameters only. Limit it under "constraints".`,
      );
    }
    return this.fail(
      at,
      `there is no parameter ${quote(name)}.${nearestOrAll(name, this.names, 'parameters')}`,
    );
  }

  toNumber(operand: Operand): Expression {
    switch (operand.kind) {
      case 'number':
        return operand.expression;
      case 'condition':
        return indicatorOf(operand.condition);
      case 'choice': {
        const { name, choices } = operand.parameter;
        if (choices.some((choice) => typeof choice === 'string')) {
          const example = `${name} == '${choices[0]}'`;
          this.fail(operand.at, `${quote(name)} is a choice, not a number. Compare it, as in ${example}.`);
        }
        return lookup(operand.index, choices.map(Number));
      }
      case 'text': {
        const named = this.named(operand.text, operand.at);
        if (named) return this.toNumber(named);
        return constant(CONSTANTS.get(operand.text) ?? this.unknown(operand.text, operand.at));
      }
    }
  }

  toCondition(operand: Operand): Condition {
    if (operand.kind === 'condition') return operand.condition;
    if (
      operand.kind === 'choice' &&
      operand.parameter.choices.every((choice) => typeof choice === 'boolean')
    ) {
      const { index, parameter } = operand;
      return { kind: 'choice', test: (values) => parameter.choices[values[index]] === true, reads: [index] };
    }
    this.toNumber(operand);
    return this.fail(operand.at, 'this is a number, not a condition. Compare it with <=, >= or ==.');
  }

  /** The test that a choice equals another operand, unless both are numbers that may vary. */
  private choiceEquals(choice: Operand, other: Operand): Condition | undefined {
    if (choice.kind === 'text' && other.kind === 'text')
      choice = this.named(choice.text, choice.at) ?? choice;
    if (choice.kind !== 'choice') return undefined;
    const { index, parameter } = choice;
    const texts = parameter.choices.map(String).map(asSeen);
    if (other.kind === 'choice') {
      const others = other.parameter.choices.map(String).map(asSeen);
      const test = (values: Float64Array): boolean => texts[values[index]] === others[values[other.index]];
      return { kind: 'choice', test, reads: [...new Set([index, other.index])] };
    }
    let level = -1;
    let text: string;
    if (other.kind === 'text') {
      text = other.text;
    } else if (other.kind === 'number' && other.expression.reads.length === 0) {
      const value = other.expression.evaluate(new Float64Array(0));
      level = parameter.choices.findIndex((each) => typeof each === 'boolean' && Number(each) === value);
      text = String(value);
    } else {
      return undefined;
    }
    if (texts.includes(text)) level = texts.indexOf(text);
    if (level < 0) {
      this.fail(
        other.at,
        `${quote(parameter.name)} has no choice ${quote(text)}.${nearestOrAll(text, texts, 'choices')}`,
      );
    }
    return { kind: 'choice', test: (values) => values[index] === level, reads: [index] };
  }

  compare(operator: string, left: Operand, right: Operand): Condition {
    if (operator === '!=') return negate(this.compare('==', left, right));
    if (operator === '>') return this.compare('<', right, left);
    if (operator === '>=') return this.compare('<=', right, left);
    const test =
      operator === '==' ? (this.choiceEquals(left, right) ?? this.choiceEquals(right, left)) : undefined;
    if (test) return test;
    const [kind, first, second] = [operator as '<' | '<=' | '==', this.toNumber(left), this.toNumber(right)];
    return inCases(kind, first, second) ?? compare(kind, first, second);
  }
}

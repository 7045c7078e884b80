import { CorboError } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import { isWithin } from './bounds.js';
import type { Rule } from './rules/condition.js';
import { parseRule } from './rules/parse.js';
import { choiceSchema, constraintSchema, outlineSchema, rangeSchema } from './schema.js';
import { checkShape, type Path, type Refuse } from './shape.js';
import { SearchSpace } from './space.js';
import type {
  ChoiceSpec,
  Constraint,
  ConstraintSpec,
  Objective,
  Observation,
  Parameter,
  Problem,
  RangeSpec,
} from './types.js';
import { atPlace, isRecord, quote } from './values.js';

export type { Rule };

/** A problem that has been checked, in the optimiser's terms. */
export interface ParsedProblem {
  parameters: Parameter[];
  objective: Objective;
  constraints: Constraint[];
  rules: Rule[];
  /** The name of each column of a run's outputs. The objective may also be a constraint, so a name can repeat. */
  outputs: string[];
  /** The problem as it was written, as plain JSON. */
  source: Problem;
  space: SearchSpace;
}

/** Beyond this, squares and sums of parameters overflow. */
const LARGEST_BOUND = 1e150;

function checkName(name: string, path: Path, refuse: Refuse): void {
  if (name.trim() === '') refuse(path, 'a name is empty. Give every parameter and output a name.');
}

function toRange(name: string, spec: RangeSpec, refuse: Refuse): Parameter {
  const { min, max, step, scale, unit } = spec;
  const fail = (key: string, message: string): never =>
    refuse(['parameters', name, key], `the parameter ${quote(name)} ${message}`);
  if (min > max) fail('min', `has min ${min} above max ${max}. Swap them.`);
  if (min === max) {
    fail('min', `has min and max both ${min}. Widen the range, or fix it with choices: [${min}].`);
  }
  if (Math.max(-min, max) > LARGEST_BOUND) fail('max', `reaches past ±${LARGEST_BOUND}. Narrow the range.`);
  if (scale === 'log' && min <= 0) {
    fail('min', `has a log scale and min ${min}. Give a min above 0, or remove the scale.`);
  }
  if (step !== undefined && step > (max - min) * (1 + 1e-9)) {
    fail('step', `has step ${step}, wider than its range from ${min} to ${max}. Give a smaller step.`);
  }
  if (step !== undefined && step < Math.max(-min, max) * 1e-12) {
    fail('step', `has step ${step}, too fine for numbers of its size. Remove the step.`);
  }
  return { kind: 'range', name, min, max, step, log: scale === 'log', unit };
}

function toChoice(name: string, { choices, unit }: ChoiceSpec, refuse: Refuse): Parameter {
  // A table cannot tell 1 from "1", so choices must differ as text.
  const seen = new Set<string>();
  choices.forEach((choice, index) => {
    const path = ['parameters', name, 'choices', index];
    const text = String(choice);
    if (text.trim() === '')
      refuse(path, `the parameter ${quote(name)} has an empty choice. Name it, as "none".`);
    if (seen.has(text))
      refuse(path, `the parameter ${quote(name)} has the choice ${quote(text)} twice. Remove one.`);
    seen.add(text);
  });
  return { kind: 'choice', name, choices: [...choices], unit };
}

function toParameter(name: string, spec: unknown, refuse: Refuse): Parameter {
  const path = ['parameters', name];
  const subject = `the parameter ${quote(name)}`;
  const at = { path, subject, example: '{ min: 0, max: 1 } or { choices: [a, b] }' };
  checkName(name, path, refuse);
  const keys = isRecord(spec) ? Object.keys(spec) : [];
  const isRange = keys.includes('min') || keys.includes('max');
  if (isRange && keys.includes('choices')) refuse(path, `${subject} has both a range and choices. Keep one.`);
  const isChoice =
    !isRange && isRecord(spec) && (keys.includes('choices') || Object.values(spec).some(Array.isArray));
  checkShape(isChoice ? choiceSchema : rangeSchema, spec, at, refuse);
  return isRange ? toRange(name, spec as RangeSpec, refuse) : toChoice(name, spec as ChoiceSpec, refuse);
}

function toConstraint(name: string, spec: unknown, column: number, refuse: Refuse): Constraint {
  const path = ['constraints', name];
  const subject = `the constraint ${quote(name)}`;
  checkName(name, path, refuse);
  checkShape(constraintSchema, spec, { path, subject, example: '{ min: 0.96 } or { max: 250 }' }, refuse);
  const { min = -Infinity, max = Infinity, unit, cost } = spec as ConstraintSpec;
  if (min === -Infinity && max === Infinity) refuse(path, `${subject} has no limit. Give min, max or both.`);
  if (min > max) refuse([...path, 'min'], `${subject} has min ${min} above max ${max}. Swap them.`);
  if (min === max) {
    const remedy = 'Allow a tolerance between them, or for pass/fail give min: 1 alone.';
    refuse(path, `${subject} has min and max both ${min}, which no prediction can meet. ${remedy}`);
  }
  return { name, column, min, max, unit, cost };
}

function toObjective(
  { minimize, maximize, unit }: Problem,
  constraints: Constraint[],
  refuse: Refuse,
): Objective {
  const name = minimize ?? maximize;
  if (name === undefined)
    refuse([], 'there is no objective. Add "minimize" or "maximize" with the name of an output.');
  if (minimize !== undefined && maximize !== undefined) {
    refuse(
      ['maximize'],
      'there is both "minimize" and "maximize". Keep one, and make the other a constraint.',
    );
  }
  checkName(name, [minimize === undefined ? 'maximize' : 'minimize'], refuse);
  unit ??= constraints.find((constraint) => constraint.name === name)?.unit;
  return { name, column: 0, sign: minimize === undefined ? -1 : 1, unit };
}

/** Checks a problem. `place` names it in errors; a function names the place of one of its keys. */
export function parseProblem(
  input: unknown,
  place: string | ((path: Path) => string) = 'the problem',
): ParsedProblem {
  const locate = typeof place === 'string' ? () => place : place;
  const refuse: Refuse = (path, message) => {
    throw new CorboError('problem', atPlace(locate(path), message));
  };
  const limit = (count: number, what: 'parameters' | 'constraints' | 'choices' | 'rules'): void =>
    checkLimit(count, LIMITS[what], `${what} in ${locate([])}`, 'Keep those that matter most.');

  const example = '{ parameters: { x: { min: 0, max: 1 } }, minimize: cost }';
  checkShape(outlineSchema, input, { path: [], subject: 'the problem', example }, refuse);
  const written = input as Problem;
  const parameterSpecs = Object.entries(written.parameters);
  const constraintSpecs = Object.entries(written.constraints ?? {});
  if (parameterSpecs.length === 0) {
    refuse(['parameters'], 'there are no parameters. Add one, such as T1: { min: 125, max: 180 }.');
  }
  limit(parameterSpecs.length, 'parameters');
  limit(constraintSpecs.length, 'constraints');
  limit(written.rules?.length ?? 0, 'rules');

  const parameters = parameterSpecs.map(([name, spec]) => toParameter(name, spec, refuse));
  limit(parameters.flatMap((each) => (each.kind === 'choice' ? each.choices : [])).length, 'choices');
  const constraints = constraintSpecs.map(([name, spec], index) =>
    toConstraint(name, spec, index + 1, refuse),
  );
  const objective = toObjective(written, constraints, refuse);
  const outputs = [objective.name, ...constraints.map(({ name }) => name)];
  outputs.forEach((name, index) => {
    if (!Object.hasOwn(written.parameters, name)) return;
    const path = index > 0 ? ['constraints', name] : [objective.sign > 0 ? 'minimize' : 'maximize'];
    const remedy =
      index > 0 ? 'Limit a parameter by its own min and max, or in "rules".' : 'Rename one of them.';
    refuse(path, `${quote(name)} is both a parameter and an output. ${remedy}`);
  });
  const rules = (written.rules ?? []).map((text, index) =>
    parseRule(text, parameters, outputs, locate(['rules', index])),
  );

  const entries = Object.entries(written).filter(([key, value]) => key !== '$schema' && value !== null);
  const source = JSON.parse(JSON.stringify(Object.fromEntries(entries))) as Problem;
  const space = new SearchSpace(parameters, rules, locate(['rules']));
  return { parameters, objective, constraints, rules, outputs, source, space };
}

/** Whether every constraint was measured and is within its limits. */
export function meetsLimits(problem: ParsedProblem, outputs: Float64Array): boolean {
  return problem.constraints.every((constraint) => isWithin(constraint, outputs[constraint.column]));
}

/** Whether a run could be the answer: it is done, has an objective, meets the limits and breaks no rule. */
function isEligible(problem: ParsedProblem, { point, outputs, state }: Observation): boolean {
  return (
    state === 'done' &&
    !Number.isNaN(outputs[problem.objective.column]) &&
    meetsLimits(problem, outputs) &&
    problem.space.meetsRules(point)
  );
}

/** The index of the best eligible run, the earliest of equals, or −1. */
export function bestObservation(problem: ParsedProblem, observations: readonly Observation[]): number {
  let [best, least] = [-1, Infinity];
  observations.forEach((observation, index) => {
    const loss = problem.objective.sign * observation.outputs[problem.objective.column];
    if (loss < least && isEligible(problem, observation)) [best, least] = [index, loss];
  });
  return best;
}

import { CorboError } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import { isWithin } from './bounds.js';
import { toOutputs } from './outputs.js';
import { toParameter } from './parameters.js';
import type { Rule } from './rules/condition.js';
import { parseRule } from './rules/parse.js';
import { outlineSchema } from './schema.js';
import { SearchSpace } from './space.js';
import type { Constraint, Objective, Observation, Parameter, Problem } from './types.js';
import { validate, type Path, type Refuse } from './validation.js';
import { atPlace, quote } from './values.js';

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
  validate(outlineSchema, input, { path: [], subject: 'the problem', example }, refuse);
  const written = input as Problem;
  const parameterSpecs = Object.entries(written.parameters);
  if (parameterSpecs.length === 0) {
    refuse(['parameters'], 'there are no parameters. Add one, such as T1: { min: 125, max: 180 }.');
  }
  limit(parameterSpecs.length, 'parameters');
  limit(Object.keys(written.constraints ?? {}).length, 'constraints');
  limit(written.rules?.length ?? 0, 'rules');

  const parameters = parameterSpecs.map(([name, spec]) => toParameter(name, spec, refuse));
  limit(parameters.flatMap((each) => (each.kind === 'choice' ? each.choices : [])).length, 'choices');
  const { objective, constraints } = toOutputs(written, refuse);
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

/** The outputs that no run has measured, once some run is done. */
export function neverMeasured({ outputs }: ParsedProblem, observations: readonly Observation[]): string[] {
  const done = observations.filter(({ state }) => state === 'done');
  const names = outputs.filter((_, column) => done.every((run) => Number.isNaN(run.outputs[column])));
  return done.length === 0 ? [] : [...new Set(names)];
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

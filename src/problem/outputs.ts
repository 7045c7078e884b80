import type { Bounds } from './bounds.js';
import { constraintSchema, outputSchema } from './schema.js';
import type { Constraint, ConstraintSpec, Objective, OutputSpec, Problem } from './types.js';
import { checkName, validate, type Refuse } from './validation.js';
import { isRecord, nearestOrAll, quote } from './values.js';

type Unranged<Output> = Omit<Output, 'range'>;

const UNBOUNDED: Bounds = { min: -Infinity, max: Infinity };

function toConstraint(name: string, spec: unknown, column: number, refuse: Refuse): Unranged<Constraint> {
  const path = ['constraints', name];
  const subject = `the constraint ${quote(name)}`;
  checkName(name, path, refuse);
  validate(constraintSchema, spec, { path, subject, example: '{ min: 0.96 } or { max: 250 }' }, refuse);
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
  constraints: Unranged<Constraint>[],
  refuse: Refuse,
): Unranged<Objective> {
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

function toRange(name: string, spec: unknown, refuse: Refuse): Bounds {
  const at = {
    path: ['outputs', name],
    subject: `the output ${quote(name)}`,
    example: '{ range: [0, 100] }',
  };
  // The schema is that of JSON, which has no infinity.
  const asJson = (end: unknown): unknown => (end === Infinity || end === -Infinity ? null : end);
  const json =
    isRecord(spec) && Array.isArray(spec.range) ? { ...spec, range: spec.range.map(asJson) } : spec;
  validate(outputSchema, json, at, refuse);
  const { range } = spec as OutputSpec;
  const [min, max] = [range?.[0] ?? -Infinity, range?.[1] ?? Infinity];
  if (min >= max) {
    const remedy =
      min > max ? 'Put the lowest value first.' : 'Give the lowest and the highest possible value.';
    refuse([...at.path, 'range'], `${at.subject} has a range from ${min} to ${max}. ${remedy}`);
  }
  return { min, max };
}

/** A column of noise has a name of its own. Several outputs may share one. */
function checkNoiseColumn(name: string, column: string, taken: string[], refuse: Refuse): void {
  const path = ['outputs', name, 'noise'];
  const start = `the noise of ${quote(name)} is the text ${quote(column)}`;
  if (/^\s*(?:±|\+\/?-)?\s*[-+]?\.?\d[\d.,]*(?:e[-+]?\d+)?\s*(?:%|\s\S+)?\s*$/i.test(column))
    refuse(path, `${start}. Give a plain number in the output's unit, or the name of a column.`);
  checkName(column, path, refuse);
  if (taken.includes(column))
    refuse(path, `${start}, which names a parameter or an output. Give the noise a column of its own.`);
}

function checkCanBeMet({ name, min, max, range }: Constraint, refuse: Refuse): void {
  const fail = (key: string, limit: number, possible: string): never =>
    refuse(
      ['constraints', name, key],
      `the constraint ${quote(name)} has ${key} ${limit}, but its range in "outputs" ${possible}, ` +
        'so no run can meet it. Correct the limit or the range.',
    );
  if (min > range.max) fail('min', min, `ends at ${range.max}`);
  if (max < range.min) fail('max', max, `starts at ${range.min}`);
}

/** Checks the objective, the constraints, and what `outputs` says of them. */
export function toOutputs(
  written: Problem,
  refuse: Refuse,
): { objective: Objective; constraints: Constraint[] } {
  const limits = Object.entries(written.constraints ?? {}).map(([name, spec], index) =>
    toConstraint(name, spec, index + 1, refuse),
  );
  const goal = toObjective(written, limits, refuse);
  const names = [...new Set([goal, ...limits].map(({ name }) => name))];
  const known = new Map<string, Pick<Objective, 'range' | 'noise'>>();
  for (const [name, spec] of Object.entries(written.outputs ?? {})) {
    if (!names.includes(name)) {
      refuse(
        ['outputs', name],
        `${quote(name)} in "outputs" is neither the objective nor a constraint.${nearestOrAll(name, names, 'outputs')} ` +
          'A limit to meet goes under "constraints".',
      );
    }
    const [range, { noise }] = [toRange(name, spec, refuse), spec];
    if (typeof noise === 'string')
      checkNoiseColumn(name, noise, [...names, ...Object.keys(written.parameters)], refuse);
    known.set(name, { range, ...(noise !== undefined && { noise }) });
  }
  const constraints = limits.map((limit) => ({ ...limit, range: UNBOUNDED, ...known.get(limit.name) }));
  for (const constraint of constraints) checkCanBeMet(constraint, refuse);
  return { objective: { ...goal, range: UNBOUNDED, ...known.get(goal.name) }, constraints };
}

import type { ParsedProblem } from '../problem/problem.js';
import type { Choice } from '../problem/types.js';

/** A study may hold the number 3.1 for a choice that its problem file spells 3.10. */
function asNumber(choice: Choice): Choice {
  return typeof choice === 'string' && /^[-+.\d]/.test(choice) && Number.isFinite(Number(choice))
    ? Number(choice)
    : choice;
}

/** Each statement of a problem under its own name, so that order and spelt-out defaults do not matter. */
function statements({ parameters, objective, constraints, source }: ParsedProblem): Map<string, string> {
  const described = (fields: object): string =>
    JSON.stringify(fields, (_, value: unknown) =>
      value === Infinity || value === -Infinity ? undefined : value,
    );
  const entries = new Map<string, string>();
  for (const parameter of parameters) {
    const { unit } = parameter;
    const scale = parameter.kind === 'range' && parameter.log ? 'log' : undefined;
    const fields =
      parameter.kind === 'choice'
        ? { choices: parameter.choices.map(asNumber), unit }
        : parameter.values && parameter.min < parameter.max
          ? { values: parameter.values, scale, unit }
          : { min: parameter.min, max: parameter.max, step: parameter.step, scale, unit };
    entries.set(`the parameter ${JSON.stringify(parameter.name)}`, described(fields));
  }
  const goal = objective.sign === 1 ? 'minimize' : 'maximize';
  entries.set('the objective', described({ [goal]: objective.name, unit: objective.unit }));
  for (const { name, min, max, unit, cost } of constraints) {
    entries.set(`the constraint ${JSON.stringify(name)}`, described({ min, max, unit, cost }));
  }
  for (const { name, range } of [objective, ...constraints]) {
    if (range.min > -Infinity || range.max < Infinity)
      entries.set(`the range of ${JSON.stringify(name)}`, described(range));
  }
  for (const rule of source.rules ?? []) entries.set(`the rule ${JSON.stringify(rule)}`, '');
  return entries;
}

/** How a problem differs from the one that a study was started with, a phrase for each change. */
export function problemChanges(stored: ParsedProblem, given: ParsedProblem): string[] {
  const [before, after] = [statements(stored), statements(given)];
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((name) => {
    if (!before.has(name)) return `${name} is new`;
    if (!after.has(name)) return `${name} is gone`;
    return before.get(name) === after.get(name)
      ? []
      : `${name} was ${before.get(name)} and is now ${after.get(name)}`;
  });
}

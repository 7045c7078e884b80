import type { ParsedProblem } from '../problem/problem.js';
import type { Choice } from '../problem/types.js';
import { isRecord } from './events.js';

/** A study may hold the number 3.1 for a choice that its problem file spells 3.10. */
export function asNumber(choice: Choice): Choice {
  return typeof choice === 'string' && /^[-+.\d]/.test(choice) && Number.isFinite(Number(choice))
    ? Number(choice)
    : choice;
}

/** A statement as it is shown, and in a form in which order and spelling do not matter. */
interface Statement {
  text: string;
  meaning: string;
}

/** Lists whose order says nothing. */
const SETS = ['choices', 'values'];

function statement(spec: object): Statement {
  const fields = Object.entries(spec).filter(
    ([key, value]) => value !== undefined && value !== null && !(key === 'scale' && value === 'linear'),
  );
  const members = (list: Choice[]): string[] => list.map((each) => JSON.stringify(asNumber(each))).sort();
  const meanings = fields.map(([key, value]) => [key, SETS.includes(key) ? members(value) : value]);
  return {
    text: JSON.stringify(Object.fromEntries(fields)),
    meaning: meanings
      .map((field) => JSON.stringify(field))
      .sort()
      .join(),
  };
}

/** Each statement of a problem under its own name. Any section of named entries is covered, such as `constraints`. */
function statements({ objective, source }: ParsedProblem): Map<string, Statement> {
  const entries = new Map<string, Statement>();
  for (const [section, specs] of Object.entries({ parameters: undefined, ...(source as object) })) {
    for (const [name, spec] of Object.entries(isRecord(specs) ? specs : {})) {
      entries.set(`the ${section.replace(/s$/, '')} ${JSON.stringify(name)}`, statement(spec as object));
    }
  }
  const goal = objective.sign === 1 ? 'minimize' : 'maximize';
  entries.set('the objective', statement({ [goal]: objective.name, unit: objective.unit }));
  for (const rule of source.rules ?? []) entries.set(`the rule ${JSON.stringify(rule)}`, statement({}));
  return entries;
}

/** How a problem differs from a study's, a phrase for each change. */
export function problemChanges(stored: ParsedProblem, given: ParsedProblem): string[] {
  const [before, after] = [statements(stored), statements(given)];
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((name) => {
    const [was, is] = [before.get(name), after.get(name)];
    if (!was) return `${name} is new`;
    if (!is) return `${name} is gone`;
    return was.meaning === is.meaning ? [] : `${name} was ${was.text} and is now ${is.text}`;
  });
}

/** What becomes of a study's trials under an amended problem. */
import { noiseColumns, noiseValues } from '../problem/noise.js';
import { parseProblem, type ParsedProblem } from '../problem/problem.js';
import type { Choice, ChoiceSpec } from '../problem/types.js';
import { own } from '../problem/values.js';
import { CorboError, messageOf } from '../support/errors.js';
import type { Entry, Ledger } from './ledger.js';
import { asNumber } from './problem-changes.js';

export type Was = Readonly<Record<string, Choice>>;

export interface Amended {
  stated: ParsedProblem;
  problem: ParsedProblem;
  entries: Entry[];
}

/** Of all that a result may hold: the outputs, and the columns of their noise. */
export function outputUnits(problem: ParsedProblem): Map<string, string | undefined> {
  const outputs = [...problem.constraints, problem.objective].map(({ name, unit }) => [name, unit] as const);
  return new Map([...outputs, ...noiseColumns(problem)]);
}

/** An entry with the new parameters' earlier values, and with its choices as the problem spells them. */
function filledIn(entry: Entry, { parameters }: ParsedProblem, was: Was): Entry {
  const values = parameters.flatMap((parameter): [string, Choice][] => {
    const value = (own(entry.parameters, parameter.name) ?? own(was, parameter.name)) as Choice | undefined;
    if (value === undefined) return [];
    const choices = parameter.kind === 'choice' ? parameter.choices : [];
    const spelt =
      choices.find((choice) => String(choice) === String(value)) ??
      choices.find((choice) => typeof value === 'number' && asNumber(choice) === value);
    return [[parameter.name, spelt ?? (parameter.kind === 'range' ? asNumber(value) : value)]];
  });
  return { ...entry, parameters: { ...entry.parameters, ...Object.fromEntries(values) } };
}

/** A trial that has no result yet is to measure the amended problem's outputs, or those of its cheap ones that remain. */
function withMeasure(entry: Entry, before: readonly string[], { outputs }: ParsedProblem): Entry {
  if (entry.state === 'done') return entry;
  const all = [...new Set(outputs)];
  const cheap =
    entry.measure.length < before.length ? all.filter((name) => entry.measure.includes(name)) : [];
  return { ...entry, measure: cheap.length > 0 ? cheap : all };
}

const inRule = (text: Choice, mark: string): string =>
  mark + String(text).replaceAll(mark, mark + mark) + mark;

/** Trials with a removed choice still inform the model, as any run does that breaks a rule. */
function withRemovedChoices(stated: ParsedProblem, entries: Entry[], ledger: Ledger): ParsedProblem {
  const removals = stated.parameters.flatMap((parameter) => {
    const { name } = parameter;
    const before = ledger.knownParameters.get(name);
    if (parameter.kind !== 'choice' || before?.kind !== 'choice') return [];
    const used = new Set(entries.map(({ parameters }) => own(parameters, name)));
    const removed = before.choices.filter(
      (choice) => used.has(choice) && !parameter.choices.includes(choice),
    );
    if (removed.length === 0) return [];
    const spec = { ...stated.source.parameters[name], choices: [...parameter.choices, ...removed] };
    const rule = `${inRule(name, '`')} not in [${removed.map((choice) => inRule(choice, "'")).join(', ')}]`;
    return { name, spec: spec as ChoiceSpec, rule };
  });
  if (removals.length === 0) return stated;
  const { parameters, rules = [] } = stated.source;
  return parseProblem({
    ...stated.source,
    parameters: { ...parameters, ...Object.fromEntries(removals.map(({ name, spec }) => [name, spec])) },
    rules: [...rules, ...removals.map(({ rule }) => rule)],
  });
}

/** Throws if the problem has no place for a trial that is not abandoned. The ledger is left as it is. */
export function carryOver(ledger: Ledger, stated: ParsedProblem, was: Was): Amended {
  const entries = ledger.entries.map((entry) =>
    withMeasure(filledIn(entry, stated, was), ledger.outputNames, stated),
  );
  const problem = withRemovedChoices(stated, entries, ledger);
  for (const { id, parameters, outputs } of entries.filter(({ abandoned }) => !abandoned)) {
    try {
      problem.space.toPoint(parameters, `trial ${id}`);
      noiseValues(problem, outputs, `trial ${id}`);
    } catch (cause) {
      throw new CorboError(
        'problem',
        `The amended problem has no place for a trial. ${messageOf(cause)} Or abandon the trial first.`,
        { cause },
      );
    }
  }
  return { stated, problem, entries };
}

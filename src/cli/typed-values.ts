import type { ParsedProblem } from '../problem/problem.js';
import type { Choice, Parameter } from '../problem/types.js';
import { passFailOutputs, toNumber } from '../runners/program/printed-values.js';
import type { Ledger } from '../study/ledger.js';
import { quoted } from '../study/outcome.js';
import { CorboError } from '../support/errors.js';
import { didYouMean } from '../support/nearest.js';

function refuse(name: string, text: string, remedy: string): never {
  throw new CorboError('data', `The value of ${JSON.stringify(name)} is ${JSON.stringify(text)}. ${remedy}`);
}

function parameterValue(parameter: Parameter, text: string): Choice {
  if (parameter.kind === 'range') {
    const value = text.trim() === '' ? NaN : Number(text);
    return Number.isFinite(value) ? value : refuse(parameter.name, text, 'Give a number, such as 1.5.');
  }
  const choice = parameter.choices.find((each) => String(each) === text);
  return choice ?? refuse(parameter.name, text, `Use one of: ${quoted(parameter.choices.map(String))}.`);
}

function outputValue(name: string, text: string, pass: number | undefined): number | null {
  const value = toNumber(text, pass);
  if (value !== undefined) return value;
  if (text.includes('=')) return refuse(name, text, 'Give each name=value as an argument of its own.');
  if (/^fail/i.test(text))
    return refuse(name, text, 'For settings that give no result, use --failed REASON.');
  return refuse(name, text, 'Give a number such as 1.5, true or false, or NA.');
}

export interface TypedValues {
  outputs: Record<string, number | null>;
  parameters: Record<string, Choice>;
}

/** The text of each `name=value` word, by name. An unknown name is refused as one of `wanted`. */
function textsByName(
  words: readonly string[],
  known: readonly string[],
  wanted: { noun: string; names: readonly string[] },
): Map<string, string> {
  // Longest first, since a name may itself hold an equals sign.
  const names = known.toSorted((a, b) => b.length - a.length);
  const texts = new Map<string, string>();
  for (const word of words) {
    const name = names.find((each) => word.startsWith(`${each}=`));
    if (name === undefined) {
      if (!word.includes('=')) {
        throw new CorboError(
          'option',
          `${JSON.stringify(word)} is not name=value. Put quotes around a name with spaces.`,
        );
      }
      const typed = word.slice(0, word.lastIndexOf('='));
      const remedy = didYouMean(typed, names) || ` The ${wanted.noun}s are ${quoted(wanted.names)}.`;
      throw new CorboError('data', `There is no ${wanted.noun} ${JSON.stringify(typed)}.${remedy}`);
    }
    if (texts.has(name))
      throw new CorboError('option', `${JSON.stringify(name)} is given twice. Give it once.`);
    texts.set(name, word.slice(name.length + 1));
  }
  return texts;
}

function settingsOf({ parameters }: ParsedProblem, texts: Map<string, string>): Record<string, Choice> {
  return Object.fromEntries(
    parameters
      .filter(({ name }) => texts.has(name))
      .map((parameter) => [parameter.name, parameterValue(parameter, texts.get(parameter.name)!)]),
  );
}

/** Reads `name=value` words from the command line. Every name must be one of the problem's parameters. */
export function parseTypedSettings(words: readonly string[], problem: ParsedProblem): Record<string, Choice> {
  const names = problem.parameters.map(({ name }) => name);
  return settingsOf(problem, textsByName(words, names, { noun: 'parameter', names }));
}

/** As {@link parseTypedSettings}, with the study's outputs too. */
export function parseTypedValues(words: readonly string[], ledger: Ledger): TypedValues {
  const { problem, outputNames, knownOutputs } = ledger;
  const parameters = problem.parameters.map(({ name }) => name);
  const outputs = [...knownOutputs.keys()].filter((name) => !parameters.includes(name));
  const texts = textsByName(words, [...outputs, ...parameters], { noun: 'output', names: outputNames });
  const passValues = passFailOutputs(problem, ledger.observations);
  return {
    outputs: Object.fromEntries(
      outputs
        .filter((name) => texts.has(name))
        .map((name) => [name, outputValue(name, texts.get(name)!, passValues.get(name))]),
    ),
    parameters: settingsOf(problem, texts),
  };
}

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
  if (/^fail/i.test(text)) return refuse(name, text, 'For a trial that gave no result, use --failed REASON.');
  return refuse(name, text, 'Give a number such as 1.5, true or false, or NA.');
}

/** Reads `name=value` words from the command line. Every name must be the problem's. */
export function parseTypedValues(
  words: readonly string[],
  { problem, outputNames, observations }: Ledger,
): { outputs: Record<string, number | null>; parameters: Record<string, Choice> } {
  // Longest first, since a name may itself hold an equals sign.
  const names = [...outputNames, ...problem.parameters.map(({ name }) => name)].sort(
    (a, b) => b.length - a.length,
  );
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
      const remedy = didYouMean(typed, names) || ` The outputs are ${quoted(outputNames)}.`;
      throw new CorboError('data', `There is no output ${JSON.stringify(typed)}.${remedy}`);
    }
    if (texts.has(name))
      throw new CorboError('option', `${JSON.stringify(name)} is given twice. Give it once.`);
    texts.set(name, word.slice(name.length + 1));
  }
  const passValues = passFailOutputs(problem, observations);
  return {
    outputs: Object.fromEntries(
      outputNames
        .filter((name) => texts.has(name))
        .map((name) => [name, outputValue(name, texts.get(name)!, passValues.get(name))]),
    ),
    parameters: Object.fromEntries(
      problem.parameters
        .filter(({ name }) => texts.has(name))
        .map((parameter) => [parameter.name, parameterValue(parameter, texts.get(parameter.name)!)]),
    ),
  };
}

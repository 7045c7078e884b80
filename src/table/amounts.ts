/** Numbers that a problem lists as `choices` are mostly sizes in stock, and past runs may have used others. */
import { parseProblem, type ParsedProblem } from '../problem/problem.js';
import type { Parameter } from '../problem/types.js';
import { CorboError } from '../support/errors.js';
import { quote } from './cells.js';
import type { Table } from './read.js';
import type { TableOptions } from './types.js';

/** Whether its choices are amounts. With no unit, a list such as 1, 2, 3 may as well number machines. */
export function listsAmounts(parameter: Parameter): boolean {
  if (parameter.kind !== 'choice') return false;
  const numbers = parameter.choices.filter((choice) => typeof choice === 'number').sort((a, b) => a - b);
  const isNumbering = numbers.every((number, at) => number === Math.round(numbers[0]) + at);
  return numbers.length === parameter.choices.length && (parameter.unit !== undefined || !isNumbering);
}

/** The problem with `values` in place of each list of amounts that some run is not on. */
export function fittedToRuns(
  problem: ParsedProblem,
  tables: readonly Table[],
  { onNote }: TableOptions,
): ParsedProblem {
  const parameters = { ...problem.source.parameters };
  const notes = problem.parameters.flatMap((parameter) => {
    if (parameter.kind !== 'choice' || !listsAmounts(parameter)) return [];
    const { name, choices, unit } = parameter;
    for (const { rows, place } of tables) {
      const row = rows.findIndex((each) => typeof each[name] === 'number' && !choices.includes(each[name]));
      if (row < 0) continue;
      parameters[name] = { values: choices.map(Number), ...(unit && { unit }) };
      return (
        `${place(row)}: ${quote(name)} is ${rows[row][name]}, which is not among its choices. They are taken as amounts: ` +
        'every run informs the model, and only listed ones are suggested. ' +
        'If that is right, write "values" in place of "choices". If not, correct the cell.'
      );
    }
    return [];
  });
  if (notes.length === 0) return problem;
  try {
    const fitted = parseProblem({ ...problem.source, parameters });
    for (const text of notes) onNote?.(text);
    return fitted;
  } catch (error) {
    // A rule may need the choices. The run is then refused, with its line.
    if (error instanceof CorboError) return problem;
    throw error;
  }
}

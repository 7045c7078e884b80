import { noiseColumns } from './noise.js';
import type { ParsedProblem } from './problem.js';

/** The name of one of corbo's own columns, such as `state`. It gives way to a parameter or an output of that name. */
export function ownColumn(name: string, problem: ParsedProblem): string {
  const taken = [
    ...problem.parameters.map((parameter) => parameter.name),
    ...problem.outputs,
    ...noiseColumns(problem).keys(),
  ];
  return taken.some((each) => each.toLowerCase() === name.toLowerCase())
    ? ownColumn(`trial_${name}`, problem)
    : name;
}

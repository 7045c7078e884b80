import { readProblemFile } from '../node/problem-file.js';
import { parseProblem, type ParsedProblem } from '../problem/problem.js';
import type { Problem } from '../problem/types.js';
import { CorboError } from '../support/errors.js';
import { didYouMean } from '../support/nearest.js';
import { checkCycle, CYCLE_BOUNDS, CYCLE_NAMES, type Cycle } from './cycle.js';
import type { Simulator } from './dense-search.js';
import { outputNames, simulate, THICK_OUTPUTS } from './simulate.js';
import { CURED } from './thick.js';

/** The paper's application. */
const THIN_PROBLEM = {
  parameters: CYCLE_BOUNDS,
  minimize: 'deformation',
  constraints: { cure: { min: CURED } },
} as const satisfies Problem;

/** The fastest cure that gets no hotter than an inch of laminate does in the manufacturer's cycle. */
const THICK_PROBLEM = {
  parameters: CYCLE_BOUNDS,
  minimize: 'time_to_cure',
  unit: 'min',
  constraints: { peak_temperature: { max: 200, unit: '°C' } },
} as const satisfies Problem;

function checkParameters({ parameters }: ParsedProblem, place: string): void {
  const ranges = parameters.filter((parameter) => parameter.kind === 'range');
  const hasCycle = CYCLE_NAMES.every((name) => ranges.some((range) => range.name === name));
  if (!hasCycle || parameters.length !== CYCLE_NAMES.length) {
    throw new CorboError(
      'problem',
      `${place}: the parameters are ${parameters.map(({ name }) => name).join(', ')}. ` +
        `The cure simulator needs ${CYCLE_NAMES.join(', ')} and no others, each with a min and a max.`,
    );
  }
  // Every cycle in the box is possible if these two corners are.
  for (const lowest of [['T1', 'T2', 't1'], ['t2']]) {
    const corner = ranges.map(({ name, min, max }) => [name, lowest.includes(name) ? min : max]);
    checkCycle(Object.fromEntries(corner) as Cycle, `${place}, at the bounds`);
  }
}

function checkOutputs({ outputs }: ParsedProblem, thicknessMm: number | undefined, place: string): void {
  const known = outputNames(thicknessMm);
  const unknown = outputs.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const remedy = (THICK_OUTPUTS as readonly string[]).includes(unknown)
    ? ' It needs --thickness.'
    : didYouMean(unknown, THICK_OUTPUTS) || ` Use one of: ${known.join(', ')}.`;
  throw new CorboError(
    'problem',
    `${place}: the simulator has no output ${JSON.stringify(unknown)}.${remedy}`,
  );
}

/** The problem in a file, checked against the simulator, or else the built-in one for the part. */
export function cureProblem(path: string | undefined, thicknessMm?: number): ParsedProblem {
  if (path === undefined) return parseProblem(thicknessMm === undefined ? THIN_PROBLEM : THICK_PROBLEM);
  const problem = readProblemFile(path);
  checkParameters(problem, path);
  checkOutputs(problem, thicknessMm, path);
  return problem;
}

export function cureSimulator(problem: ParsedProblem, thicknessMm?: number): Simulator {
  return (point) => {
    const outputs = simulate(problem.space.toValues(point) as Cycle, thicknessMm);
    return Float64Array.from(problem.outputs, (name) => outputs[name]);
  };
}

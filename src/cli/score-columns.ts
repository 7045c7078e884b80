import type { Prediction } from '../api/types.js';
import { ownColumn } from '../problem/columns.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { Observation } from '../problem/types.js';
import { outputUnit, type Column } from './columns.js';
import { chance, plusMinus, rounded } from './words.js';

/** `Scores`, which has columns, or a `Prediction`, which has numbers. */
interface ScoreFields<Field = number | Float64Array> {
  mean: Record<string, Field>;
  sd: Record<string, Field>;
  pFeasible: Field;
  logEci: Field;
  pFailure?: Field;
}

/** A row with its prediction, if it has one, or with the scores of a batch and its index `at` among them. */
export interface ScoredRow {
  prediction?: ScoreFields;
  at?: number;
}

/** Reads one score of a row. */
function score(
  field: (scores: ScoreFields) => number | Float64Array | undefined,
): (row: ScoredRow) => number | undefined {
  return ({ prediction, at = 0 }) => {
    const value = prediction && field(prediction);
    return typeof value === 'object' ? value[at] : value;
  };
}

/** A terminal shows an output's mean and standard deviation as one column. */
function predictionColumns(problem: ParsedProblem, output: string): Column<ScoredRow>[] {
  const [mean, sd] = [score((scores) => scores.mean[output]), score((scores) => scores.sd[output])];
  return [
    {
      name: `${output}_mean`,
      value: mean,
      title: output,
      text: (row) => plusMinus(mean(row), sd(row)),
      unit: outputUnit(problem, output),
    },
    { name: `${output}_sd`, value: sd, only: 'programs' },
  ];
}

/** The columns that `score` and `suggest` add. An objective that is also a constraint has one pair. */
export function scoreColumns(problem: ParsedProblem): Column<ScoredRow>[] {
  const [pFeasible, logEci] = [score((scores) => scores.pFeasible), score((scores) => scores.logEci)];
  return [
    ...[...new Set(problem.outputs)].flatMap((output) => predictionColumns(problem, output)),
    {
      name: 'p_feasible',
      value: pFeasible,
      text: (row) => chance(pFeasible(row)),
      only: problem.constraints.length === 0 ? 'programs' : undefined,
    },
    { name: 'log_eci', value: logEci, text: (row) => rounded(logEci(row), 3) },
  ];
}

/** The risk that a run fails, once some run has. It goes last, so that the other columns keep their places. */
export function failureColumns(
  problem: ParsedProblem,
  observations: readonly Observation[],
): Column<ScoredRow>[] {
  if (!observations.some(({ state }) => state === 'failed')) return [];
  const value = score((scores) => scores.pFailure);
  return [{ name: ownColumn('p_failure', problem), value, text: (row) => chance(value(row)) }];
}

export function gainColumn(problem: ParsedProblem): Column<{ prediction?: Prediction }> {
  return {
    name: ownColumn('expected_gain', problem),
    value: ({ prediction }) => prediction?.expectedGain,
    text: ({ prediction }) => rounded(prediction?.expectedGain, 2),
    unit: outputUnit(problem, problem.objective.name),
    skipsCsv: true,
  };
}

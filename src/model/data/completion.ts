/** Whether each run gave a result that can be judged. */
import type { ParsedProblem } from '../../problem/problem.js';
import type { Observation } from '../../problem/types.js';
import { argMax } from '../../support/vectors.js';
import { UNBOUNDED, withValues, type Measurements } from './output.js';

/** Whether a finished run measured cheap constraints and nothing else. */
export function isCheapRun(
  { outputs, state }: Observation,
  { objective, constraints }: ParsedProblem,
): boolean {
  return (
    state === 'done' &&
    Number.isNaN(outputs[objective.column]) &&
    constraints.some(({ cost }) => cost !== undefined) &&
    constraints.every(({ cost, column }) => cost !== undefined || Number.isNaN(outputs[column]))
  );
}

/** `incomplete` lacks an output but breaks no limit. `uninformative` says nothing of completion either way. */
type Outcome = 'completed' | 'lost' | 'incomplete' | 'uninformative';

function outcomeOf(
  run: Observation,
  isLeftOut: (column: number) => boolean,
  problem: ParsedProblem,
): Outcome {
  if (run.state === 'pending') return 'uninformative';
  const broken = problem.constraints.flatMap(({ min, max, column }) =>
    run.outputs[column] < min || run.outputs[column] > max ? [column] : [],
  );
  const lacksObjective = isLeftOut(problem.objective.column);
  const isWhole = run.state === 'done' && !run.outputs.some(Number.isNaN);
  if (isWhole && !lacksObjective && !broken.some(isLeftOut)) return 'completed';
  // A broken limit that the model knows of already keeps the search away.
  if (!broken.every(isLeftOut) || isCheapRun(run, problem)) return 'uninformative';
  return run.state === 'failed' || lacksObjective || broken.length > 0 ? 'lost' : 'incomplete';
}

/** 1 for a run that gave a result, and 0 for one that was lost: it failed, or its values were too wild to model. */
export function completionOf(
  problem: ParsedProblem,
  observations: Observation[],
  isWild: (column: number, row: number) => boolean,
): Measurements {
  const outcomes = observations.map((run, row) => outcomeOf(run, (column) => isWild(column, row), problem));
  const values = Float64Array.from(outcomes, (outcome, row) => {
    if (outcome !== 'incomplete') return outcome === 'uninformative' ? NaN : Number(outcome === 'completed');
    // One empty cell is an accident. Empty cells side by side mark a region that gives no answer.
    const nearness = observations.map(({ point }, other) =>
      other === row || outcomes[other] === 'uninformative'
        ? -Infinity
        : -problem.space.distance(point, observations[row].point),
    );
    const nearest = argMax(nearness);
    return nearest !== row && ['incomplete', 'lost'].includes(outcomes[nearest]) ? 0 : NaN;
  });
  const verdict = { sign: 1, min: 1, max: Infinity, range: UNBOUNDED, isVerdict: true } as const;
  return withValues(
    { name: 'completion', role: 'completion', column: problem.outputs.length, outliers: [], ...verdict },
    values,
  );
}

import type { ParsedProblem } from '../problem/problem.js';
import type { Observation } from '../problem/types.js';
import { argMax } from '../support/vectors.js';

/** Whether a finished run measured cheap constraints and nothing else. */
export function isCheapRun({ outputs, state }: Observation, { constraints }: ParsedProblem): boolean {
  return (
    state === 'done' &&
    Number.isNaN(outputs[0]) &&
    constraints.some(({ cost }) => cost !== undefined) &&
    constraints.every(({ cost }, index) => cost !== undefined || Number.isNaN(outputs[index + 1]))
  );
}

type Outcome = 'result' | 'lost' | 'gap' | 'silent';

function outcomeOf(
  run: Observation,
  isSetAside: (output: number) => boolean,
  problem: ParsedProblem,
): Outcome {
  if (run.state === 'pending') return 'silent';
  const broken = problem.constraints.flatMap(({ min, max }, index) =>
    run.outputs[index + 1] < min || run.outputs[index + 1] > max ? [index + 1] : [],
  );
  const isWhole = run.state === 'done' && !run.outputs.some(Number.isNaN);
  if (isWhole && !isSetAside(0) && !broken.some(isSetAside)) return 'result';
  // A broken limit that the model knows of already keeps the search away.
  if (!broken.every(isSetAside) || isCheapRun(run, problem)) return 'silent';
  return run.state === 'failed' || isSetAside(0) || broken.length > 0 ? 'lost' : 'gap';
}

/**
 * For each run, whether it gave a result that can be judged; undefined when it says nothing either way.
 * `setAside` lists, by output, the runs whose wild values the model leaves out.
 */
export function resultVerdicts(
  problem: ParsedProblem,
  runs: Observation[],
  setAside: number[][],
): (boolean | undefined)[] {
  const outcomes = runs.map((run, row) =>
    outcomeOf(run, (output) => setAside[output].includes(row), problem),
  );
  return outcomes.map((outcome, row) => {
    if (outcome !== 'gap') return outcome === 'silent' ? undefined : outcome === 'result';
    // One empty cell is an accident. Empty cells side by side mark a region that gives no answer.
    const nearness = runs.map(({ point }, other) =>
      other === row || outcomes[other] === 'silent'
        ? -Infinity
        : -problem.space.distance(point, runs[row].point),
    );
    const nearest = argMax(nearness);
    return nearest !== row && ['gap', 'lost'].includes(outcomes[nearest]) ? false : undefined;
  });
}

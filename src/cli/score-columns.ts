import type { ParsedProblem } from '../problem/problem.js';

/** `Scores`, which has columns, or a `Prediction`, which has numbers. */
interface ScoreFields<Value> {
  mean: Record<string, Value>;
  sd: Record<string, Value>;
  pFeasible: Value;
  logEci: Value;
}

/** The columns that `score` and `suggest` add. An objective that is also a constraint has one pair. */
export function scoreHeader({ outputs }: ParsedProblem): string[] {
  return [
    ...[...new Set(outputs)].flatMap((name) => [`${name}_mean`, `${name}_sd`]),
    'p_feasible',
    'log_eci',
  ];
}

/** In the order of {@link scoreHeader}. */
export function scoreValues<Value>({ outputs }: ParsedProblem, scores: ScoreFields<Value>): Value[] {
  const { mean, sd, pFeasible, logEci } = scores;
  return [...[...new Set(outputs)].flatMap((name) => [mean[name], sd[name]]), pFeasible, logEci];
}

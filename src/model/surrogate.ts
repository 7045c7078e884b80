import type { ParsedProblem } from '../problem/problem.js';
import type { Observation, Point } from '../problem/types.js';
import { indexes } from '../support/vectors.js';
import { scoped } from '../tensor/index.js';
import type { Shape } from './form.js';
import type { FitContext } from './hyperparameters.js';
import { solve, type Process } from './process.js';
import type { Responses } from './responses.js';
import { sampleOf } from './samples.js';
import type { Scaling } from './warp.js';

/** For `separable`: the correlation between some responses, from the runs that measured them all. */
export interface Coupling {
  readonly outputs: number[];
  readonly rows: number[];
  readonly correlation: number[][];
}

/** A fitted model of all of a problem's outputs. It holds no tensor. */
export interface Surrogate extends Responses, FitContext {
  readonly problem: ParsedProblem;
  readonly observations: Observation[];
  readonly points: Point[];
  /** By response. */
  readonly scalings: Scaling[];
  /** By response and run. A regressor has its posterior mean where it is missing. */
  readonly latents: Float64Array[];
  /** Each comes after the processes of its regressors. A response that never varies has none. */
  readonly processes: Process[];
  readonly coupling?: Coupling;
}

/** The constraints that the conditional objective may be regressed on. */
export function possibleRegressors({ responses }: Surrogate): number[] {
  return indexes(responses.length).filter((j) => j > 0 && responses[j].varies && !responses[j].isPassFail);
}

export function processOf({ processes }: Surrogate, output: number): Process | undefined {
  return processes.find(({ outputs }) => outputs.includes(output));
}

/** Solves a process on a surrogate's latent values. Rows past the first `measured` are believed. */
export function solveProcess(
  surrogate: Surrogate,
  plan: Shape & Pick<Process, 'outputs' | 'rows' | 'hyperparameters'>,
  measured = plan.rows.length,
): Process {
  const { outputs, rows, logInputs, regressors, monomials } = plan;
  const targets = outputs.map((output) => surrogate.latents[output]);
  const solution = scoped(() =>
    solve(sampleOf(surrogate, rows, plan, targets), measured, plan.hyperparameters, surrogate),
  );
  return { outputs, rows, logInputs, regressors, monomials, ...solution };
}

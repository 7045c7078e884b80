/** When to measure the cheap constraints alone, before paying for a full evaluation. */
import { independentChance } from '../acquisition/acquisition.js';
import { makeConstants } from '../acquisition/truncation.js';
import { latentMarginals, linkedConstraints, posteriorGraph } from '../model/posterior.js';
import { isCheapRun } from '../model/lost-runs.js';
import type { Surrogate } from '../model/surrogate.js';
import { meetsLimits, type ParsedProblem } from '../problem/problem.js';
import type { Observation, Point } from '../problem/types.js';
import { read } from '../tensor/index.js';
import { SAME_RUN } from './novelty.js';

/** Each cheap run adds a row to the model, so their number is bounded however little they cost. */
const MOST_CHEAP_RUNS_IN_A_ROW = 20;

/** Where ECI is largest, the model's chance of a broken limit runs low by about this factor. */
const OVERCONFIDENCE = 3;
/** How often settling the objective's uncertainty changes where to go next. */
const DECISIVE_SHARE = 1 / 3;

/** The responses of the cheap constraints, and what measuring them all costs. */
export function cheapOutputs({ constraints }: ParsedProblem): { outputs: number[]; cost: number } {
  const outputs = constraints.flatMap(({ cost }, index) => (cost === undefined ? [] : [index + 1]));
  return { outputs, cost: constraints.reduce((sum, { cost }) => sum + (cost ?? 0), 0) };
}

/** Whether the cheap runs since the last full one leave room for another: together they may cost as much as it. */
function mayRunCheaply(problem: ParsedProblem, observations: Observation[]): boolean {
  const { outputs, cost } = cheapOutputs(problem);
  const finished = observations.filter(({ state }) => state !== 'pending');
  const streak = finished.length - 1 - finished.findLastIndex((run) => !isCheapRun(run, problem));
  return outputs.length > 0 && streak < MOST_CHEAP_RUNS_IN_A_ROW && (streak + 1) * cost < 1;
}

/**
 * The best predicted objective, on its latent scale, among the cheap runs that met every limit: what one
 * full evaluation would now secure. Infinity if there is none, or no room for another cheap run.
 */
export function prospectOf(surrogate: Surrogate): number {
  const { problem, observations } = surrogate;
  if (!mayRunCheaply(problem, observations)) return Infinity;
  const rows = observations.flatMap((run, row) =>
    isCheapRun(run, problem) && meetsLimits(problem, run.outputs) ? [row] : [],
  );
  return rows.length > 0 ? Math.min(...(latentMarginals(surrogate, rows)[0]?.mean ?? [])) : Infinity;
}

/**
 * Checking first costs c, and saves the full evaluation when the check rules the point out. It can do so by
 * breaking a limit, or by settling the share of the objective's variance that comes from the cheap
 * constraints. So check when either chance is above c.
 */
export function isWorthChecking(surrogate: Surrogate, point: Point): boolean {
  const { problem, observations, responses, features } = surrogate;
  if (!mayRunCheaply(problem, observations)) return false;
  if (observations.some((run) => problem.space.distance(run.point, point) < SAME_RUN)) return false;
  const { outputs, cost } = cheapOutputs(problem);
  const modelled = outputs.filter((output) => responses[output].varies);
  const posterior = posteriorGraph(surrogate)(features.encode([point]));
  const [logChance] = independentChance(surrogate, modelled, makeConstants())(posterior);
  if (logChance && -Math.expm1(read(logChance)[0]) > cost / OVERCONFIDENCE) return true;
  if (!posterior.linked || surrogate.coupling) return false;
  const rho = read(posterior.linked.rho);
  const explained = linkedConstraints(surrogate).reduce(
    (sum, j, i) => sum + (outputs.includes(j) ? rho[i] ** 2 : 0),
    0,
  );
  return explained > cost / DECISIVE_SHARE;
}

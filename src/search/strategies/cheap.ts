/** When to measure the cheap constraints alone, before paying for a full evaluation. */
import { logIndependentChance } from '../../acquisition/eci/feasibility.js';
import { isCheapRun } from '../../model/data/completion.js';
import { withRole } from '../../model/data/dataset.js';
import { posteriorGraph } from '../../model/posterior.js';
import { predictorOf, type Surrogate } from '../../model/surrogate.js';
import { meetsLimits, type ParsedProblem } from '../../problem/problem.js';
import type { Constraint, Point } from '../../problem/types.js';
import { read } from '../../tensor/index.js';
import { SAME_RUN, type History } from '../domains/clearance.js';
import type { Strategy } from './strategy.js';

/** Each cheap run adds a row to the model, so their number is bounded however little they cost. */
const MOST_CHEAP_RUNS_IN_A_ROW = 20;
/** At the maximum of ECI, limits are broken about this many times as often as the model predicts. */
const OVERCONFIDENCE = 3;
/** The share of checks in which learning more of the objective leads to another choice of run. */
const DECISIVE_SHARE = 1 / 3;
/** The share of a gain in hand that a further cheap run must promise to add. */
const LEAST_ADDITION = 0.003;

/** The cheap constraints, and what measuring them all costs. */
export function cheapConstraints(problem: ParsedProblem): { constraints: Constraint[]; cost: number } {
  const constraints = problem.constraints.filter(({ cost }) => cost !== undefined);
  return { constraints, cost: constraints.reduce((sum, { cost }) => sum + cost!, 0) };
}

/** Whether the cheap runs since the last full one leave room for another: together they may cost as much as it. */
function mayRunCheaply({ problem, observations }: History): boolean {
  const { constraints, cost } = cheapConstraints(problem);
  const finished = observations.filter(({ state }) => state !== 'pending');
  const streak = finished.length - 1 - finished.findLastIndex((run) => !isCheapRun(run, problem));
  return constraints.length > 0 && streak < MOST_CHEAP_RUNS_IN_A_ROW && (streak + 1) * cost < 1;
}

/**
 * Checking first costs c, and saves the full evaluation when the check rules the point out. It can do so by
 * breaking a limit, or by settling the share of the objective's variance that comes from the cheap
 * constraints. So check when either chance is above c.
 */
export function isWorthChecking(surrogate: Surrogate, point: Point): boolean {
  const { problem, observations, features } = surrogate;
  if (!mayRunCheaply(surrogate)) return false;
  if (observations.some((run) => problem.space.distance(run.point, point) < SAME_RUN)) return false;
  const { constraints, cost } = cheapConstraints(problem);
  const cheap = constraints.map(({ column }) => surrogate.outputs[column]);
  const posterior = posteriorGraph(surrogate)(features.encode([point]));
  const logChance = logIndependentChance(surrogate, cheap)?.(posterior);
  if (logChance && -Math.expm1(read(logChance)[0]) > cost / OVERCONFIDENCE) return true;
  return withRole(surrogate, 'objective').some((objective) => {
    const { parents } = predictorOf(surrogate, objective);
    const rho = parents.length > 0 ? read(posterior.links[objective.column]!.rho) : [];
    return (
      parents.reduce((sum, parent, j) => sum + (cheap.includes(parent) ? rho[j] ** 2 : 0), 0) >
      cost / DECISIVE_SHARE
    );
  });
}

/**
 * A cheap run that met every limit may be predicted to beat the incumbent. Before paying for the full
 * evaluation that secures that gain, this looks for another cheap run that would add to it.
 */
export const cheapRefinement: Strategy = {
  name: 'cheap',
  propose(context) {
    const { surrogate, goal } = context;
    const { problem, observations } = surrogate;
    if (!mayRunCheaply(surrogate)) return {};
    const rows = observations.flatMap((run, row) =>
      isCheapRun(run, problem) && meetsLimits(problem, run.outputs) ? [row] : [],
    );
    const gain = rows.length > 0 ? goal.predictedGain(rows) : 0;
    const further = gain > 0 && context.maximise(gain);
    const addsEnough = further && further.value - goal.logUnit > Math.log(LEAST_ADDITION * gain);
    return addsEnough && isWorthChecking(surrogate, further.point) ? { point: further.point } : {};
  },
};

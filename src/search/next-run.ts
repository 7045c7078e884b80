import { logChanceOfEach } from '../acquisition/eci/feasibility.js';
import { goalOf } from '../acquisition/goals/goals.js';
import { withRole } from '../model/data/dataset.js';
import { fantasise, withPending } from '../model/fantasy.js';
import type { OnProgress } from '../model/fit.js';
import { posteriorGraph } from '../model/posterior.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { Observation, Point } from '../problem/types.js';
import { Random } from '../support/random.js';
import { read } from '../tensor/index.js';
import { awayFromRuns, type Clearance } from './domains/clearance.js';
import { wholeSpace, type Domain } from './domains/domain.js';
import { maximisationOf, searchBackend, type Fitted } from './fitted.js';
import type { Maximisation, Scored } from './maximiser/maximisation.js';
import { maximise } from './maximiser/maximise.js';
import { cheapConstraints, cheapRefinement, isWorthChecking } from './strategies/cheap.js';
import { exploration } from './strategies/exploration.js';
import { globalStep } from './strategies/global.js';
import { newConstraint } from './strategies/new-constraint.js';
import { spaceFilling } from './strategies/space-filling.js';
import type { Context, Strategy } from './strategies/strategy.js';

/** In order: the first to give a point chooses the run. */
export const STRATEGIES: readonly Strategy[] = [
  newConstraint,
  cheapRefinement,
  globalStep,
  exploration,
  spaceFilling,
];

/** A run any closer to a pending one would teach little that the pending one will not. */
const CLEARANCE: Clearance = { finished: 0, pending: 0.05 };

/** A run with less chance than this of meeting some limit is not worth its cost, once a feasible run is in hand. */
const LOG_LEAST_CHANCE = Math.log(0.01);

/** By the name of each strategy that keeps one. */
export type StrategyStates = Readonly<Record<string, unknown>>;

export interface NextRun {
  readonly point: Point;
  /** All outputs, or only the cheap constraints. */
  readonly measure: string[];
  readonly cost: number;
  /** The most that any run is expected to gain, in the objective's unit. Absent while there is no run to beat. */
  readonly bestGain?: number;
  /** Whether it is all but certain to break a limit, as is every other setting that is left. */
  readonly isFutile?: boolean;
  readonly states?: StrategyStates;
}

export function fullRun({ outputs }: ParsedProblem, point: Point): NextRun {
  return { point, measure: [...new Set(outputs)], cost: 1 };
}

function cheapRun(problem: ParsedProblem, point: Point): NextRun {
  const { constraints, cost } = cheapConstraints(problem);
  return { point, measure: constraints.map(({ name }) => name), cost };
}

export function pendingAt({ outputs }: ParsedProblem, point: Point): Observation {
  return { point, outputs: new Float64Array(outputs.length).fill(NaN), state: 'pending' };
}

function contextOf({ settings, ...fitted }: Fitted): Context {
  const surrogate = fantasise(fitted.surrogate);
  const goal = goalOf(surrogate, settings.acquisition);
  const domain = awayFromRuns(wholeSpace(surrogate.problem.space), surrogate, CLEARANCE);
  const random = new Random(settings.seed, surrogate.points.length);
  const bestOf = (task: Maximisation): Scored | undefined =>
    maximise(task).find(({ point }) => task.domain.accepts(point));
  const taskOf = maximisationOf.bind(undefined, { surrogate, settings }, goal);
  let search: { maximum?: Scored } | undefined = goal.isInformed ? undefined : {};
  return {
    surrogate,
    goal,
    domain,
    random,
    maximise: (criterion, within: Domain = domain) => bestOf(taskOf(criterion, within)),
    maximum: () =>
      (search ??= { maximum: bestOf({ ...taskOf(goal.acquisition(), domain), random }) }).maximum,
  };
}

/** Each limit is judged alone: with many at their edge, the best run has a small chance of meeting them all. */
function breaksLimit({ surrogate, goal }: Context, point: Point): boolean {
  if (goal.incumbents.length === 0) return false;
  const posterior = posteriorGraph(surrogate)(surrogate.features.encode([point]));
  const logChances = logChanceOfEach(withRole(surrogate, 'constraint'))?.(posterior);
  return logChances !== undefined && Math.min(...read(logChances)) < LOG_LEAST_CHANCE;
}

/** The next run, given the pending ones; undefined when the space is used up. */
export function nextRun(
  fitted: Fitted,
  states?: StrategyStates,
  strategies = STRATEGIES,
): NextRun | undefined {
  return searchBackend(fitted).run(() => {
    const context = contextOf(fitted);
    for (const strategy of strategies) {
      const { point, state } = strategy.propose(context, states?.[strategy.name]);
      if (state !== undefined) states = { ...states, [strategy.name]: state };
      if (!point) continue;
      const isFutile = breaksLimit(context, point);
      if (isFutile && strategy !== strategies.at(-1)) continue;
      const bestGain = context.goal.expectedGain(context.maximum()?.value ?? -Infinity);
      const run = isWorthChecking(context.surrogate, point) ? cheapRun : fullRun;
      return {
        ...run(context.surrogate.problem, point),
        ...(bestGain >= 0 && { bestGain }),
        isFutile,
        states,
      };
    }
    return undefined;
  });
}

/** Up to `count` runs, each chosen with those before it pending. */
export function nextRuns({ surrogate, settings }: Fitted, count: number, onProgress?: OnProgress): NextRun[] {
  const runs: NextRun[] = [];
  while (runs.length < count) {
    onProgress?.('searching', runs.length / count);
    const run = nextRun({ surrogate, settings }, runs.at(-1)?.states);
    if (!run) break;
    runs.push(run);
    surrogate = withPending(surrogate, pendingAt(surrogate.problem, run.point));
  }
  onProgress?.('searching', 1);
  return runs;
}

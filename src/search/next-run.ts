import { logChanceOfEach } from '../acquisition/eci/feasibility.js';
import { withRole } from '../model/data/dataset.js';
import { withPending } from '../model/fantasy.js';
import type { OnProgress } from '../model/fit.js';
import { posteriorGraph } from '../model/posterior.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { Observation, Point } from '../problem/types.js';
import { read } from '../tensor/index.js';
import { searchBackend, type Fitted } from './fitted.js';
import { cheapConstraints, cheapRefinement, isWorthChecking } from './strategies/cheap.js';
import { knowledgeGradient, replicate } from './strategies/noise.js';
import { exploration } from './strategies/exploration.js';
import { globalStep } from './strategies/global.js';
import { newConstraint } from './strategies/new-constraint.js';
import { contextOf } from './strategies/context.js';
import { trustRegion } from './strategies/trust-region.js';
import { spaceFilling } from './strategies/space-filling.js';
import type { Context, Strategy } from './strategies/strategy.js';

/** In order: the first to give a point chooses the run. */
export const STRATEGIES: readonly Strategy[] = [
  newConstraint,
  cheapRefinement,
  replicate,
  knowledgeGradient,
  trustRegion,
  globalStep,
  exploration,
  spaceFilling,
];

/** A run with less chance than this of meeting some limit is not worth its cost, once a feasible run is in hand. */
const LOG_LEAST_CHANCE = Math.log(0.01);

/** By the name of each strategy that keeps one. */
export type StrategyStates = Readonly<Record<string, unknown>>;

export interface NextRun {
  readonly point: Point;
  /** All outputs, or only the cheap constraints. */
  readonly measure: string[];
  readonly cost: number;
  /**
   * The most that any run is expected to gain, in the objective's unit. It may take a search of its own.
   * Absent while there is no run to beat.
   */
  readonly bestGain?: () => number;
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

/** Each limit is judged alone: with many at their edge, the best run has a small chance of meeting them all. */
function breaksLimit({ surrogate, goal }: Context, point: Point): boolean {
  if (goal.incumbents.length === 0) return false;
  const posterior = posteriorGraph(surrogate)(surrogate.features.encode([point]));
  const logChances = logChanceOfEach(surrogate, withRole(surrogate, 'constraint'))?.(posterior);
  return logChances !== undefined && Math.min(...read(logChances)) < LOG_LEAST_CHANCE;
}

function gainOf({ goal, maximum }: Context): number {
  return goal.expectedGain(maximum()?.value ?? -Infinity);
}

/** The next run, given the pending ones; undefined when the space is used up. */
export function nextRun(
  fitted: Fitted,
  states?: StrategyStates,
  strategies = STRATEGIES,
): NextRun | undefined {
  const backend = searchBackend(fitted);
  return backend.run(() => {
    const context = contextOf(fitted);
    for (const strategy of strategies) {
      const { point, state, context: own = context } = strategy.propose(context, states?.[strategy.name]);
      if (state !== undefined) states = { ...states, [strategy.name]: state };
      if (!point) continue;
      const isFutile = breaksLimit(own, point);
      if (isFutile && strategy !== strategies.at(-1)) continue;
      const bestGain = (): number => backend.run(() => Math.max(gainOf(context), gainOf(own) || 0));
      const run = isWorthChecking(own.surrogate, point) ? cheapRun : fullRun;
      return {
        ...run(context.surrogate.problem, point),
        ...(context.goal.aim === 'improvement' && { bestGain }),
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

import type { Goal } from '../../acquisition/goals/goal.js';
import type { Surrogate } from '../../model/surrogate.js';
import type { Point } from '../../problem/types.js';
import type { Random } from '../../support/random.js';
import type { Domain } from '../domains/domain.js';
import type { Scored } from '../maximiser/maximisation.js';
import type { Settings } from '../options.js';

/** What the strategies share while one run is chosen. */
export interface Context {
  /** With fantasies at the pending and lost runs. */
  readonly surrogate: Surrogate;
  readonly settings: Settings;
  readonly goal: Goal;
  readonly domain: Domain;
  readonly random: Random;
  /** The full runs that the budget still pays for, this one included. Infinity if there is no budget. */
  readonly runsLeft: number;
  /** Where the goal's acquisition beyond a margin is largest, in a domain that is by default the context's own. */
  maximise(margin: number, domain?: Domain): Scored | undefined;
  /** The maximum of the goal's acquisition, found at most once. There is none while the goal is not informed. */
  maximum(): Scored | undefined;
}

export interface Choice<State> {
  readonly point?: Point;
  readonly state?: State;
  /** The one that judged the point, if the strategy made its own. */
  readonly context?: Context;
}

/** One way to choose the next run. It passes by giving no point, and then the next strategy is asked. */
export interface Strategy<State = unknown> {
  /** The key of its state in the study's memory. */
  readonly name: string;
  /** `state` is the plain JSON that it last returned. */
  propose(context: Context, state?: State): Choice<State>;
}

/** Whether the run to beat is a pending one, whose value is only a fantasy. */
export function isIncumbentPending({ surrogate, goal }: Context): boolean {
  return goal.incumbents.some((row) => surrogate.observations[row].state === 'pending');
}

import { goalOf } from '../../acquisition/goals/goals.js';
import { fantasise } from '../../model/fantasy.js';
import { Random } from '../../support/random.js';
import { awayFromRuns, type Clearance } from '../domains/clearance.js';
import { wholeSpace, type Domain } from '../domains/domain.js';
import { maximisationOf, type Fitted } from '../fitted.js';
import type { Maximisation, Scored } from '../maximiser/maximisation.js';
import { maximise } from '../maximiser/maximise.js';
import type { Context } from './strategy.js';

/** A run any closer to a pending one would teach little that the pending one will not. */
const CLEARANCE: Clearance = { finished: 0, pending: 0.05 };

export function contextOf({ settings, runsLeft = Infinity, ...fitted }: Fitted, narrower?: Domain): Context {
  const surrogate = fantasise(fitted.surrogate);
  const goal = goalOf(surrogate, settings.acquisition);
  const domain = narrower ?? awayFromRuns(wholeSpace(surrogate.problem.space), surrogate, CLEARANCE);
  const random = new Random(settings.seed, surrogate.points.length);
  const bestOf = (task: Maximisation): Scored | undefined =>
    maximise(task).find(({ point }) => task.domain.accepts(point));
  const taskOf = maximisationOf.bind(undefined, { surrogate, settings }, goal);
  let search: { maximum?: Scored } | undefined = goal.isInformed ? undefined : {};
  return {
    surrogate,
    settings,
    goal,
    domain,
    random,
    runsLeft,
    maximise: (margin, within = domain) =>
      bestOf(taskOf(goal.acquisition(margin), within, goal.slacks(margin))),
    maximum: () =>
      (search ??= { maximum: bestOf({ ...taskOf(goal.acquisition(), domain, goal.slacks()), random }) })
        .maximum,
  };
}

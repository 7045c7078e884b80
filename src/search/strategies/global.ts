import { isIncumbentPending, type Context, type Strategy } from './strategy.js';

/** An ECI below this share of the objective's spread, or a chance of feasibility below it, is not worth a run. */
const LOG_NEGLIGIBLE = Math.log(1e-7);
/** When only negligible gains are left, one run in this many still takes the largest, and the others explore. */
const POLISHING_PERIOD = 3;
/** While a pending run is expected to be the best, a variant of it must promise more than this. */
const LOG_NEGLIGIBLE_BESIDE_PENDING = Math.log(1e-3);

function logLeastGain(context: Context): number {
  if (isIncumbentPending(context)) return LOG_NEGLIGIBLE_BESIDE_PENDING;
  const isPolishing =
    context.goal.incumbents.length > 0 && context.surrogate.points.length % POLISHING_PERIOD === 0;
  return isPolishing ? -Infinity : LOG_NEGLIGIBLE;
}

/** The paper's step: the point with the largest acquisition, unless that is negligible. */
export const globalStep: Strategy = {
  name: 'global',
  propose(context) {
    const best = context.maximum();
    return best && best.value - context.goal.logUnit > logLeastGain(context) ? { point: best.point } : {};
  },
};

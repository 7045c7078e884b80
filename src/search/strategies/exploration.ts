import { awayFromRuns, type Clearance } from '../domains/clearance.js';
import { isIncumbentPending, type Strategy } from './strategy.js';

/** The margin is drawn between these shares of the objective's spread, evenly in its logarithm. */
const [LEAST_MARGIN, MOST_MARGIN] = [0.003, 0.3];
const CLEARANCE: Clearance = { finished: 0.01, pending: 0.2 };

/**
 * For when the model sees nothing left to gain. If it is wrong, that shows far from the runs so far,
 * so this asks for a point there that beats the incumbent by a margin.
 */
export const exploration: Strategy = {
  name: 'exploration',
  propose(context) {
    const { surrogate, goal, domain, random } = context;
    const best = context.maximum();
    // A margin favours extreme settings, and where runs are being lost, those are the likeliest to be lost too.
    if (!best || goal.incumbents.length === 0 || surrogate.lost.length > 0) return {};
    const margin =
      LEAST_MARGIN * (MOST_MARGIN / LEAST_MARGIN) ** (isIncumbentPending(context) ? 0 : random.uniform());
    const far = context.maximise(margin, awayFromRuns(domain, surrogate, CLEARANCE));
    return { point: (far ?? best).point };
  },
};

import { withRole } from '../../model/data/dataset.js';
import { isAlwaysMet, isMeasured } from '../../model/data/output.js';
import { awayFromRuns } from '../domains/clearance.js';
import type { Strategy } from './strategy.js';

/** Far enough that a constraint's second value says how it varies. */
const CLEARANCE = { finished: 0.25, pending: 0.25 };

/**
 * A constraint that was added late has no model until two of its values differ. Until then it is measured
 * at the best settings for all else, keeping away from those where it was already broken.
 */
export const newConstraint: Strategy = {
  name: 'new-constraint',
  propose({ surrogate, goal, domain, maximise }) {
    const unknown = withRole(surrogate, 'constraint').filter(
      (output) => !output.varies && !isAlwaysMet(output),
    );
    const observations = surrogate.observations.filter((_, row) =>
      unknown.some((output) => isMeasured(output, row)),
    );
    if (goal.aim === 'feasibility' || observations.length === 0) return {};
    return {
      point: maximise(0, awayFromRuns(domain, { ...surrogate, observations }, CLEARANCE))?.point,
    };
  },
};

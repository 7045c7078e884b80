import { withRole } from '../../model/data/dataset.js';
import { isAlwaysMet, type Output } from '../../model/data/output.js';
import { momentsAtRuns } from '../../model/posterior.js';
import type { Surrogate } from '../../model/surrogate.js';
import { logEciGraph, type Method } from '../eci/eci.js';
import { logFeasible, logUsable } from '../eci/feasibility.js';
import type { Goal } from './goal.js';
import { rankRuns, type Incumbent } from './incumbent.js';

type Measure = Omit<Goal, 'ranking' | 'incumbents'>;

/** Meet the limits. */
function feasibility(surrogate: Surrogate): Measure {
  const constraints = withRole(surrogate, 'constraint');
  return {
    isInformed:
      constraints.some(({ varies }) => varies) &&
      constraints.every((each) => each.varies || isAlwaysMet(each)),
    acquisition: () => logUsable(surrogate),
    logUnit: 0,
    score: () => logFeasible(surrogate),
    expectedGain: () => NaN,
    predictedGain: () => 0,
  };
}

/** Beat the incumbent in one objective, within the limits. */
function improvement(surrogate: Surrogate, objective: Output, { value }: Incumbent, method: Method): Measure {
  const { spread, inverse } = objective.transform;
  return {
    isInformed: true,
    acquisition: (margin = 0) => logEciGraph(surrogate, objective, method, value - margin),
    logUnit: Math.log(spread),
    score: () => logEciGraph(surrogate, objective, method, value),
    expectedGain: (score) => Math.abs(inverse(value - Math.exp(score) / spread) - inverse(value)),
    predictedGain: (rows) => value - Math.min(...momentsAtRuns(surrogate, rows)[objective.column].mean),
  };
}

/** The goal that the problem and its runs so far call for. */
export function goalOf(surrogate: Surrogate, method: Method): Goal {
  const [objective] = withRole(surrogate, 'objective');
  const { ranking, incumbent } = rankRuns(surrogate, objective);
  if (!incumbent) return { ranking, incumbents: [], ...feasibility(surrogate) };
  const measure = objective.varies
    ? improvement(surrogate, objective, incumbent, method)
    : { ...feasibility(surrogate), isInformed: false };
  return { ranking, incumbents: [incumbent.row], ...measure };
}

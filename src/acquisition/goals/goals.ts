import { withRole } from '../../model/data/dataset.js';
import { isAlwaysMet, type Output } from '../../model/data/output.js';
import { momentsAtRuns, posteriorGraph, sideBySide } from '../../model/posterior.js';
import type { Surrogate } from '../../model/surrogate.js';
import type { Observation } from '../../problem/types.js';
import { Random } from '../../support/random.js';
import { read } from '../../tensor/index.js';
import { logEciGraph, type Method } from '../eci/eci.js';
import { logFeasible, penalisedFeasibility } from '../eci/feasibility.js';
import { slacksGraph } from '../eci/slacks.js';
import type { Criterion } from '../eci/criterion.js';
import { noisyEci } from '../noise/noisy-eci.js';
import type { Goal } from './goal.js';
import { rankRuns } from './incumbent.js';

type Acquisition = Omit<Goal, 'ranking' | 'incumbents'>;

const PROBES = 64;

/** Meet the limits. */
function feasibility(surrogate: Surrogate): Acquisition {
  const constraints = withRole(surrogate, 'constraint');
  return {
    aim: 'feasibility',
    isInformed:
      constraints.some(({ varies }) => varies) &&
      constraints.every((each) => each.varies || isAlwaysMet(each)),
    acquisition: () => penalisedFeasibility(surrogate),
    slacks: () => slacksGraph(surrogate),
    logUnit: 0,
    score: () => logFeasible(surrogate),
    expectedGain: () => NaN,
    predictedGain: () => 0,
  };
}

/** Beat a latent value of one objective, within the limits. */
function improvement(
  surrogate: Surrogate,
  objective: Output,
  value: number,
  method: Method,
  isIncumbent = true,
): Acquisition {
  const { spread, inverse } = objective.transform;
  const acquisition = (margin = 0): Criterion =>
    (isIncumbent && noisyEci(surrogate, objective, method, value, margin)) ||
    logEciGraph(surrogate, objective, method, value - margin);
  return {
    aim: 'improvement',
    isInformed: true,
    acquisition,
    slacks: (margin = 0) => slacksGraph(surrogate, { objective, level: value - margin }),
    logUnit: Math.log(spread),
    score: acquisition,
    expectedGain: (score) => Math.abs(inverse(value - Math.exp(score) / spread) - inverse(value)),
    predictedGain: (rows) => value - Math.min(...momentsAtRuns(surrogate, rows)[objective.column].mean),
  };
}

/** Whether some run gave an objective and broke no limit, and only lacks a constraint or lies out of reach. */
function hasPrecedent({ problem, observations }: Surrogate, objective: Output): boolean {
  const breaksLimit = ({ outputs }: Observation): boolean =>
    problem.constraints.some(({ column, min, max }) => outputs[column] < min || outputs[column] > max);
  return objective.varies && objective.rows.some((row) => !breaksLimit(observations[row]));
}

/**
 * With no run in hand, any feasible one is a gain. Improving on the worst that is predicted anywhere
 * asks for the best expected objective, and counts an infeasible run as the worst.
 */
function firstResult(surrogate: Surrogate, objective: Output, method: Method): Acquisition {
  const probes = surrogate.features.encode(surrogate.problem.space.sample(PROBES, new Random()));
  const worst = Math.max(...read(sideBySide(posteriorGraph(surrogate)(probes), [objective]).mean));
  return {
    ...improvement(surrogate, objective, worst, method, false),
    aim: 'result',
    expectedGain: () => NaN,
  };
}

/** The goal that the problem and its runs so far call for. */
export function goalOf(surrogate: Surrogate, method: Method): Goal {
  const [objective] = withRole(surrogate, 'objective');
  const { ranking, incumbent } = rankRuns(surrogate, objective);
  if (!incumbent) {
    const acquisition = hasPrecedent(surrogate, objective)
      ? firstResult(surrogate, objective, method)
      : feasibility(surrogate);
    return { ranking, incumbents: [], ...acquisition };
  }
  const acquisition = objective.varies
    ? improvement(surrogate, objective, incumbent.value, method)
    : { ...feasibility(surrogate), isInformed: false };
  return { ranking, incumbents: [incumbent.row], ...acquisition };
}

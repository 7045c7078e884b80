import type { Criterion } from '../acquisition/eci/criterion.js';
import { logSuccess } from '../acquisition/eci/feasibility.js';
import { slacksGraph } from '../acquisition/eci/slacks.js';
import type { Goal } from '../acquisition/goals/goal.js';
import { withRole } from '../model/data/dataset.js';
import { sideBySide } from '../model/posterior.js';
import type { Point } from '../problem/types.js';
import { constant, tf } from '../tensor/index.js';
import { wholeSpace } from './domains/domain.js';
import { maximisationOf, searchBackend, type Fitted } from './fitted.js';
import { scoreEntries, scorePoints, type Maximisation } from './maximiser/maximisation.js';
import { maximise } from './maximiser/maximise.js';

/** The chance of meeting every limit that a recommendation should have, and the least that it may have. */
const CONFIDENCES = [0.9, 0.5];
/** The search aims higher, so that where it stops is still confident enough. */
export const RECOMMENDATION_CHANCE = 0.95;
/** The search's tolerance of about 0.01 is then a hundred-thousandth of the objective's spread. */
const OBJECTIVE_WEIGHT = 1e3;
/** A shortfall in log P outweighs any gain in the objective that it could bring. */
const PENALTY_WEIGHT = 20 * OBJECTIVE_WEIGHT;
/** The penalty's corner is rounded over a shortfall of this size, since a gradient method would stall at it. */
const ROUNDING = 0.05;
const MOST_RUNS_CONSIDERED = 200;

/** The predicted objective, with a penalty for falling short of a chance of meeting the limits. */
function penalisedTask(fitted: Fitted, goal: Goal, chance: number): Maximisation {
  const { surrogate } = fitted;
  const [[objective], logChanceAt] = [withRole(surrogate, 'objective'), logSuccess(surrogate)];
  const [aim, weight, penalty, rounding] = [
    Math.log(chance),
    -OBJECTIVE_WEIGHT,
    -PENALTY_WEIGHT,
    ROUNDING ** 2,
  ].map((value) => constant(value));
  const criterion: Criterion = (posterior) => {
    const logChance = logChanceAt(posterior);
    const shortfall = tf.sqrt(tf.add(tf.square(tf.relu(tf.sub(aim, logChance))), rounding));
    const safety = tf.add(tf.mul(shortfall, penalty), logChance);
    return tf.add(tf.mul(sideBySide(posterior, [objective]).mean, weight), safety);
  };
  const slacks = { ...slacksGraph(surrogate, { objective, level: 0 }), risk: 1 - chance };
  return maximisationOf(fitted, goal, criterion, wholeSpace(surrogate.problem.space), slacks);
}

/** The best predicted objective at about some chance of meeting the limits, or as near to that chance as there is. */
export function optimumAt(fitted: Fitted, goal: Goal, chance: number): Point | undefined {
  return maximise(penalisedTask(fitted, goal, chance)).at(0)?.point;
}

/**
 * The last step of the paper's algorithm: the optimum according to the surrogate. It is the point with the
 * best predicted objective among those that very likely meet the limits.
 */
export function recommendedPoint(fitted: Fitted, goal: Goal): Point | undefined {
  const { surrogate } = fitted;
  const { space } = surrogate.problem;
  const [objective] = withRole(surrogate, 'objective');
  if (objective.rows.length === 0) return undefined;
  const taskOf = (criterion: Criterion): Maximisation =>
    maximisationOf(fitted, goal, criterion, wholeSpace(space), goal.slacks());
  return searchBackend(fitted).run(() => {
    const penalised = penalisedTask(fitted, goal, RECOMMENDATION_CHANCE);
    // ECI is smoother, and its maximum is usually close by.
    const promising = maximise(taskOf(goal.score())).slice(0, 1);
    const task = { ...penalised, anchors: [...promising.map(({ point }) => point), ...penalised.anchors] };
    const runs = task.anchors.slice(0, MOST_RUNS_CONSIDERED).filter((point) => space.allows(point));
    const tried = [...scorePoints(task, runs), ...maximise(task)].map(({ point, value }) => ({
      point,
      merit: value,
    }));
    const byChance = scoreEntries(taskOf(logSuccess(surrogate)), tried);
    for (const confidence of CONFIDENCES) {
      const confident = byChance.filter(({ value }) => value >= Math.log(confidence));
      if (confident.length > 0)
        return confident.reduce((best, entry) => (entry.merit > best.merit ? entry : best)).point;
    }
    return undefined;
  });
}

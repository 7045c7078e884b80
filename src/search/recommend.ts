import { acquisitionGraphs } from '../acquisition/acquisition.js';
import { maximise, scorePoints } from '../acquisition/maximise.js';
import type { Point } from '../problem/types.js';
import { constant, tf } from '../tensor/index.js';
import { searchOf, withBackend, type Fitted } from './fitted.js';

/** The chance of meeting every limit that a recommendation should have, and the least that it may have. */
const CONFIDENCES = [0.95, 0.5];
/** The search aims a little inside the edge, so that where it stops is still confident enough. */
const AIM = Math.log(0.97);
/** The search's tolerance of about 0.01 is then a millionth of the objective's spread. */
const OBJECTIVE_WEIGHT = 1e4;
/** A shortfall of 0.02 in log P then outweighs any gain in the objective that it could bring. */
const PENALTY_WEIGHT = 20 * OBJECTIVE_WEIGHT;
const MOST_RUNS_CONSIDERED = 200;

/**
 * The last step of the paper's algorithm: the optimum according to the surrogate. It is the point with the
 * best predicted objective among those that very likely meet the limits.
 */
export function recommendedPoint(fitted: Fitted, ranking: number[]): Point | undefined {
  const { surrogate, settings } = fitted;
  if (surrogate.responses[0].rows.length === 0) return undefined;
  return withBackend(fitted, (backend) => {
    const { logUsable } = acquisitionGraphs(surrogate, settings.acquisition, undefined);
    const [aim, weight, penalty] = [AIM, -OBJECTIVE_WEIGHT, -PENALTY_WEIGHT].map((value) => constant(value));
    const search = searchOf(fitted, backend, ranking, (x, posterior) => {
      const doubt = tf.mul(tf.relu(tf.sub(aim, logUsable(x, posterior))), penalty);
      const objective = posterior.marginals[0];
      return objective ? tf.add(tf.mul(objective.mean, weight), doubt) : doubt;
    });
    const runs = search.anchors.slice(0, MOST_RUNS_CONSIDERED).filter((point) => search.space.allows(point));
    const tried = [
      ...scorePoints(
        search,
        runs.map((point) => ({ point })),
      ),
      ...maximise(search),
    ];
    const entries = tried.map(({ point, value }) => ({ point, merit: value }));
    const byChance = scorePoints(searchOf(fitted, backend, ranking, logUsable), entries);
    for (const confidence of CONFIDENCES) {
      const confident = byChance.filter(({ value }) => value >= Math.log(confidence));
      if (confident.length > 0)
        return confident.reduce((best, entry) => (entry.merit > best.merit ? entry : best)).point;
    }
    return undefined;
  });
}

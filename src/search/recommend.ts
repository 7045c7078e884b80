import { acquisitionGraphs } from '../acquisition/acquisition.js';
import type { Standing } from '../acquisition/incumbent.js';
import { maximise, scorePoints } from '../acquisition/maximise.js';
import type { Point } from '../problem/types.js';
import { constant, tf } from '../tensor/index.js';
import { searchOf, withBackend, type Fitted } from './fitted.js';

/** The chance of meeting every limit that a recommendation should have, and the least that it may have. */
const CONFIDENCES = [0.9, 0.5];
/** The search aims higher, so that where it stops is still confident enough. */
const AIM = Math.log(0.95);
/** The search's tolerance of about 0.01 is then a hundred-thousandth of the objective's spread. */
const OBJECTIVE_WEIGHT = 1e3;
/** A shortfall in log P outweighs any gain in the objective that it could bring. */
const PENALTY_WEIGHT = 20 * OBJECTIVE_WEIGHT;
/** The penalty's corner is rounded over a shortfall of this size, since a gradient method would stall at it. */
const ROUNDING = 0.05;
const MOST_RUNS_CONSIDERED = 200;

/**
 * The last step of the paper's algorithm: the optimum according to the surrogate. It is the point with the
 * best predicted objective among those that very likely meet the limits.
 */
export function recommendedPoint(fitted: Fitted, { incumbent, ranking }: Standing): Point | undefined {
  const { surrogate, settings } = fitted;
  if (surrogate.responses[0].rows.length === 0) return undefined;
  return withBackend(fitted, (backend) => {
    const { logUsable, logEci } = acquisitionGraphs(surrogate, settings.acquisition, incumbent);
    const [aim, weight, penalty, rounding] = [AIM, -OBJECTIVE_WEIGHT, -PENALTY_WEIGHT, ROUNDING ** 2].map(
      (value) => constant(value),
    );
    const around = searchOf(fitted, backend, ranking, (x, posterior) => {
      const logChance = logUsable(x, posterior);
      const shortfall = tf.sqrt(tf.add(tf.square(tf.relu(tf.sub(aim, logChance))), rounding));
      const safety = tf.add(tf.mul(shortfall, penalty), logChance);
      const objective = posterior.marginals[0];
      return objective ? tf.add(tf.mul(objective.mean, weight), safety) : safety;
    });
    // ECI has a smoother landscape, and its summit is usually close by.
    const promising = maximise(searchOf(fitted, backend, ranking, logEci))
      .slice(0, 1)
      .map(({ point }) => point);
    const search = { ...around, anchors: [...promising, ...around.anchors] };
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

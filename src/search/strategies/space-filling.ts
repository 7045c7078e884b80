import { penalisedFeasibility } from '../../acquisition/eci/feasibility.js';
import { isCheapRun } from '../../model/data/completion.js';
import { posteriorGraph } from '../../model/posterior.js';
import type { Point } from '../../problem/types.js';
import type { Random } from '../../support/random.js';
import { argMax } from '../../support/vectors.js';
import { read } from '../../tensor/index.js';
import { isNew, SAME_RUN, type History } from '../domains/clearance.js';
import type { Domain } from '../domains/domain.js';
import type { Strategy } from './strategy.js';

const CANDIDATES = 512;
/** A finite space up to this size is searched whole before it is called used up. */
const MOST_TO_EXHAUST = 200_000;

/** The new point with the largest distance to its nearest run, times a weight; undefined when the domain is used up. */
export function maximinPoint(
  history: History,
  domain: Domain,
  random: Random,
  logWeights?: (points: Point[]) => ArrayLike<number>,
): Point | undefined {
  const { problem, observations } = history;
  const fresh = (points: Point[]): Point[] => points.filter((point) => isNew(history, point));
  let candidates = fresh(domain.enumerate(CANDIDATES) ?? domain.sample(CANDIDATES, random));
  if (candidates.length === 0) {
    const rest = domain.enumerate(MOST_TO_EXHAUST) ?? domain.sample(8 * CANDIDATES, random);
    const taken = new Set(
      observations.filter((run) => !isCheapRun(run, problem)).map(({ point }) => point.join()),
    );
    candidates = fresh(rest.filter((point) => !taken.has(point.join())).slice(0, 8 * CANDIDATES));
  }
  if (candidates.length === 0) return undefined;
  const accepted = candidates.filter(domain.accepts);
  if (accepted.length > 0) candidates = accepted;
  const weights = logWeights?.(candidates);
  const merits = candidates.map((point, index) => {
    let nearest = Math.sqrt(point.length);
    for (const run of observations) nearest = Math.min(nearest, domain.space.distance(point, run.point));
    return Math.log(nearest + SAME_RUN) + (weights?.[index] ?? 0);
  });
  return candidates[argMax(merits)];
}

/** The last resort: the point farthest from the runs, weighted by its chance of being feasible and giving a result. */
export const spaceFilling: Strategy = {
  name: 'space-filling',
  propose(context) {
    const { surrogate, goal, domain, random } = context;
    const logChances = (points: Point[]): Float64Array =>
      read(penalisedFeasibility(surrogate)(posteriorGraph(surrogate)(surrogate.features.encode(points))));
    // A model that sees no feasible point anywhere is wrong somewhere, and its chances would only mislead.
    const ignoresChances = goal.isInformed && (goal.incumbents.length === 0 || !context.maximum());
    return { point: maximinPoint(surrogate, domain, random, ignoresChances ? undefined : logChances) };
  },
};

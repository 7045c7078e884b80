/** Solves the programme of `programme.ts` by sequential quadratic programming, with a working set of limits. */
import type { Moments } from '../../model/data/transform.js';
import type { Point } from '../../problem/types.js';
import { argMax, dot, indexes } from '../../support/vectors.js';
import { RULE_CONTACT } from '../domains/domain.js';
import type { Maximisation } from './maximisation.js';
import { adjustMargins, BATCH, firstMargins, functionsOf } from './programme.js';
import { PENALTY, quadraticSolver } from './quadratic-programme.js';

/** A few limits are soon found, and the ascent that follows does the rest. */
const [BASE_ITERATIONS, ITERATIONS_PER_LIMIT, MOST_ITERATIONS] = [6, 4, 40];
/** In nats. */
const TOLERANCE = 0.003;

/** A multiple of the identity, under which the first step crosses a tenth of the box. */
function firstHessian(slope: Float64Array, side: number): Float64Array {
  const d = slope.length;
  const curvature = Math.sqrt(dot(slope, slope) / d) / (0.1 * side) || 1;
  return Float64Array.from(indexes(d * d), (k) => (k % (d + 1) === 0 ? curvature : 0));
}

/** A step, with the gradients at its start and their weights in the Lagrangian. */
interface Move {
  readonly step: Float64Array;
  readonly slopes: Float64Array[];
  readonly weights: number[];
}

/** Powell's damped BFGS update, which keeps the matrix positive definite. */
function updateHessian(matrix: Float64Array, { step, slopes, weights }: Move, later: Float64Array[]): void {
  const d = step.length;
  const turn = step.map((_, i) =>
    weights.reduce((sum, weight, k) => sum + weight * (slopes[k][i] - later[k][i]), 0),
  );
  const pushed = step.map((_, i) => dot(matrix.subarray(i * d, (i + 1) * d), step));
  const [expected, seen] = [dot(step, pushed), dot(step, turn)];
  if (!(expected > 0)) return;
  const share = seen >= 0.2 * expected ? 1 : (0.8 * expected) / (expected - seen);
  const damped = turn.map((change, i) => share * change + (1 - share) * pushed[i]);
  const curvature = dot(step, damped);
  for (let i = 0; i < d; i++)
    for (let j = 0; j < d; j++)
      matrix[i * d + j] += (damped[i] * damped[j]) / curvature - (pushed[i] * pushed[j]) / expected;
}

/** A solver that keeps its graphs from one start to the next. */
export function programmeSolver(task: Maximisation, movable: boolean[]): (start: Point) => Point {
  const [functions, solve] = [functionsOf(task), quadraticSolver()];
  const [{ domain }, { lower, upper }] = [task, task.domain.box];
  const free = indexes(movable.length).filter((i) => movable[i] && lower[i] < upper[i]);
  const onFree = (vector: Float64Array): Float64Array => Float64Array.from(free, (i) => vector[i]);
  const side = Math.max(...free.map((i) => upper[i] - lower[i]));

  return (start) => {
    const [region, margins] = [domain.regionAround(start, movable), firstMargins(task)];
    const valueOf = ({ mean, sd }: Moments, j: number): number => mean[j] - margins[j] * sd[j];
    // The working set: the limits that some step has broken. The others cost no gradient.
    const limits: number[] = [];
    const admit = (at: Moments): number => {
      const added = indexes(margins.length).filter((j) => j > 0 && valueOf(at, j) < 0 && !limits.includes(j));
      limits.push(...added);
      return added.length;
    };
    const prices: number[] = [];
    const meritOf = (at: Moments): number =>
      limits.reduce((sum, j, k) => sum + prices[k] * Math.min(0, valueOf(at, j)), valueOf(at, 0));

    let [point, [here], reach] = [start, functions.at([start]), side];
    let [hessian, last]: [Float64Array?, Move?] = [];
    admit(here);
    const allowed = (): number =>
      Math.min(MOST_ITERATIONS, BASE_ITERATIONS + ITERATIONS_PER_LIMIT * limits.length);
    for (let iteration = 0; iteration < allowed() && free.length > 0; iteration++) {
      const slopes = functions.gradients(point, [0, ...limits], margins).map(onFree);
      if (!slopes.every((slope) => Number.isFinite(dot(slope, slope)))) break;
      hessian ??= firstHessian(slopes[0], side);
      if (last) updateHessian(hessian, last, slopes);
      last = undefined;
      const rules = domain.space
        .activeNormals(point, RULE_CONTACT)
        .map((wall) => onFree(wall).map((v) => -v));
      const { step, multipliers } = solve({
        hessian,
        gradient: slopes[0].map((slope) => -slope),
        normals: [...slopes.slice(1), ...rules],
        values: [...limits.map((j) => valueOf(here, j)), ...rules.map(() => 0)],
        lower: Float64Array.from(free, (i) => Math.max(-reach, lower[i] - point[i])),
        upper: Float64Array.from(free, (i) => Math.min(reach, upper[i] - point[i])),
      });
      const trials = indexes(BATCH).flatMap((halvings) => {
        const moved = point.slice();
        free.forEach((i, k) => (moved[i] += step[k] / 2 ** halvings));
        return region.project(moved) ?? [];
      });
      if (trials.length === 0) break;
      const outcomes = functions.at(trials);
      if (admit(outcomes[0]) > 0) continue;

      // Powell's rule: a price stays above its multiplier, and falls slowly.
      limits.forEach((_, k) => {
        prices[k] = Math.max(1.5 * multipliers[k], ((prices[k] ?? 0) + multipliers[k]) / 2);
      });
      const gains = outcomes.map((at) => meritOf(at) - meritOf(here));
      const best = gains[0] > 0 ? 0 : argMax(gains);
      if (!(gains[best] > 0)) break;
      const taken = onFree(trials[best]).map((u, k) => u - point[free[k]]);
      // Multipliers at the penalty belong to limits that cannot all be met, and say nothing of the curvature.
      if (Math.max(0, ...multipliers) < PENALTY / 2)
        last = { step: taken, slopes, weights: [1, ...multipliers.subarray(0, limits.length)] };
      [point, here, reach] = [
        trials[best],
        outcomes[best],
        Math.min(side, 3 * Math.max(...taken.map(Math.abs))),
      ];

      const { unit, change } = adjustMargins(task, margins, here, limits, multipliers);
      const isMet = limits.every((j) => valueOf(here, j) > -here.sd[j]);
      if (isMet && gains[best] + change < TOLERANCE * unit) break;
    }
    return point;
  };
}

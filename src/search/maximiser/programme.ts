/**
 * The maximum of log ECI as a smooth programme. As one function, ECI has a ridge along each well-known limit,
 * and a gradient method creeps along their crossings. But its maximum also solves
 *
 *   maximise  gain(x) − t_0 σ_0(x)   subject to   slack_j(x) − t_j σ_j(x) ≥ 0
 *
 * for the right margins t, and here every function is as smooth as the model. With h = φ / Φ, a = gain / σ_0 and
 * the multipliers λ, those are t_0 = −h(a) and h(t_j) = λ_j σ_j / (σ_0 (a + h(a))). Correlations are left out.
 */
import type { Moments } from '../../model/data/transform.js';
import type { Point } from '../../problem/types.js';
import { clamp, indexes } from '../../support/vectors.js';
import { constant, normalHazard, read, replayed, scoped, tf } from '../../tensor/index.js';
import type { Maximisation } from './maximisation.js';

/** The points of one evaluation: gradients of as many functions, or as many lengths of a step. */
export const BATCH = 8;
/** In standard deviations. Beyond the upper one, a limit is met for certain. */
const [LEAST_MARGIN, MOST_MARGIN] = [-3, 5];
/** h(t) over the chance beyond t, where that chance is a few in a hundred. */
const HAZARD_PER_RISK = 2.2;

/** The gain, and then the slacks. */
export interface Functions {
  /** At up to `BATCH` points. */
  at(points: Point[]): Moments[];
  /** Of some of the functions, each less its margin. */
  gradients(point: Point, functions: number[], margins: Float64Array): Float64Array[];
}

export function functionsOf({ features, slacks: { graph, count } }: Maximisation): Functions {
  const shapes = [[BATCH, features.width], [BATCH, count], [count]];
  const forward = replayed(shapes.slice(0, 1), (x) => {
    const { mean, sd } = graph(x);
    return [mean, sd];
  });
  const backward = replayed(shapes, (points, picks, margins) => [
    tf.grad((x) => {
      const { mean, sd } = graph(x);
      return tf.mul(tf.sub(mean, tf.mul(sd, margins)), picks);
    })(points),
  ]);
  const rowOf = (all: Float64Array, row: number): Float64Array =>
    all.subarray(row * count, (row + 1) * count);
  return {
    at(points) {
      const [means, sds] = forward(features.matrixOf(indexes(BATCH).map((row) => points[row] ?? points[0])));
      return points.map((_, row) => ({ mean: rowOf(means, row), sd: rowOf(sds, row) }));
    },
    // Each row of a batch is the same point, and picks another function.
    gradients(point, functions, margins) {
      const copies = features.matrixOf(new Array<Point>(BATCH).fill(point));
      const all: Float64Array[] = [];
      for (let first = 0; first < functions.length; first += BATCH) {
        const [some, picks] = [functions.slice(first, first + BATCH), new Float64Array(BATCH * count)];
        some.forEach((j, row) => (picks[row * count + j] = 1));
        const [slopes] = backward(copies, picks, margins);
        all.push(...some.map((_, row) => features.pointGradient(slopes, row)));
      }
      return all;
    },
  };
}

export function firstMargins({ slacks: { count, risk } }: Maximisation): Float64Array {
  return new Float64Array(count).fill(2).fill(risk ? 0 : -1, 0, 1);
}

/**
 * Moves the margins half-way to those that some limits' multipliers call for, by a Newton step. Returns what one
 * nat of the task is worth in gain, and about how much gain the move put at stake.
 */
export function adjustMargins(
  { slacks: { risk } }: Maximisation,
  margins: Float64Array,
  { mean, sd }: Moments,
  limits: number[],
  multipliers: Float64Array,
): Record<'unit' | 'change', number> {
  const a = clamp(mean[0] / sd[0], LEAST_MARGIN, 1e9);
  const hazards = scoped(() => read(normalHazard(constant(margins.with(0, a).map((t) => -t)))));
  const costs = limits.map((j, k) => multipliers[k] * sd[j]);
  const unit = risk
    ? costs.reduce((sum, cost) => sum + cost / (HAZARD_PER_RISK * risk), 1e-12)
    : sd[0] * (a + hazards[0]);
  const excess = risk ? 0 : margins[0] + hazards[0];
  margins[0] -= excess / 2;
  let change = Math.abs(excess) * sd[0];
  limits.forEach((j, k) => {
    const newton = Math.log((hazards[j] * unit) / costs[k]) / (margins[j] + hazards[j]);
    const next = clamp(margins[j] + clamp(newton / 2, -1, 1), LEAST_MARGIN, MOST_MARGIN);
    // Near its best margin the task is flat, so a move changes it by a small part of the price.
    change += (Math.abs(next - margins[j]) * (hazards[j] * unit + costs[k])) / 10;
    margins[j] = next;
  });
  return { unit, change };
}

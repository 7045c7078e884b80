import type { Random } from '../support/random.js';
import { argMax } from '../support/vectors.js';
import type { Axis } from './axis.js';
import type { Point } from './types.js';

/** The coordinate differences that one design may spend on spreading its points. */
const WORK = 2e6;

export function squaredDistance(axes: readonly Axis[], a: Point, b: Point): number {
  let total = 0;
  for (let index = 0; index < axes.length; index++) {
    const difference = a[index] - b[index];
    total += axes[index].isChoice ? (difference === 0 ? 0 : 1) : difference * difference;
  }
  return total;
}

/** A Latin hypercube, improved by swaps within a column that move its closest points apart. */
export function latinHypercube(axes: readonly Axis[], count: number, random: Random): Point[] {
  const points = Array.from({ length: count }, () => new Float64Array(axes.length));
  axes.forEach((axis, index) => {
    // Taking the choices in turn gives each the same share, to within one point.
    const choices = axis.isChoice ? random.permutation(axis.levels) : undefined;
    random.permutation(count).forEach((cell, row) => {
      points[row][index] = choices?.[cell % axis.levels] ?? axis.spread((cell + random.uniform()) / count);
    });
  });
  // Morris and Mitchell's criterion, with distances to the power −8.
  const crowding = (point: Point): number => {
    let total = 0;
    for (const other of points) {
      if (other === point) continue;
      const squared = squaredDistance(axes, point, other) + 1e-12;
      total += 1 / (squared * squared * squared * squared);
    }
    return total;
  };
  const swaps = Math.min(5 * count * axes.length, WORK / (4 * count * axes.length));
  for (let swap = 0; swap < swaps; swap++) {
    const [a, b] = [points[random.integer(count)], points[random.integer(count)]];
    const index = random.integer(axes.length);
    const before = crowding(a) + crowding(b);
    [a[index], b[index]] = [b[index], a[index]];
    if (crowding(a) + crowding(b) > before) [a[index], b[index]] = [b[index], a[index]];
  }
  return points;
}

export function distinct(points: readonly Point[]): Point[] {
  return [...new Map(points.map((point) => [point.join(), point])).values()];
}

/** Keeps the share of chosen points that have each label near its share of the pool. */
class Quotas {
  /** For each label, the points that have been chosen beyond its share. */
  private readonly surplus: number[] = [];
  private readonly shares: number[] = [];

  constructor(private readonly labels: readonly (readonly number[])[]) {
    for (const label of labels.flat()) {
      this.shares[label] = (this.shares[label] ?? 0) + 1 / labels.length;
      this.surplus[label] = 0;
    }
  }

  /** Halved by each point too many, so that distance still decides between labels that are near their share. */
  weight(row: number): number {
    let surplus = 0;
    for (const label of this.labels[row]) surplus += this.surplus[label];
    return 2 ** -surplus;
  }

  take(row: number): void {
    this.shares.forEach((share, label) => (this.surplus[label] -= share));
    for (const label of this.labels[row]) this.surplus[label]++;
  }
}

/**
 * Adds points of `pool` to `chosen` until there are `count`, each the farthest from those before it.
 * With a list of `labels` for each point of the pool, each label also keeps its share.
 */
export function fillFarthest(
  axes: readonly Axis[],
  chosen: readonly Point[],
  pool: readonly Point[],
  count: number,
  labels?: readonly (readonly number[])[],
): Point[] {
  if (count * pool.length * axes.length > 50 * WORK) return distinct([...chosen, ...pool]).slice(0, count);
  const points = [...chosen];
  const quotas = labels && new Quotas(labels);
  const gaps = new Float64Array(pool.length).fill(Infinity);
  for (let measured = 0; points.length < count;) {
    for (; measured < points.length; measured++) {
      for (let row = 0; row < pool.length; row++) {
        gaps[row] = Math.min(gaps[row], squaredDistance(axes, pool[row], points[measured]));
      }
    }
    const farthest = argMax(quotas ? gaps.map((gap, row) => gap * quotas.weight(row)) : gaps);
    if (!(gaps[farthest] > 0)) break;
    quotas?.take(farthest);
    points.push(pool[farthest].slice());
  }
  return points;
}

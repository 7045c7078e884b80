import { Random } from '../../src/support/random.js';
import { range } from '../model/dense.js';

export const SQUARE = { a: { min: 0, max: 1 }, b: { min: 0, max: 1 } } as const;

/** A bowl whose centre is cut off by a limit. The optimum is 0.045, at (0.45, 0.55). */
export const BOWL = { parameters: SQUARE, minimize: 'y', constraints: { z: { min: 1 } } } as const;
export const BOWL_OPTIMUM = 0.045;
export const bowl = ({ a, b }) => ({ y: (a - 0.3) ** 2 + (b - 0.4) ** 2, z: a + b });

export function scattered(count, evaluate = bowl as (point) => object, seed = 1) {
  const random = new Random(seed);
  return range(count).map(() => {
    const point = { a: random.uniform(), b: random.uniform() };
    return { ...point, ...evaluate(point) } as Record<string, number>;
  });
}

export const apart = (p, q) => Math.hypot(p.a - q.a, p.b - q.b);
export const closestPair = (points) =>
  Math.min(...points.flatMap((p, i) => points.slice(0, i).map((q) => apart(p, q))));
export const pointsOf = (all) => all.map(({ parameters }) => parameters);
export const median = (values) => [...values].sort((x, y) => x - y)[values.length >> 1];

export function numbersOf({ prediction }) {
  return [
    prediction.logEci,
    prediction.pFeasible,
    ...Object.values(prediction.mean),
    ...Object.values(prediction.sd),
  ];
}

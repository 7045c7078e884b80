import type { SearchSpace } from '../../problem/space.js';
import type { Box, Point } from '../../problem/types.js';
import { box } from '../../support/quasi-newton.js';
import { clamp } from '../../support/vectors.js';
import type { Domain } from './domain.js';

/** The box that reaches a radius from a centre, and at least a step. A choice is free if one of `others` differs in it. */
export function boxAround({ axes }: SearchSpace, centre: Point, radius: number, others: Point[]): Box {
  const corner = (side: 1 | -1): Point =>
    centre.map((u, index) => {
      const axis = axes[index];
      const end = side > 0 ? axis.top : 0;
      if (axis.isChoice) return others.some((other) => other[index] !== u) ? end : u;
      const step =
        axis.levels < Infinity ? axis.atLevel(clamp(axis.levelAt(u) + side, 0, axis.levels - 1)) : u;
      return clamp(u + side * Math.max(radius, side * (step - u)), 0, axis.top);
    });
  return { lower: corner(-1), upper: corner(1) };
}

/** The part of a domain in a box. A step or a rule may carry a point a little outside it, since those come first. */
export function withinBox(domain: Domain, { lower, upper }: Box): Domain {
  const walls = box(lower, upper);
  const isInside = (point: Point): boolean => point.every((u, i) => u >= lower[i] && u <= upper[i]);
  const repair = (point: Point): Point | undefined => domain.repair(walls.project(point.slice())!);
  return {
    ...domain,
    box: { lower, upper },
    sample: (count, random) =>
      Array.from({ length: count }).flatMap(
        () => repair(lower.map((start, i) => start + random.uniform() * (upper[i] - start))) ?? [],
      ),
    enumerate: (limit) => domain.enumerate(limit)?.filter(isInside),
    neighbours: (point) => domain.neighbours(point).filter(isInside),
    repair,
    regionAround(start, movable) {
      const outer = domain.regionAround(start, movable);
      return {
        project: (x) => outer.project(walls.project(x)!),
        walls: (x) => [...outer.walls(x), ...walls.walls(x)],
      };
    },
  };
}

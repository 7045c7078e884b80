import type { SearchSpace } from '../../problem/space.js';
import type { Box, Point } from '../../problem/types.js';
import { box, type Region } from '../../support/quasi-newton.js';
import type { Random } from '../../support/random.js';

/** Where the next run may go. A narrower domain wraps a wider one, and overrides what it changes. */
export interface Domain {
  readonly space: SearchSpace;
  /** What its ranges lie within. */
  readonly box: Box;
  sample(count: number, random: Random): Point[];
  /** Every point, if there are at most `limit`. */
  enumerate(limit: number): Point[] | undefined;
  /** The points one step, or one choice, away. */
  neighbours(point: Point): Point[];
  /** A point of the domain near any other, if one is found. */
  repair(point: Point): Point | undefined;
  /** Where an ascent may go, with steps relaxed. Coordinates that are not `movable` stay as in `start`. */
  regionAround(start: Point, movable: boolean[]): Region;
  /** Whether a point that the other members gave may be the answer. */
  accepts(point: Point): boolean;
}

/** Within this distance of a rule's boundary, an ascent slides along it. */
export const RULE_CONTACT = 1e-7;

/** The problem's bounds, steps and rules. */
export function wholeSpace(space: SearchSpace): Domain {
  return {
    space,
    box: { lower: new Float64Array(space.dimension), upper: Float64Array.from(space.axes, ({ top }) => top) },
    sample: (count, random) => space.sample(count, random),
    enumerate: (limit) => space.enumerate(limit),
    neighbours: (point) => space.neighbours(point),
    repair: (point) => space.repair(space.snap(point)),
    regionAround(start, movable) {
      const corner = (bound: number): Float64Array =>
        start.map((value, index) => (movable[index] ? bound : value));
      const bounds = box(corner(0), corner(1));
      return {
        project: (x) => space.repair(bounds.project(x)!, true),
        walls: (x) => [...bounds.walls(x), ...space.activeNormals(x, RULE_CONTACT)],
      };
    },
    accepts: () => true,
  };
}

/** The longest side of a domain's box, where a whole range has 1. */
export function sideOf({ box: { lower, upper } }: Domain): number {
  return Math.min(1, Math.max(...upper.map((end, index) => end - lower[index])));
}

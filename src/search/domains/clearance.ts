import { isCheapRun } from '../../model/data/completion.js';
import type { ParsedProblem } from '../../problem/problem.js';
import type { Observation, Point } from '../../problem/types.js';
import type { Domain } from './domain.js';

/** A problem and its runs so far, the pending ones included. */
export interface History {
  readonly problem: ParsedProblem;
  readonly observations: Observation[];
}

/** The least distances from other runs, as shares of the box. */
export type Clearance = Readonly<Record<'finished' | 'pending', number>>;

/** Closer than this, as a share of the box, two settings are the same run. */
export const SAME_RUN = 1e-8;

/** Whether a point has not been run, apart from its cheap constraints. */
export function isNew({ problem, observations }: History, point: Point): boolean {
  return observations.every(
    (run) => problem.space.distance(point, run.point) > SAME_RUN || isCheapRun(run, problem),
  );
}

/** The points of a domain that are new, and keep their distance from the runs. */
export function awayFromRuns(domain: Domain, history: History, clearance: Clearance): Domain {
  const isClear = (point: Point, run: Observation): boolean =>
    domain.space.distance(point, run.point) >= clearance[run.state === 'pending' ? 'pending' : 'finished'];
  return {
    ...domain,
    accepts: (point) =>
      history.observations.every((run) => isClear(point, run)) &&
      isNew(history, point) &&
      domain.accepts(point),
  };
}

import { acquisitionGraphs } from '../acquisition/acquisition.js';
import { standingOf } from '../acquisition/incumbent.js';
import { maximise } from '../acquisition/maximise.js';
import { believe } from '../model/posterior.js';
import type { Point } from '../problem/types.js';
import { read } from '../tensor/index.js';
import { isWorthChecking } from './cheap.js';
import { searchOf, withBackend, type Fitted } from './fitted.js';
import { emptiestPoint, isClear, isNew } from './novelty.js';
const K = (globalThis as any).KNOB ?? {};

export interface NextRun {
  readonly point: Point;
  /** Whether to measure only the cheap constraints. */
  readonly isCheap: boolean;
}

/** The run with the largest ECI, given the pending ones; undefined when the space is used up. */
export function nextRun(fitted: Fitted): NextRun | undefined {
  const { problem, observations, responses } = fitted.surrogate;
  return withBackend(fitted, (backend) => {
    const surrogate = believe(fitted.surrogate);
    const { incumbent, ranking } = standingOf(surrogate);
    const acquisition = acquisitionGraphs(surrogate, fitted.settings.acquisition, incumbent);
    const search = searchOf({ ...fitted, surrogate }, backend, ranking, acquisition.logEci);

    // With nothing that varies to steer by, `logEci` is only the chance of a usable run, which is
    // highest beside the runs already made.
    const limited = responses.slice(1, problem.outputs.length);
    const neverMet = limited.some(
      ({ varies, values, rows, lower, upper }) =>
        !varies && !(values[rows[0]] >= lower && values[rows[0]] <= upper),
    );
    const canSteer =
      incumbent === undefined ? limited.some(({ varies }) => varies) && !neverMet : responses[0].varies;
    const clear = (point: Point): boolean => isClear(point, problem, observations);
    const tried = canSteer ? maximise(search, clear) : [];
    const best =
      tried.find(({ point }) => clear(point)) ??
      tried.find(({ point }) => isNew(point, problem, observations));
    if (K.log) K.log(surrogate, best, incumbent);
    const point =
      best?.point ??
      emptiestPoint(problem, observations, search.random, (points) =>
        read(search.graph(search.features.encode(points))),
      );
    return point && { point, isCheap: isWorthChecking(surrogate, point) };
  });
}

import { acquisitionGraphs } from '../acquisition/acquisition.js';
import type { Scored } from '../acquisition/ascent.js';
import { standingOf, type Standing } from '../acquisition/incumbent.js';
import { maximise, type Search } from '../acquisition/maximise.js';
import { believe } from '../model/believer.js';
import { isAlwaysMet } from '../model/responses.js';
import type { Surrogate } from '../model/surrogate.js';
import type { Point } from '../problem/types.js';
import { read, type Float64Backend } from '../tensor/index.js';
import { isWorthChecking, prospectOf } from './cheap.js';
import { searchOf, withBackend, type Fitted } from './fitted.js';
import { emptiestPoint, isClear, type Clearance } from './novelty.js';

export interface NextRun {
  readonly point: Point;
  /** Whether to measure only the cheap constraints. */
  readonly isCheap: boolean;
}

/** An ECI below this share of the objective's spread, or a chance of feasibility below it, is not worth a run. */
const LOG_NEGLIGIBLE = Math.log(1e-7);
/** Once that is all there is, one run in this many still goes for it, and the others look elsewhere. */
const POLISHING_PERIOD = 3;
/** While a pending run is expected to be the best, a variant of it must promise more than this. */
const LOG_NEGLIGIBLE_BESIDE_PENDING = Math.log(1e-3);
/** The share of a gain in hand that a further cheap run must promise to add. */
const LEAST_ADDITION = 0.003;
/** A run that looks elsewhere must beat the best by a margin, drawn between these shares of the spread. */
const [LEAST_MARGIN, MOST_MARGIN] = [0.003, 0.3];
/** It also keeps this far from the runs, as a share of the box. */
const EXPLORING: Clearance = { finished: 0.01, pending: 0.2 };

/** With nothing that varies to steer by, all that is left is the chance of a usable run: highest beside old runs. */
function canSteer({ responses, problem }: Surrogate, incumbent: number | undefined): boolean {
  if (incumbent !== undefined) return responses[0].varies;
  const limited = responses.slice(1, problem.outputs.length);
  return (
    limited.some(({ varies }) => varies) &&
    limited.every((response) => response.varies || isAlwaysMet(response))
  );
}

/** The log of the least ECI, as a share of the objective's spread, that is worth the next run. */
function logLeastGain({ incumbent, isBelieved }: Standing, runs: number): number {
  if (isBelieved) return LOG_NEGLIGIBLE_BESIDE_PENDING;
  return incumbent !== undefined && runs % POLISHING_PERIOD === 0 ? -Infinity : LOG_NEGLIGIBLE;
}

function nextPoint(fitted: Fitted, backend: Float64Backend): Point | undefined {
  const { surrogate, settings } = fitted;
  const { problem, observations, scalings } = surrogate;
  const standing = standingOf(surrogate);
  const { incumbent, isBelieved, ranking } = standing;
  const searchToBeat = (value: number | undefined): Search => {
    const { logEci, logUsable } = acquisitionGraphs(surrogate, settings.acquisition, value);
    return searchOf(fitted, backend, ranking, value === undefined ? logUsable : logEci);
  };
  const bestClear = (search: Search, clearance?: Clearance): Scored | undefined => {
    const clear = (point: Point): boolean => isClear(point, problem, observations, clearance);
    return maximise(search, clear).find(({ point }) => clear(point));
  };
  const search = searchToBeat(incumbent);
  const emptiestUsable = (): Point | undefined => {
    const { graph, features } = searchToBeat(undefined);
    return emptiestPoint(problem, observations, search.random, (points) =>
      read(graph(features.encode(points))),
    );
  };
  if (!canSteer(surrogate, incumbent)) return emptiestUsable();

  const best = bestClear(search);
  const logUnit = incumbent === undefined ? 0 : Math.log(scalings[0].spread);
  const prospect = prospectOf(surrogate);
  if (best && incumbent !== undefined && prospect < incumbent) {
    // A gain is in hand. Before paying to secure it, see whether another cheap run would add to it.
    const further = bestClear(searchToBeat(prospect));
    const isWorthwhile =
      further && further.value - logUnit > Math.log(LEAST_ADDITION * (incumbent - prospect));
    if (isWorthwhile && isWorthChecking(surrogate, further.point)) return further.point;
  }
  if (best && best.value - logUnit > logLeastGain(standing, observations.length)) return best.point;

  // The model sees nothing left to gain. If it is wrong, that shows far from the runs so far.
  if (!best || incumbent === undefined) return emptiestPoint(problem, observations, search.random);
  // A margin would draw the search to where the objective promises most, which may be why runs are lost there.
  if (surrogate.lost.length > 0) return emptiestUsable();
  const margin = LEAST_MARGIN * (MOST_MARGIN / LEAST_MARGIN) ** (isBelieved ? 0 : search.random.uniform());
  return (bestClear(searchToBeat(incumbent - margin), EXPLORING) ?? best).point;
}

/** The run with the largest ECI, given the pending ones; undefined when the space is used up. */
export function nextRun(fitted: Fitted): NextRun | undefined {
  return withBackend(fitted, (backend) => {
    const surrogate = believe(fitted.surrogate);
    const point = nextPoint({ ...fitted, surrogate }, backend);
    return point && { point, isCheap: isWorthChecking(surrogate, point) };
  });
}

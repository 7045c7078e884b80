/**
 * Maximises a graph over the search space: score a quasi-random batch and points near the best runs,
 * ascend from the best of them, then settle the steps and choices.
 */
import type { SearchSpace } from '../problem/space.js';
import type { Point } from '../problem/types.js';
import type { Random } from '../support/random.js';
import { read, type Float64Backend } from '../tensor/index.js';
import { ascend, type Landscape, type Scored, type Start } from './ascent.js';

export interface Search extends Landscape {
  readonly backend: Float64Backend;
  /** The number of runs in the model, which sets the memory that a candidate takes. */
  readonly runs: number;
  /** Promising points, best first. */
  readonly anchors: Point[];
  readonly random: Random;
}

const SPREAD_CANDIDATES = 512;
const NEARBY_CANDIDATES = 256;
const SPREAD_STARTS = 4;
const NEARBY_STARTS = 4;
/** A finite space up to this size is scored whole. */
const MOST_TO_ENUMERATE = 4096;
/** Late in a search, all improvement can lie within a hundred-thousandth of the box of the best run. */
const [LOG_LEAST_REACH, LOG_MOST_REACH] = [Math.log(1e-5), Math.log(0.3)];
const SPREAD_REACH = 0.05;
const MOST_ANCHORS = 8;
const MOST_DISCRETE_MOVES = 12;
const ROUNDINGS = 128;

/** The points with their values, best first. */
export function scorePoints<T extends { point: Point }>(search: Search, entries: T[]): (T & Scored)[] {
  const scored: (T & Scored)[] = [];
  search.backend.forEachChunk(entries.length, search.runs, (start, end) => {
    const values = read(
      search.graph(search.features.encode(entries.slice(start, end).map(({ point }) => point))),
    );
    for (let i = 0; i < values.length; i++) {
      scored[start + i] = Object.assign(entries[start + i], {
        value: Number.isNaN(values[i]) ? -Infinity : values[i],
      });
    }
  });
  return scored.sort(byValue);
}

function byValue(a: Scored, b: Scored): number {
  return b.value > a.value ? 1 : b.value < a.value ? -1 : 0;
}

/** Points around the anchors, at every scale. Half are around the best one. */
function nearbyPoints({ space, anchors, random }: Search): Start[] {
  const nearby: Start[] = [];
  for (let draw = 0; draw < NEARBY_CANDIDATES && anchors.length > 0; draw++) {
    const anchor = anchors[draw % 2 === 0 ? 0 : random.integer(Math.min(anchors.length, MOST_ANCHORS))];
    // The square favours the larger scales, where there is more to see.
    const reach = Math.exp(LOG_MOST_REACH + (LOG_LEAST_REACH - LOG_MOST_REACH) * random.uniform() ** 2);
    const moved = anchor.slice();
    space.parameters.forEach((parameter, index) => {
      if (parameter.kind === 'range') moved[index] += reach * (3.4 * random.uniform() - 1.7);
      else if (random.uniform() < reach) moved[index] = random.integer(parameter.choices.length);
    });
    const point = space.repair(space.snap(moved));
    if (point) nearby.push({ point, reach: reach / 2 });
  }
  return nearby;
}

/** The best few, passing over any within reach of a better one: those would climb the same hill. */
function distinctBest(space: SearchSpace, scored: Start[], count: number): Start[] {
  const chosen: Start[] = [];
  for (const entry of scored) {
    if (chosen.length === count) break;
    if (chosen.every(({ point, reach }) => space.distance(point, entry.point) > 4 * reach))
      chosen.push(entry);
  }
  return chosen;
}

/** On a constraint's edge the nearest steps are often infeasible, so the steps around each summit are tried too. */
function otherRoundings({ space, random }: Search, summits: Scored[]): { point: Point }[] {
  const steps = space.parameters.map((parameter) =>
    parameter.kind === 'range' && parameter.step ? parameter.step / (parameter.max - parameter.min) : 0,
  );
  if (!steps.some(Boolean)) return [];
  const best = summits.toSorted(byValue).slice(0, NEARBY_STARTS);
  return Array.from({ length: best.length > 0 ? ROUNDINGS : 0 }, (_, draw) => ({
    point: best[draw % best.length].point.map((u, index) => u + steps[index] * (3 * random.uniform() - 1.5)),
  }));
}

/** Rounds the relaxed summits, moves a step or a choice at a time while that gains, and climbs once more. */
function settleDiscrete(
  search: Search,
  summits: Scored[],
  continuous: boolean[],
  isWanted: (point: Point) => boolean,
): Scored[] {
  const { space } = search;
  const repaired = (all: { point: Point }[]): { point: Point }[] =>
    all.flatMap(({ point }) => space.repair(space.snap(point)) ?? []).map((point) => ({ point }));
  const seen = scorePoints(search, repaired([...summits, ...otherRoundings(search, summits)]));
  if (search.space.parameters.every((_, index) => continuous[index])) return seen;
  let frontier = seen.slice(0, 3);
  for (let move = 0; move < MOST_DISCRETE_MOVES && frontier.length > 0; move++) {
    const leader = seen.find(({ point }) => isWanted(point))?.value ?? -Infinity;
    const around = frontier.flatMap(({ point }) => space.neighbours(point)).map((point) => ({ point }));
    const scored = scorePoints(search, around);
    frontier = scored.filter(({ point, value }) => value > leader && isWanted(point)).slice(0, 1);
    seen.push(...scored);
    seen.sort(byValue);
  }
  if (!continuous.includes(true)) return seen;
  const starts = distinctBest(
    space,
    seen.map(({ point }) => ({ point, reach: 1e-3 })),
    4,
  );
  return [...seen, ...scorePoints(search, repaired(ascend(search, starts, continuous)))];
}

/** Every point that the search tried and the space allows, best first. `isWanted` only steers the search. */
export function maximise(search: Search, isWanted: (point: Point) => boolean = () => true): Scored[] {
  const { space, random } = search;
  const all = space.enumerate(MOST_TO_ENUMERATE);
  if (all)
    return scorePoints(
      search,
      all.map((point) => ({ point })),
    );

  const spread = space
    .sample(SPREAD_CANDIDATES, random)
    .map((point) => ({ point, reach: SPREAD_REACH, isSpread: true }));
  const scored = scorePoints<Start & { isSpread?: boolean }>(search, [...spread, ...nearbyPoints(search)]);
  const starts = [
    ...distinctBest(
      space,
      scored.filter(({ isSpread }) => !isSpread),
      NEARBY_STARTS,
    ),
    ...distinctBest(
      space,
      scored.filter(({ isSpread }) => isSpread),
      SPREAD_STARTS,
    ),
  ];
  const ranges = space.parameters.map(({ kind }) => kind === 'range');
  const continuous = space.parameters.map(
    (parameter) => parameter.kind === 'range' && parameter.step === undefined,
  );
  const summits = ascend(search, starts, ranges);
  const areValid = continuous.every(Boolean) && summits.every(({ point }) => space.allows(point));
  const settled = areValid ? summits : settleDiscrete(search, summits, continuous, isWanted);
  return [...settled, ...scored].sort(byValue);
}

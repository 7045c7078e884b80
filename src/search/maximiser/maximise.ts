/**
 * Maximises a graph over a domain: score a quasi-random batch and points near the best runs,
 * ascend from the best of them, then settle the steps and choices.
 */
import { axisOf } from '../../problem/axis.js';
import { sideOf } from '../domains/domain.js';
import { ascend } from './ascent.js';
import { settleDiscrete } from './discrete.js';
import {
  byValue,
  distinctStarts,
  scoreEntries,
  scorePoints,
  type Maximisation,
  type Scored,
  type Start,
} from './maximisation.js';

const SPREAD_CANDIDATES = 512;
const NEARBY_CANDIDATES = 256;
/** From the spread candidates, and as many from the nearby ones. */
const STARTS = 4;
/** A finite space up to this size is scored whole. */
export const MOST_TO_ENUMERATE = 4096;
/** Late in a search, all improvement can lie within a hundred-thousandth of the box of the best run. */
const [LOG_LEAST_REACH, LOG_MOST_REACH] = [Math.log(1e-5), Math.log(0.3)];
const SPREAD_REACH = 0.05;
const MOST_ANCHORS = 8;

/** Points around the anchors, at every scale. Half are around the best one. */
function nearbyPoints({ domain, anchors, random }: Maximisation): Start[] {
  const [nearby, side] = [[] as Start[], sideOf(domain)];
  for (let draw = 0; draw < NEARBY_CANDIDATES && anchors.length > 0; draw++) {
    const anchor = anchors[draw % 2 === 0 ? 0 : random.integer(Math.min(anchors.length, MOST_ANCHORS))];
    // The square favours the larger scales, where there is more to see.
    const reach =
      side * Math.exp(LOG_MOST_REACH + (LOG_LEAST_REACH - LOG_MOST_REACH) * random.uniform() ** 2);
    const moved = anchor.slice();
    domain.space.parameters.forEach((parameter, index) => {
      if (parameter.kind === 'range') moved[index] += reach * (3.4 * random.uniform() - 1.7);
      else if (random.uniform() < reach) moved[index] = random.integer(parameter.choices.length);
    });
    const point = domain.repair(moved);
    if (point) nearby.push({ point, reach: reach / 2 });
  }
  return nearby;
}

/** Every point that was tried, best first. The domain may not accept them all. */
export function maximise(task: Maximisation): Scored[] {
  const { domain, random } = task;
  const { space } = domain;
  const all = domain.enumerate(MOST_TO_ENUMERATE);
  if (all) return scorePoints(task, all);

  const reach = SPREAD_REACH * sideOf(domain);
  const spread = domain.sample(SPREAD_CANDIDATES, random).map((point) => ({ point, reach, isSpread: true }));
  const scored = scoreEntries<Start & { isSpread?: boolean }>(task, [...spread, ...nearbyPoints(task)]);
  const [near, far] = [scored.filter(({ isSpread }) => !isSpread), scored.filter(({ isSpread }) => isSpread)];
  const starts = [...distinctStarts(domain, near, STARTS), ...distinctStarts(domain, far, STARTS)];
  const axes = space.parameters.map(axisOf);
  const ranges = axes.map(({ isChoice, levels }) => !isChoice && levels > 1);
  const continuous = axes.map(({ levels }) => levels === Infinity);
  const localMaxima = ascend(task, starts, ranges);
  const areValid = continuous.every(Boolean) && localMaxima.every(({ point }) => space.allows(point));
  return [...(areValid ? localMaxima : settleDiscrete(task, localMaxima, continuous)), ...scored].sort(
    byValue,
  );
}

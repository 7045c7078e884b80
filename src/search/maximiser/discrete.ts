import { axisOf } from '../../problem/axis.js';
import type { Point } from '../../problem/types.js';
import { ascend } from './ascent.js';
import { byValue, distinctStarts, scorePoints, type Maximisation, type Scored } from './maximisation.js';

const MOST_MOVES = 12;
const ROUNDINGS = 128;
const MAXIMA_TO_SETTLE = 4;

/** On a constraint's edge the nearest steps are often infeasible, so the steps around each maximum are tried too. */
function otherRoundings({ domain, random }: Maximisation, maxima: Scored[]): Point[] {
  const steps = domain.space.parameters
    .map(axisOf)
    .map(({ isChoice, levels, top }) => (isChoice || levels === 1 ? 0 : top / (levels - 1)));
  if (!steps.some(Boolean)) return [];
  const best = maxima.toSorted(byValue).slice(0, MAXIMA_TO_SETTLE);
  return Array.from({ length: best.length > 0 ? ROUNDINGS : 0 }, (_, draw) =>
    best[draw % best.length].point.map((u, index) => u + steps[index] * (3 * random.uniform() - 1.5)),
  );
}

/** Rounds the relaxed maxima, moves a step or a choice at a time while that gains, and ascends once more. */
export function settleDiscrete(task: Maximisation, maxima: Scored[], continuous: boolean[]): Scored[] {
  const { domain } = task;
  const scoreRepaired = (points: Point[]): Scored[] =>
    scorePoints(
      task,
      points.flatMap((point) => domain.repair(point) ?? []),
    );
  const seen = scoreRepaired([...maxima.map(({ point }) => point), ...otherRoundings(task, maxima)]);
  if (continuous.every(Boolean)) return seen;
  let frontier = seen.slice(0, 3);
  for (let move = 0; move < MOST_MOVES && frontier.length > 0; move++) {
    const leader = seen.find(({ point }) => domain.accepts(point))?.value ?? -Infinity;
    const around = frontier.flatMap(({ point }) => domain.neighbours(point));
    const scored = scorePoints(task, around);
    frontier = scored.filter(({ point, value }) => value > leader && domain.accepts(point)).slice(0, 1);
    seen.push(...scored);
    seen.sort(byValue);
  }
  if (!continuous.includes(true)) return seen;
  const starts = seen.map(({ point }) => ({ point, reach: 1e-3 }));
  const polished = ascend(task, distinctStarts(domain, starts, MAXIMA_TO_SETTLE), continuous);
  return [...seen, ...scoreRepaired(polished.map(({ point }) => point))];
}

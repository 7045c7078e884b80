/** The report on the hard problems: the share of the best peer's runs that corbo needs. */
import { figure, table } from '../markdown.js';
import type { BenchProblem } from '../problems.js';
import { geometricMean, least, median } from '../statistics.js';
import type { Results } from './curve.js';
import { peersOf } from './runs.js';

/**
 * The runs that a side needs to reach the best peer's final median, over those that the peer needs. If it never
 * gets there, it is the whole budget over the runs in which a peer reaches the side's own final median.
 */
export function shareOf(results: Results, side: string, problem: BenchProblem): number {
  const peers = peersOf(problem);
  const finalOf = (name: string): number => results.regret(name, problem, problem.budget);
  const theirs = finalOf(least(peers, finalOf));
  if (theirs === Infinity) return NaN;
  const needed = peers.map((peer) => results.costToReach(peer, problem, Math.max(theirs, finalOf(side))));
  return (
    Math.min(results.costToReach(side, problem, theirs), problem.budget) / Math.max(1, Math.min(...needed))
  );
}

/** The true outputs at what each side would have its user take home. */
function recommendations(results: Results, side: string, problem: BenchProblem): string[] {
  const picks = results.runsOf(side, problem).map(({ recommended }) => recommended ?? [Infinity, -1]);
  const feasible = picks.filter(([, ...limited]) => limited.every((z) => z >= 0));
  const regret = median(picks.map(([y]) => y - problem.optimum));
  return [`\`${problem.name}\``, side, figure(regret, 2), `${feasible.length} of ${picks.length}`];
}

export function sharesReport(
  results: Results,
  models: readonly string[],
  problems: readonly BenchProblem[],
): string[] {
  const shares = models.map((model) => problems.map((problem) => shareOf(results, model, problem)));
  const text = (share: number): string => (Number.isNaN(share) ? 'no peer is feasible' : figure(share, 2));
  const rows = [
    ...problems.map(({ name }, row) => [`\`${name}\``, ...shares.map((column) => text(column[row]))]),
    ['geometric mean', ...shares.map((column) => text(geometricMean(column.filter(Number.isFinite))))],
  ];
  const picks = problems
    .filter(({ noise }) => noise)
    .flatMap((problem) =>
      [...models, ...peersOf(problem)].map((side) => recommendations(results, side, problem)),
    );
  return [
    "## The share of the best peer's runs",
    table(['problem', ...models], rows),
    ...(picks.length > 0
      ? ['## Recommendations under noise', table(['problem', 'side', 'true regret', 'truly feasible'], picks)]
      : []),
  ];
}

import type { Target } from '../markdown.js';
import type { Peer } from '../optimisers.js';
import type { BenchProblem } from '../problems.js';
import { geometricMean, least } from '../statistics.js';
import { checkpoints, type Results } from './curve.js';
import { peersOf } from './runs.js';

/** The median regrets on one problem at one checkpoint. */
interface Cell {
  readonly name: string;
  readonly ours: number;
  readonly theirs: number;
}

function bestRegret(results: Results, peers: readonly Peer[], problem: BenchProblem, cost: number): number {
  return Math.min(...peers.map((peer) => results.regret(peer, problem, cost)));
}

export function cellsOf(
  results: Results,
  side: string,
  peers: readonly Peer[],
  problems: readonly BenchProblem[],
): Cell[] {
  return problems.flatMap((problem) =>
    checkpoints(problem).map((cost) => ({
      name: `${problem.name} at ${cost}`,
      ours: results.regret(side, problem, cost),
      theirs: bestRegret(results, peers, problem, cost),
    })),
  );
}

/** A cell where the peers' median run has found nothing feasible has no ratio. */
export const hasRatio = (cell: Cell): boolean => Number.isFinite(cell.theirs);
const ratio = (cell: Cell): number => cell.ours / cell.theirs;
const meanRatio = (cells: Cell[]): number => geometricMean(cells.filter(hasRatio).map(ratio));

function listedTargets(results: Results, side: string, problems: readonly BenchProblem[]): Target[] {
  const overOptuna = cellsOf(results, side, ['optuna'], problems).filter(hasRatio);
  if (overOptuna.length === 0) return [];
  const worst = least(overOptuna, (cell) => -ratio(cell));
  const [peers, [early, budget]] = [peersOf(problems[0]), checkpoints(problems[0])];
  const halved = problems.filter((problem) => {
    const ours = results.regret(side, problem, early);
    return Number.isFinite(ours) && ours <= bestRegret(results, peers, problem, budget);
  });
  const names = halved.map((problem) => problem.name).join(', ') || 'none';
  return [
    {
      name: "listed problems: geometric mean over the better peer's",
      relation: '≤',
      limit: 0.1,
      measured: meanRatio(cellsOf(results, side, peers, problems)),
    },
    { name: `the worst cell over Optuna's (${worst.name})`, relation: '≤', limit: 3, measured: ratio(worst) },
    {
      name: `problems of ${problems.length} where ours at ${early} is as good as the better peer's at ${budget} (${names})`,
      relation: '≥',
      limit: 4,
      measured: halved.length,
    },
  ];
}

/** The project's targets for regret, as far as `problems` bear on them. */
export function regretTargets(results: Results, side: string, problems: readonly BenchProblem[]): Target[] {
  const others = (['tuning', 'held-out'] as const).flatMap((set): Target[] => {
    const cells = cellsOf(
      results,
      side,
      ['optuna'],
      problems.filter((problem) => problem.set === set),
    );
    const name = `${set} problems: geometric mean over Optuna's`;
    return cells.some(hasRatio) ? [{ name, relation: '≤', limit: 0.5, measured: meanRatio(cells) }] : [];
  });
  return [
    ...listedTargets(
      results,
      side,
      problems.filter((problem) => problem.set === 'listed'),
    ),
    ...others,
  ];
}

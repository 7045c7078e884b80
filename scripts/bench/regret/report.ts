import { figure, table, targetTable } from '../markdown.js';
import { PEERS } from '../optimisers.js';
import { PROBLEM_SETS, type BenchProblem } from '../problems.js';
import { checkpoints, type Results } from './curve.js';
import { peersOf } from './runs.js';
import { sharesReport } from './shares.js';
import { cellsOf, hasRatio, regretTargets } from './targets.js';

const regretText = (regret: number): string =>
  Number.isFinite(regret) ? figure(regret, 2) : 'none feasible';

/** A row for each problem, and a column for each side that ran on them. */
export function regretTable(
  results: Results,
  sides: readonly string[],
  problems: readonly BenchProblem[],
  costsOf = checkpoints,
): string {
  const present = sides.filter((side) => problems.some((problem) => results.has(side, problem)));
  const rows = problems.map((problem) => [
    `\`${problem.name}\``,
    ...present.map((side) =>
      results.has(side, problem)
        ? costsOf(problem)
            .map((cost) => regretText(results.regret(side, problem, cost)))
            .join(' / ')
        : '',
    ),
  ]);
  return table(['problem', ...present], rows);
}

function targetSection(results: Results, model: string, problems: readonly BenchProblem[]): string[] {
  const apart = problems
    .flatMap((problem) => cellsOf(results, model, peersOf(problem), [problem]))
    .filter((cell) => !hasRatio(cell))
    .map((cell) => `${cell.name} (ours: ${regretText(cell.ours)})`);
  const note = `Left out of the means, since no peer's median run is feasible: ${apart.join('; ')}.`;
  return [
    `## Targets: ${model}`,
    targetTable(regretTargets(results, model, problems)),
    ...(apart.length > 0 ? [note] : []),
  ];
}

/** The tables of regret, then each model's targets, as paragraphs of Markdown. */
export function regretReport(
  results: Results,
  models: readonly string[],
  problems: readonly BenchProblem[],
): string[] {
  const tables = PROBLEM_SETS.flatMap((set) => {
    const members = problems.filter((problem) => problem.set === set);
    return members.length > 0
      ? [`## The ${set} problems`, regretTable(results, [...models, ...PEERS], members)]
      : [];
  });
  const [hard, smooth] = [true, false].map((isHard) =>
    problems.filter(({ set }) => (set === 'hard') === isHard),
  );
  return [
    ...tables,
    ...(hard.length > 0 ? sharesReport(results, models, hard) : []),
    ...(smooth.length > 0 ? models.flatMap((model) => targetSection(results, model, smooth)) : []),
  ];
}

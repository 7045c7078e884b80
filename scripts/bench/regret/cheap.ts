import type { ModelOptions } from '../../../src/search/options.js';
import { targetTable, type Target } from '../markdown.js';
import type { BenchProblem } from '../problems.js';
import { checkpoints, type Results } from './curve.js';
import { regretTable } from './report.js';
import type { Entry } from './runs.js';

export const CHEAP_PROBLEMS = ['coupled', 'gardner2'];
const CONSTRAINT_COST = 0.05;

const cheapSide = (model: string): string => `${model}, cheap`;
export const cheapSides = (models: readonly string[]): string[] =>
  models.flatMap((model) => [model, cheapSide(model)]);

/** The model as it is, and told that each constraint can be evaluated alone for a twentieth of the cost. */
export function cheapEntries(model: NonNullable<ModelOptions['model']>, problem: BenchProblem): Entry[] {
  const constraints = Object.fromEntries(
    Object.entries(problem.problem.constraints ?? {}).map(([name, limits]) => [
      name,
      { ...limits, cost: CONSTRAINT_COST },
    ]),
  );
  const priced = { ...problem, problem: { ...problem.problem, constraints } };
  return [
    { side: model, problem, options: { model } },
    { side: cheapSide(model), problem: priced, options: { model } },
  ];
}

/**
 * The cost of reaching a regret with cheap constraints, as a share of the cost without. The latter is where
 * that regret was first reached, so that time spent at the floor of regret does not count as a saving.
 */
export function cheapTargets(results: Results, model: string, problem: BenchProblem): Target[] {
  return checkpoints(problem).flatMap((cost): Target[] => {
    const regret = results.regret(model, problem, cost);
    if (!Number.isFinite(regret)) return [];
    const [full, cheap] = cheapSides([model]).map((side) => results.costToReach(side, problem, regret));
    const name = `${model} on ${problem.name}: share of the cost for the regret at ${cost} (${cheap} against ${full})`;
    return [{ name, relation: '≤', limit: 0.5, measured: cheap / full }];
  });
}

export function cheapReport(
  results: Results,
  models: readonly string[],
  problems: readonly BenchProblem[],
): string[] {
  const costs = [problems[0].budget / 4, ...checkpoints(problems[0])];
  return [
    `A constraint alone costs ${CONSTRAINT_COST} of a full evaluation. At total costs of ${costs.join(' / ')}, the initial design included:`,
    regretTable(results, cheapSides(models), problems, () => costs),
    '## Targets',
    targetTable(
      models.flatMap((model) => problems.flatMap((problem) => cheapTargets(results, model, problem))),
    ),
  ];
}

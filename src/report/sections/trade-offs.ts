import { isWithin } from '../../problem/bounds.js';
import { legend } from '../charts/legend.js';
import { tradeOffChart } from '../charts/trade-off.js';
import { rankCorrelation } from '../correlation.js';
import type { Findings } from '../findings.js';
import { MISSING } from '../format.js';
import { aside, figure, grid, markup, named, table, type Content } from '../markup.js';
import { measurement, type Output } from '../outputs.js';
import { measuring, type Run } from '../runs.js';
import type { Section } from './section.js';

const WEAK = 0.3;
const STRONG = 0.7;

const signed = (value: number): string =>
  Number.isFinite(value)
    ? value
        .toFixed(2)
        .replace(/^-?0\.00$/, '0')
        .replace('-', '−')
        .replace(/^(?=\d\.)/, '+')
    : MISSING;

const linkText = (rho: number): string => (rho === 0 ? 'not linked' : signed(rho));

function trend({ problem, objective, runs }: Findings, constraint: Output): Content {
  const correlation = rankCorrelation(runs, objective, constraint);
  if (Number.isNaN(correlation)) return 'There are too few runs, or too little variation, to tell a trend. ';
  const pairs = measuring(runs, objective, constraint).length;
  // About two standard errors of a correlation that is truly 0.
  if (Math.abs(correlation) < Math.max(WEAK, Math.min(0.9, 2 / Math.sqrt(pairs))))
    return 'The runs show no clear link between the two. ';
  const rises = correlation * problem.objective.sign < 0;
  const howOften = Math.abs(correlation) >= STRONG ? 'mostly' : 'tend to';
  const { words, isTowardsLimit } = constraint.display.trend(constraint.limit!, rises);
  return markup`Runs with ${problem.objective.sign > 0 ? 'lower' : 'higher'} ${named(objective.name)} ${howOften} ${words}, so ${isTowardsLimit ? 'the objective pushes towards the limit' : 'the two goals go together'}. `;
}

/** What a limit costs: the best run that misses this limit and no other. */
function costOfLimit({ problem, objective, outputs, runs, best }: Findings, constraint: Output): Content {
  if (!best) return false;
  const loss = (run: Run): number => problem.objective.sign * run.outputs[objective.column];
  const meetsOthers = (run: Run): boolean =>
    outputs.every(
      (other) => other === constraint || !other.limit || isWithin(other.limit, run.outputs[other.column]),
    );
  const freed = measuring(runs, objective, constraint)
    .filter((run) => meetsOthers(run) && problem.space.meetsRules(run.point))
    .reduce((least, run) => (loss(run) < loss(least) ? run : least), best);
  if (freed === best) return 'This limit alone rules out no better run so far.';
  const [gained, kept] = [freed, best].map((run) => measurement(objective, run));
  return markup`Without this limit the best would be run ${freed.number}, with ${named(objective.name)}&nbsp;=&nbsp;${gained} in place of ${kept}, and ${named(constraint.name)}&nbsp;=&nbsp;${measurement(constraint, freed)}.`;
}

function correlationTable({ runs, objective, model }: Findings, constraints: readonly Output[]): Content {
  const rows = constraints.map((constraint) => [
    named(constraint.name),
    signed(rankCorrelation(runs, objective, constraint)),
    ...(model ? [linkText(model.forecaster.summary.correlation[objective.column][constraint.column])] : []),
  ]);
  if (rows.every((row) => row[1] === MISSING)) return false;
  return [
    table(
      'Correlations',
      [
        markup`Correlation with ${named(objective.name)}`,
        'Across the runs',
        ...(model ? ['In the model (ρ)'] : []),
      ],
      rows,
      'plan',
    ),
    aside([
      '+1 means that two outputs rise together, −1 that one falls as the other rises, and 0 that there is no link. ',
      model &&
        "The first figure is of the runs' ranks. The second is the link that the model uses to predict one output from the other. It can be weaker, or absent, where the parameters already explain both.",
    ]),
  ];
}

export const tradeOffsSection: Section = {
  id: 'trade-offs',
  label: 'Trade-offs',
  question: 'How do the objective and the constraints trade off?',
  answer(findings, plotter) {
    const { objective, outputs } = findings;
    const all = outputs.filter(({ isObjective }) => !isObjective);
    if (all.length === 0)
      return markup`<p>There is no constraint on another output, so there is nothing to trade off.</p>`;
    const constraints = all.filter(
      (constraint) => measuring(findings.runs, objective, constraint).length > 0,
    );
    if (constraints.length === 0)
      return markup`<p>No run has measured both the objective and a constraint yet.</p>`;
    const drawings = constraints.map((constraint) => tradeOffChart(plotter, findings, constraint));
    const figures = constraints.map((constraint, index) =>
      figure(
        markup`${named(objective.name)} and ${named(constraint.name)}`,
        drawings[index].chart,
        markup`<p>${trend(findings, constraint)}${costOfLimit(findings, constraint)}</p>`,
      ),
    );
    return [legend(drawings), grid('two', figures), correlationTable(findings, constraints)];
  },
};

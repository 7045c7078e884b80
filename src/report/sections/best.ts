import { neverMeasured } from '../../problem/problem.js';
import type { Parameter } from '../../problem/types.js';
import { bestObservation } from '../../problem/problem.js';
import { withoutSuspects } from '../doubts.js';
import type { Findings } from '../findings.js';
import { digitsFor, number, settingText, withUnit } from '../format.js';
import {
  aside,
  listed,
  markup,
  named,
  table,
  verdictBox,
  type Content,
  type Markup,
  type Verdict,
} from '../markup.js';
import { measurement, type Output } from '../outputs.js';
import { measuring, misses, type Run } from '../runs.js';
import { doubtOf, suspectsIn, suspectsTable } from './doubts.js';
import type { Section } from './section.js';

/** Within this share of its range, a parameter is at a bound. */
const AT_BOUND = 0.002;
/** A measurement that beats the model by this share of the runs' spread deserves a caution. */
const LUCKY_SHARE = 0.05;

function outputsOnLimit({ outputs }: Findings, run: Run): Output[] {
  return outputs.filter(({ display, column }) => display.isOnLimit(run.outputs[column]));
}

function doubtedVerdict(findings: Findings, best: Run): Verdict {
  const { problem, runs, suspects, objective } = findings;
  const next: Run | undefined = runs[bestObservation(problem, withoutSuspects(problem, runs, suspects))];
  return {
    tone: 'fair',
    headline: `Run ${best.number} seems the best, but may be a mistake.`,
    detail: [
      suspectsIn(findings, best).map((suspect) => ['Its ', doubtOf(findings, suspect), ' ']),
      next &&
        markup`The best run that is not in doubt is run ${next.number}, with ${named(objective.name)}&nbsp;=&nbsp;${measurement(objective, next)}.`,
    ],
  };
}

export function bestVerdict(findings: Findings): Verdict {
  const { best, leader, runs, objective, outputs, problem } = findings;
  if (best && suspectsIn(findings, best).length > 0) return doubtedVerdict(findings, best);
  if (best) {
    const value = measurement(objective, best);
    const limits = problem.constraints.length === 1 ? 'the limit' : 'every limit';
    return {
      tone: 'good',
      headline: markup`Run ${best.number} is the best, with ${named(objective.name)}&nbsp;=&nbsp;${value}.`,
      detail: problem.constraints.length > 0 && `It meets ${limits}.`,
    };
  }
  if (measuring(runs).length === 0)
    return { tone: 'plain', headline: 'No run has a result yet, so there is no best run.' };
  const unmeasured = neverMeasured(problem, runs).map(named);
  if (unmeasured.length > 0)
    return {
      tone: 'fair',
      headline: markup`No run has measured ${listed(unmeasured)}, so there is no best run yet.`,
    };
  const headline = 'No run is feasible yet, so there is no best run.';
  if (!leader)
    return { tone: 'bad', headline, detail: 'Each finished run lacks a measurement or breaks a rule.' };
  const missed = outputs.filter(({ limit, column }) => misses(limit, leader.outputs[column]));
  return {
    tone: 'bad',
    headline,
    detail: markup`Run ${leader.number} comes nearest, but misses on ${listed(missed.map(({ name }) => named(name)))}.`,
  };
}

function marginCell({ limit, column, display }: Output, run: Run): Content {
  if (!limit) return '';
  return Number.isNaN(run.outputs[column]) ? 'not measured' : display.margin(limit, run.outputs[column]);
}

function resultsTable({ outputs, problem }: Findings, run: Run): Markup {
  const hasLimits = problem.constraints.length > 0;
  const rows = outputs.map((output) => {
    const { isObjective, limit, display } = output;
    const goals = [
      isObjective && (problem.objective.sign > 0 ? 'as low as possible' : 'as high as possible'),
      limit && display.limitWords(limit).goal,
    ];
    return [
      named(output.name),
      markup`<b>${measurement(output, run)}</b>`,
      goals.filter(Boolean).join(', '),
      ...(hasLimits ? [marginCell(output, run)] : []),
    ];
  });
  return table(
    'Results',
    ['Result', 'Measured', 'Goal', ...(hasLimits ? ['Distance from the limit'] : [])],
    rows,
    'prose',
  );
}

function boundAt(parameter: Parameter, coordinate: number): string | undefined {
  if (parameter.kind === 'choice') return undefined;
  if (parameter.min === parameter.max) return coordinate === 0 ? undefined : 'outside';
  if (Math.abs(coordinate - 0.5) > 0.5 + 1e-9) return 'outside';
  return coordinate < AT_BOUND ? 'at the bottom' : coordinate > 1 - AT_BOUND ? 'at the top' : undefined;
}

function settingsTable(findings: Findings, run: Run): Markup {
  const isExact = outputsOnLimit(findings, run).length > 0;
  const rows = findings.problem.parameters.map((parameter, index) => {
    const value = run.parameters[parameter.name];
    if (parameter.kind === 'choice') {
      return [
        named(parameter.name),
        markup`<b>${withUnit(settingText(parameter, value), parameter.unit)}</b>`,
        `one of ${parameter.choices.length} choices`,
      ];
    }
    const { min, max, unit } = parameter;
    const text = withUnit(settingText(parameter, value, isExact), unit);
    const position = Math.round(100 * Math.min(1, Math.max(0, run.point[index])));
    const bound = boundAt(parameter, run.point[index]);
    const gauge =
      min === max
        ? `held at ${withUnit(number(min, 12), unit)}`
        : markup`<span class="gauge"><span>${number(min, 8)}</span><span class="track"><i style="left:${position}%"></i></span><span>${number(max, 8)}</span></span>`;
    return [named(parameter.name), markup`<b>${text}</b>${bound && markup` <small>${bound}</small>`}`, gauge];
  });
  return table('Settings', ['Parameter', 'Setting', 'Within its bounds'], rows, 'prose');
}

function remarks(findings: Findings): Content {
  const { problem, best, model, objective } = findings;
  if (!best || suspectsIn(findings, best).length > 0) return false;
  const tight = outputsOnLimit(findings, best).map(({ name }) => named(name));
  const bounds = problem.parameters.map((parameter, index) => ({
    name: named(parameter.name),
    at: boundAt(parameter, best.point[index]),
  }));
  const outside = bounds.filter(({ at }) => at === 'outside').map(({ name }) => name);
  const onEdge = bounds.filter(({ at }) => at && at !== 'outside').map(({ name }) => name);
  const expected = model?.repeat ? model.forecaster.rangeIn(model.repeat, objective).middle : NaN;
  const wasLucky =
    model?.forecaster.fitOf(objective)?.noisy &&
    problem.objective.sign * (expected - best.outputs[objective.column]) > LUCKY_SHARE * objective.spread;
  return [
    tight.length > 0 &&
      aside(
        markup`It sits right on the limit of ${listed(tight)}, so rounding its settings may break that limit. If you need a safety margin, tighten the limit in the problem.`,
      ),
    outside.length > 0 &&
      aside(markup`This run lies outside the bounds of ${listed(outside)}. Suggestions stay inside them.`),
    onEdge.length > 0 &&
      aside(
        markup`It is on a bound of ${listed(onEdge)}. If you can widen a bound, better settings may lie beyond it.`,
      ),
    wasLucky &&
      aside(
        markup`Measurements of ${named(objective.name)} scatter, and this run may have been lucky: made again, it is expected to give about ${withUnit(number(expected, digitsFor(expected, objective.spread, 2)), objective.unit)}.`,
      ),
  ];
}

export const bestSection: Section = {
  id: 'best',
  label: 'Best run',
  question: 'What is the best run, and how far is it from each limit?',
  answer(findings) {
    const { leader } = findings;
    return [
      verdictBox(bestVerdict(findings)),
      leader && [resultsTable(findings, leader), settingsTable(findings, leader)],
      remarks(findings),
      suspectsTable(findings),
    ];
  },
};

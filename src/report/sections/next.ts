import type { ParsedProblem } from '../../problem/problem.js';
import type { Choice } from '../../problem/types.js';
import type { Prediction, Suggestion } from '../../search/types.js';
import type { Findings } from '../findings.js';
import type { Forecaster } from '../forecast.js';
import { chance, choiceText, counted, digitsFor, MISSING, number, titleOf } from '../format.js';
import { aside, listed, markup, named, table, verdictBox, type Content, type Markup } from '../markup.js';
import { outlookOf } from '../outlook.js';
import type { Output } from '../runs.js';
import type { Section } from './section.js';

/** Settings to type in: as short as they can be while they stay within the bounds and the rules. */
export function settingTexts({ parameters, space }: ParsedProblem, values: Record<string, Choice>): string[] {
  for (let digits = 4; digits < 12; digits++) {
    const short = parameters.map((parameter) => {
      const value = values[parameter.name];
      if (parameter.kind === 'choice' || parameter.step !== undefined || typeof value !== 'number')
        return value;
      const { min, max, log } = parameter;
      return Number(
        value.toPrecision(
          Math.max(digits, digitsFor(value, log ? Math.min(value, max - min) : max - min, digits)),
        ),
      );
    });
    const point = space.toPoint(
      Object.fromEntries(parameters.map(({ name }, index) => [name, short[index]])),
      'a suggestion',
    );
    if (space.allows(point)) return short.map((value) => choiceText(value, 15));
  }
  return parameters.map(({ name }) => choiceText(values[name], 17));
}

function forecastCell(forecaster: Forecaster, output: Output, { mean, sd }: Prediction): Content {
  const { middle, lower, upper } = forecaster.range(output, mean[output.name], sd[output.name]);
  if (!Number.isFinite(middle)) return MISSING;
  if (output.isPassFail) return `${chance(middle)} to pass`;
  const text = (value: number): string =>
    number(
      value,
      Math.min(digitsFor(value, upper - lower, 2), Math.max(4, digitsFor(value, output.spread, 4))),
    );
  return markup`${text(middle)}${text(lower) !== text(upper) && markup`<small class="range">${text(lower)} to ${text(upper)}</small>`}`;
}

function planTable(
  { problem, outputs, model }: Findings,
  label: string,
  titles: readonly string[],
  plans: readonly Suggestion[],
): Markup {
  const settings = plans.map(({ parameters }) => settingTexts(problem, parameters));
  const rows: Content[][] = problem.parameters.map((parameter, index) => [
    named(titleOf(parameter)),
    ...settings.map((texts) => markup`<b>${texts[index]}</b>`),
  ]);
  if (plans.some(({ measure }) => new Set(measure).size < outputs.length)) {
    rows.push([
      'Measure',
      ...plans.map(({ measure }) =>
        new Set(measure).size < outputs.length ? markup`only ${listed(measure.map(named))}` : 'everything',
      ),
    ]);
  }
  const predictions = plans.flatMap(({ prediction }) => prediction ?? []);
  if (model && predictions.length === plans.length) {
    for (const output of outputs) {
      rows.push([
        markup`Predicted ${named(titleOf(output))}`,
        ...predictions.map((each) => forecastCell(model.forecaster, output, each)),
      ]);
    }
    if (problem.constraints.length > 0)
      rows.push(['Chance of meeting the limits', ...predictions.map(({ pFeasible }) => chance(pFeasible))]);
  }
  return table(label, ['Parameter', ...titles], rows, 'plan');
}

function nextRuns(findings: Findings): Content {
  const { suggestions, runs, model, isStudy } = findings;
  if (suggestions.length === 0) return false;
  const pending = runs.filter(({ state }) => state === 'pending').length;
  const titles = suggestions.map((_, index) => (index === 0 ? 'Next run' : `Then (${index + 1})`));
  return [
    planTable(findings, 'Next runs', titles, suggestions),
    aside([
      suggestions.length > 1 && 'Make the first, or all of them side by side. ',
      model &&
        'Under each prediction is the range that should hold its true value 95 times in 100. A run with a low chance or a wide range is a deliberate bet: it could gain much, and it teaches the model. ',
      pending > 0 &&
        `The ${counted(pending, 'run')} under way ${pending === 1 ? 'is' : 'are'} taken into account. `,
      isStudy
        ? markup`To start a trial, use <code>corbo ask</code> or <code>corbo run</code>, which record it and may choose a little differently.`
        : markup`<code>corbo suggest</code> prints such runs as a table, with every digit.`,
    ]),
  ];
}

function recommendation(findings: Findings): Content {
  const { model, problem, outputs } = findings;
  if (!model || !(outputs[0].spread > 0)) return false;
  const heading = markup`<h3>If you stop now: the model's recommendation</h3>`;
  const prediction = model.recommendation;
  if (!prediction)
    return [heading, markup`<p>The model knows of no setting that is likely to meet the limits.</p>`];
  const plan = { parameters: prediction.parameters, measure: problem.outputs, prediction };
  return [
    heading,
    markup`<p>This is the setting with the best prediction${problem.constraints.length > 0 && ' among those likely to meet the limits'}. It is not a measurement, so confirm it with a run before you rely on it.</p>`,
    planTable(findings, "The model's recommendation", ['Recommended'], [plan]),
  ];
}

export const nextSection: Section = {
  id: 'next',
  label: 'Next run',
  question: 'What should I run next, and is it worth going on?',
  answer: (findings) => [verdictBox(outlookOf(findings)), nextRuns(findings), recommendation(findings)],
};

import type { Prediction, Suggestion } from '../../api/types.js';
import type { Findings } from '../findings.js';
import type { Forecaster } from '../forecast.js';
import { counted, titleOf } from '../../support/wording.js';
import { extrapolations } from '../extrapolation.js';
import { chance, MISSING, number, settingText, withUnit } from '../format.js';
import { LEAST_CHANCE } from '../gain.js';
import { aside, listed, markup, named, table, verdictBox, type Content, type Markup } from '../markup.js';
import { outlookOf } from '../outlook.js';
import type { Output } from '../outputs.js';
import type { Section } from './section.js';

function forecastCell(forecaster: Forecaster, output: Output, prediction: Prediction): Content {
  const range = forecaster.rangeIn(prediction, output);
  return Number.isFinite(range.middle) ? output.display.prediction(range) : MISSING;
}

function planTable(
  { problem, outputs, model, runs }: Findings,
  label: string,
  titles: readonly string[],
  plans: readonly Suggestion[],
): Markup {
  const settings = plans.map(({ parameters }) =>
    problem.parameters.map((parameter) =>
      settingText(parameter, parameters[parameter.name], parameters !== model?.repeat?.parameters),
    ),
  );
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
    if (predictions.some(({ pMeasuredFeasible }) => pMeasuredFeasible !== undefined))
      rows.push([
        'Chance that one measurement meets them',
        ...predictions.map((each) => chance(each.pMeasuredFeasible!)),
      ]);
    if (runs.some(({ state }) => state === 'failed'))
      rows.push(['Chance that the run fails', ...predictions.map(({ pFailure = 0 }) => chance(pFailure))]);
  }
  return table(label, ['Parameter', ...titles], rows, 'plan');
}

function nextRuns(findings: Findings): Content {
  const { suggestions, runs, model, isStudy } = findings;
  if (suggestions.length === 0) return false;
  const pending = runs.filter(({ state }) => state === 'pending').length;
  const chances = suggestions.map(({ prediction }) => prediction?.pFeasible ?? 1);
  const isHopeless = chances.some((each) => each < LEAST_CHANCE);
  const isBet = chances.some((each) => each >= LEAST_CHANCE && each < 0.5);
  const titles = suggestions.map((_, index) =>
    index === 0 ? 'Next run' : `${index + 1}${['nd', 'rd'][index - 1] ?? 'th'} choice`,
  );
  return [
    planTable(findings, 'Next runs', titles, suggestions),
    aside([
      suggestions.length > 1 && 'Run the first, or several side by side. ',
      model && 'A range under a prediction should hold the true value 95 times in 100. ',
      isHopeless &&
        `A run with under 1% chance is all but certain to break a limit${findings.best ? ', and is not worth making' : ''}. `,
      isBet &&
        `${isHopeless ? 'Any other' : 'A'} run with a low chance of meeting the limits is a deliberate bet: it gains if it succeeds, and teaches the model either way. `,
      pending > 0 &&
        `The ${counted(pending, 'run')} under way ${pending === 1 ? 'is' : 'are'} taken into account. `,
      isStudy
        ? markup`To start a trial, use <code>corbo ask</code> or <code>corbo run</code>, which record it and may choose a little differently.`
        : markup`<code>corbo suggest</code> prints such runs as a table, with every digit.`,
    ]),
  ];
}

function recommendation(findings: Findings): Content {
  const { model, problem, objective, best } = findings;
  if (!model || !(objective.spread > 0)) return false;
  const heading = markup`<h3>If you stop now: the model's recommendation</h3>`;
  const prediction = model.recommendation;
  if (!prediction)
    return [heading, markup`<p>The model knows of no setting that is likely to meet the limits.</p>`];
  const { repeat, forecaster } = model;
  if (best && problem.parameters.every(({ name }) => best.parameters[name] === prediction.parameters[name])) {
    return [heading, markup`<p>The model recommends the settings of the best run.</p>`];
  }
  const plans = [prediction, ...(repeat ? [repeat] : [])].map((each) => ({
    parameters: each.parameters,
    measure: problem.outputs,
    prediction: each,
  }));
  const loss = (each: Prediction): number =>
    problem.objective.sign * forecaster.rangeIn(each, objective).middle;
  const isSafer =
    repeat &&
    loss(prediction) > loss(repeat) + 0.01 * objective.spread &&
    repeat.pFeasible < prediction.pFeasible;
  return [
    heading,
    markup`<p>This is the setting with the best prediction${problem.constraints.length > 0 && ' among those likely to meet the limits'}. It is not a measurement, so confirm it with a run before you rely on it.</p>`,
    isSafer &&
      markup`<p>It gives up some ${named(objective.name)} for safety: if the best run were made again, the model puts its chance of meeting the limits at ${chance(repeat.pFeasible)}.</p>`,
    planTable(
      findings,
      "The model's recommendation",
      ['Recommended', ...(best && repeat ? [`Run ${best.number} again`] : [])],
      plans,
    ),
  ];
}

function farPredictions({ problem, runs, suggestions, model }: Findings): Content {
  const shown = [...suggestions.map(({ prediction }) => prediction), model?.recommendation];
  const predictionsOf = (output: string): number[] => shown.flatMap((each) => each?.mean[output] ?? []);
  return extrapolations(problem, runs, predictionsOf).map(({ output, unit, predicted, seen }) =>
    verdictBox({
      tone: 'fair',
      headline: markup`Warning: ${named(output)} is predicted to be about ${withUnit(number(predicted, 3), unit)}.`,
      detail: markup`The runs go from ${number(seen.min)} to ${number(seen.max)}. If that prediction cannot be, give what can as <code>outputs.${output}.range</code> in the problem.`,
    }),
  );
}

export const nextSection: Section = {
  id: 'next',
  label: 'Next run',
  question: 'What should I run next, and is it worth going on?',
  answer: (findings) => [
    verdictBox(outlookOf(findings)),
    nextRuns(findings),
    farPredictions(findings),
    recommendation(findings),
  ],
};

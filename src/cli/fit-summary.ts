import { bestObservation, neverMeasured, type ParsedProblem } from '../problem/problem.js';
import { roundedSetting } from '../problem/rounding.js';
import type { Choice, Constraint, Objective, Parameter } from '../problem/types.js';
import { isPoor, isTooSure } from '../report/accuracy.js';
import { doubtText, withoutSuspects } from '../report/doubts.js';
import { movedLimitNotes } from '../report/moved-limits.js';
import { somePlaces } from '../table/read.js';
import type { Model } from '../api/model.js';
import type { LeaveOneOut, ModelSummary, Prediction, Suspect } from '../api/types.js';
import { outputUnit } from './columns.js';
import type { LoadedRuns } from './load-runs.js';
import { counted } from '../support/wording.js';
import { aligned } from './terminal-table.js';
import { DIGITS_OF_BEST } from './trial-tables.js';
import { plusMinus, rounded, withUnit } from './words.js';

/** What `corbo fit --json` prints. */
export interface FitSummary extends ModelSummary {
  leaveOneOut: Record<string, LeaveOneOut>;
  /** The best feasible run in the table. `run` is its index among the rows of data. */
  best?: { run: number; parameters: Record<string, Choice | undefined>; outputs: Record<string, number> };
  recommendation?: Prediction;
  suspects: Suspect[];
}

/** The objective and the constraints. An objective that is also a constraint comes once. */
function distinctOutputs({ objective, constraints }: ParsedProblem): (Objective | Constraint)[] {
  return [objective, ...constraints.filter(({ name }) => name !== objective.name)];
}

export function summariseFit(
  model: Model,
  { problem, observations, rows }: LoadedRuns,
  suspects: Suspect[],
): FitSummary {
  const run = bestObservation(problem, observations);
  const best = rows[run] && {
    run,
    parameters: Object.fromEntries(problem.parameters.map(({ name }) => [name, rows[run][name]])),
    outputs: Object.fromEntries(
      distinctOutputs(problem).map(({ name, column }) => [name, observations[run].outputs[column]]),
    ),
  };
  return {
    ...model.summary(),
    leaveOneOut: model.leaveOneOut(),
    best,
    recommendation: model.recommend(),
    suspects,
  };
}

function goalOf({ objective, constraints }: ParsedProblem, output: string): string {
  const { min = -Infinity, max = Infinity } = constraints.find(({ name }) => name === output) ?? {};
  const goals = [
    output === objective.name && (objective.sign > 0 ? 'minimize' : 'maximize'),
    min > -Infinity && `at least ${min}`,
    max < Infinity && `at most ${max}`,
  ];
  return `(${goals.filter(Boolean).join(', ')})`;
}

function percent(share: number): string {
  return Number.isFinite(share) ? `${Math.round(100 * share)}%` : '-';
}

/** A setting of the parameters, and a text for each output there. */
function settingLines(
  problem: ParsedProblem,
  values: Record<string, Choice | undefined>,
  outputText: (name: string) => string,
): string[] {
  const setting = roundedSetting(problem, values, DIGITS_OF_BEST);
  // Programs may read the piped text, so its numbers keep their six digits.
  const shown = (name: string): string =>
    typeof values[name] === 'number' && !process.stdout.isTTY
      ? rounded(values[name], 6)
      : String(setting[name]);
  return aligned([
    ...problem.parameters.map(({ name, unit }) => [name, withUnit(shown(name), unit)]),
    ...distinctOutputs(problem).map(({ name }) => [
      name,
      withUnit(outputText(name), outputUnit(problem, name)),
      goalOf(problem, name),
    ]),
  ]);
}

function bestSection({ best, suspects }: FitSummary, { problem, observations, place }: LoadedRuns): string[] {
  const unmeasured = neverMeasured(problem, observations).join(', ');
  if (unmeasured) return [`Best observed run: none, as no run has measured ${unmeasured}.`];
  if (!best) return ['Best observed run: none, as no run is feasible yet.'];
  const doubts = suspects.filter(({ run }) => run === best.run);
  const next = bestObservation(problem, withoutSuspects(problem, observations, suspects));
  return [
    `Best observed run (${place(best.run)})`,
    ...settingLines(problem, best.parameters, (name) => rounded(best.outputs[name], 6)),
    ...doubts.map((suspect) => `  In doubt: ${suspect.output} ${doubtText(problem, suspect)}`),
    ...(doubts.length > 0 && next >= 0 ? [`  The best run that is not in doubt is ${place(next)}.`] : []),
  ];
}

function recommendationSection(
  { recommendation, outputs }: FitSummary,
  { problem, observations }: LoadedRuns,
): string[] {
  if (!recommendation) return ["Model's recommendation: none, as no setting is likely to meet the limits."];
  const { parameters, mean, sd, pFeasible, pMeasuredFeasible } = recommendation;
  const chance = neverMeasured(problem, observations).length > 0 ? 'not known yet' : percent(pFeasible);
  return [
    "Model's recommendation (a prediction ± one standard deviation, not a measurement)",
    ...settingLines(problem, parameters, (name) =>
      process.stdout.isTTY
        ? plusMinus(mean[name], sd[name])
        : `${rounded(mean[name])} ± ${rounded(sd[name], 2)}`,
    ),
    ...(problem.constraints.length > 0 ? [`  The chance that it meets the limits is ${chance}.`] : []),
    ...(pMeasuredFeasible === undefined
      ? []
      : [
          `  That is for the true values. One measurement meets them with a chance of ${percent(pMeasuredFeasible)}.`,
        ]),
    ...movedLimitNotes(problem, outputs).map((line) => `  ${line}`),
  ];
}

function errorSection({ leaveOneOut, suspects }: FitSummary, { problem, place }: LoadedRuns): string[] {
  const cause = (name: string): string => {
    const runs = suspects.filter((each) => each.output === name && !each.isLeftOut).map(({ run }) => run);
    return runs.length > 0
      ? `A wrong entry may be the cause: check ${somePlaces(runs, place)}.`
      : 'It needs more runs, or depends on something else.';
  };
  const errors = Object.entries(leaveOneOut);
  const rows = errors.map(([name, { runs, rmse, r2, coverage }]) => [
    name,
    String(runs.length),
    withUnit(rounded(rmse, 3), outputUnit(problem, name)),
    Number.isFinite(r2) ? r2.toFixed(3) : '-',
    percent(coverage),
  ]);
  const warnings = errors.flatMap(([name, error]) => [
    ...(isPoor(error) ? [`  ${name} is predicted poorly. ${cause(name)}`] : []),
    ...(isTooSure(error) ? [`  The model is too sure of ${name}: its intervals miss too many runs.`] : []),
  ]);
  const untested = distinctOutputs(problem).filter(({ name }) => !Object.hasOwn(leaveOneOut, name));
  return [
    'Leave-one-out errors (each run predicted from the others; an R² of 1 is perfect, 0 is useless)',
    ...aligned([['output', 'runs', 'RMS error', 'R²', 'coverage of the 95% interval'], ...rows]),
    ...warnings,
    ...suspects
      .filter(({ isLeftOut }) => isLeftOut)
      .map(({ run, output }) => `  ${place(run)}: ${output} was left out of the fit. Check it.`),
    ...untested.map(({ name }) => `  ${name} has fewer than two values. Do not rely on its predictions.`),
  ];
}

function correlationSection({ correlation }: FitSummary, { problem }: LoadedRuns): string[] {
  const shown = distinctOutputs(problem);
  if (shown.length < 2) return [];
  const signed = (value: number): string => (Number.isFinite(value) ? value.toFixed(2).padStart(5) : '    -');
  const rows = shown.map((row) => [
    row.name,
    ...shown.map(({ column }) => signed(correlation[row.column]?.[column])),
  ]);
  return ['Correlation between outputs (ρ)', ...aligned([['', ...shown.map(({ name }) => name)], ...rows])];
}

/** What a parameter's length-scale is to be compared with. */
function spanOf(parameter: Parameter): string {
  if (parameter.kind === 'choice') return '1, between two choices';
  if (parameter.min === parameter.max) return `held at ${withUnit(String(parameter.min), parameter.unit)}`;
  if (parameter.log) return `${rounded(Math.log(parameter.max / parameter.min), 3)}, in natural logarithms`;
  return withUnit(rounded(parameter.max - parameter.min, 3), parameter.unit);
}

function lengthScaleSection({ outputs }: FitSummary, { problem }: LoadedRuns): string[] {
  const rows = problem.parameters.map((parameter) => [
    parameter.name,
    ...Object.values(outputs).map(({ lengthScales }) => rounded(lengthScales[parameter.name] ?? NaN, 3)),
    spanOf(parameter),
  ]);
  const laws = Object.keys(outputs).filter((name) => outputs[name].isLaw);
  return [
    'Length-scales (the shorter against its range, the faster a parameter changes an output)',
    ...aligned([['parameter', ...Object.keys(outputs), 'range'], ...rows]),
    ...(laws.length > 0
      ? [`  They mean nothing for an output that follows an exact law: ${laws.join(', ')}.`]
      : []),
  ];
}

function noiseSection({ outputs }: FitSummary, { problem }: LoadedRuns): string[] {
  const rows = Object.entries(outputs).map(([name, { noise, warp }]) => [
    name,
    noise === undefined ? 'taken as exact' : withUnit(rounded(noise, 2), outputUnit(problem, name)),
    warp ? 'modelled on a scale that shortens its tails' : '',
  ]);
  return ['Noise (the standard deviation of one measurement)', ...aligned(rows)];
}

/** The fit as text for an engineer: first what to do, then how far to trust it, then the model's hyperparameters. */
export function describeFit(fit: FitSummary, loaded: LoadedRuns): string {
  const others = (['failed', 'pending'] as const).flatMap((state) => {
    const count = loaded.observations.filter((run) => run.state === state).length;
    return count > 0 ? [`, ${count} ${state}`] : [];
  });
  const title = `${counted(fit.runs, 'finished run')}${others.join('')}. Model: ${fit.model}, ${fit.kernel}.`;
  const sections = [
    bestSection,
    recommendationSection,
    errorSection,
    correlationSection,
    lengthScaleSection,
    noiseSection,
  ];
  const texts = sections.map((section) => section(fit, loaded).join('\n')).filter((text) => text !== '');
  return `${[title, ...texts].join('\n\n')}\n`;
}

/** A fitted model in the user's names and units. */
import type { Output } from '../model/data/output.js';
import { isNoisy, leaveOneOut, noiseNear, priorCorrelation } from '../model/diagnostics.js';
import { sharingOutputs } from '../model/predictors/arrangement.js';
import { planOf, predictorOf, type Surrogate } from '../model/surrogate.js';
import { widthOf } from '../problem/axis.js';
import { countResults } from '../search/design.js';
import { searchBackend, type Fitted } from '../search/fitted.js';
import { average, deviation, nearestRankQuantile } from '../support/vectors.js';
import { byName, namedOutputs } from './names.js';
import type { LeaveOneOut, ModelSummary, OutputSummary } from './types.js';

/** A run's index among the runs that the user gave. */
type PlaceOf = (run: number) => number;

/** An objective may also be a constraint, and is summarised once. */
function movedLimits({ outputs }: Surrogate, { name }: Output): Pick<OutputSummary, 'limits'> {
  const { widened, min, max } = outputs.findLast((each) => each.name === name && each.role !== 'completion')!;
  if (widened?.min !== min || widened.max !== max) return {};
  return { limits: { ...(min > -Infinity && { min }), ...(max < Infinity && { max }) } };
}

function outputSummary(surrogate: Surrogate, output: Output, placeOf: PlaceOf): OutputSummary | undefined {
  const [process, { parents }] = [planOf(surrogate, output), predictorOf(surrogate, output)];
  if (!process) return undefined;
  const { logLengthScales, logNugget } = process.hyperparameters;
  const { parameters, owners } = surrogate.features;
  const [{ warp }, { outliers }] = [output.transform, output];
  const noisy = isNoisy(surrogate, output);
  const sorted = Float64Array.from(output.rows, (row) => output.values[row]).sort();
  const lengths = parameters.map((parameter, i) => [
    parameter.name,
    Math.exp(logLengthScales[i]) * widthOf(parameter),
  ]);
  return {
    lengthScales: Object.fromEntries(lengths),
    nugget: Math.exp(logNugget),
    noisy,
    ...(noisy && { noise: noiseNear(surrogate, output, nearestRankQuantile(sorted, 0.5)) }),
    ...movedLimits(surrogate, output),
    trend: [
      ...parents.map(({ name }) => [name]),
      ...process.trend.monomials.map((features) =>
        features.map((feature) => parameters[owners[feature]].name),
      ),
    ],
    logInputs: process.trend.logInputs,
    ...(surrogate.laws.some((law) => law.output === output) && { isLaw: true }),
    ...(warp && { warp: { ...warp } }),
    ...(outliers.length > 0 && { outliers: outliers.map(placeOf).sort((a, b) => a - b) }),
  };
}

export function summarise(fitted: Fitted, hasFeasibleRun: boolean, placeOf: PlaceOf): ModelSummary {
  const { surrogate, settings } = fitted;
  const backend = searchBackend(fitted);
  return backend.run(() => {
    const [first] = sharingOutputs(surrogate, settings.model);
    const shared = first && outputSummary(surrogate, first, placeOf);
    return {
      model: settings.model,
      kernel: settings.kernel,
      backend: backend.name,
      runs: countResults(surrogate.observations),
      hasFeasibleRun,
      ...(shared && { lengthScales: shared.lengthScales, nugget: shared.nugget }),
      correlation: priorCorrelation(surrogate, namedOutputs(surrogate)),
      outputs: byName(surrogate, (output) => outputSummary(surrogate, output, placeOf)),
    };
  });
}

export function crossValidate(fitted: Fitted, placeOf: PlaceOf): Record<string, LeaveOneOut> {
  const { surrogate } = fitted;
  return searchBackend(fitted).run(() => {
    const moments = leaveOneOut(surrogate);
    return byName(surrogate, ({ rows, column, transform, varies }) => {
      if (rows.length < 2) return undefined;
      const atRows = (byRun: Float64Array): Float64Array => Float64Array.from(rows, (row) => byRun[row]);
      const intervals = transform.intervals({
        mean: atRows(moments[column].mean),
        sd: atRows(moments[column].sd),
      });
      const observed = rows.map((row) => surrogate.observations[row].outputs[column]);
      const misses = observed.map((value, i) => value - intervals.predicted[i]);
      const rmse = Math.hypot(deviation(misses), average(misses));
      const coverage = average(
        observed.map((value, i) => Number(value >= intervals.lower[i] && value <= intervals.upper[i])),
      );
      return {
        runs: rows.map(placeOf),
        observed,
        ...intervals,
        rmse,
        r2: varies ? 1 - (rmse / deviation(observed)) ** 2 : 1,
        coverage,
      };
    });
  });
}

/** A fitted model in the user's names and units. */
import { spanOf } from '../model/features.js';
import { crossValidationErrors } from '../model/cross-validation.js';
import type { Errors } from '../model/leave-one-out.js';
import { passesAtOne } from '../model/pass-fail.js';
import { isNoisy } from '../model/posterior.js';
import { loadingsOf, sigmaOf } from '../model/process.js';
import { mostTerms } from '../model/stepwise.js';
import { possibleRegressors, processOf, solveProcess, type Surrogate } from '../model/surrogate.js';
import { fromLatent, toLatent } from '../model/warp.js';
import { average, deviation, indexes } from '../support/vectors.js';
import { constant, logNormalCdf, read } from '../tensor/index.js';
import { countResults, withBackend, type Fitted } from './fitted.js';
import type { LeaveOneOut, ModelSummary, OutputSummary } from './types.js';

/** The half-width of a 95% interval, in standard deviations. */
export const NORMAL_975 = 1.959963984540054;

/**
 * The prior correlation of the conditional objective with each response. It is estimated with every constraint
 * in the trend, also those that the fit left out for want of evidence.
 */
function inheritedCorrelations(surrogate: Surrogate): number[] {
  const correlations = surrogate.responses.map(() => 0);
  const fitted = processOf(surrogate, 0);
  if (!fitted) return correlations;
  const regressors = possibleRegressors(surrogate);
  const hasRoom = regressors.length + fitted.monomials.length < mostTerms(fitted.rows.length);
  const objective =
    hasRoom && regressors.length > fitted.regressors.length
      ? solveProcess(surrogate, { ...fitted, regressors })
      : fitted;
  const inherited = loadingsOf(objective).map(
    (beta, k) => beta * sigmaOf(processOf(surrogate, objective.regressors[k])!),
  );
  const total = Math.hypot(...inherited, sigmaOf(objective));
  objective.regressors.forEach((output, k) => (correlations[output] = inherited[k] / total));
  return correlations;
}

/** The prior correlation of the outputs, each pointing the user's way. */
function correlationOf(fitted: Fitted): number[][] {
  const { surrogate, settings } = fitted;
  const { coupling, responses, problem } = surrogate;
  const inherited =
    settings.model === 'conditional' ? withBackend(fitted, () => inheritedCorrelations(surrogate)) : [];
  const latent = (i: number, j: number): number | undefined =>
    coupling
      ? coupling.correlation[coupling.outputs.indexOf(i)]?.[coupling.outputs.indexOf(j)]
      : i * j === 0
        ? inherited[i + j]
        : 0;
  const outputs = indexes(problem.outputs.length);
  return outputs.map((i) =>
    outputs.map((j) => (i === j ? 1 : responses[i].sign * responses[j].sign * (latent(i, j) ?? 0) || 0)),
  );
}

function outputSummary(surrogate: Surrogate, output: number): OutputSummary | undefined {
  const process = processOf(surrogate, output);
  if (!process) return undefined;
  const { logLengthScales, logNugget } = process.hyperparameters;
  const { sign, outliers } = surrogate.responses[output];
  const { warp } = surrogate.scalings[output];
  const { problem, features } = surrogate;
  const lengths = problem.parameters.map((parameter, i) => [
    parameter.name,
    Math.exp(logLengthScales[i]) * spanOf(parameter),
  ]);
  return {
    lengthScales: Object.fromEntries(lengths),
    nugget: Math.exp(logNugget),
    noisy: isNoisy(surrogate, output),
    trend: [
      ...process.regressors.map((regressor) => [problem.outputs[regressor]]),
      ...process.monomials.map((columns) =>
        columns.map((column) => problem.parameters[features.owners[column]].name),
      ),
    ],
    logInputs: process.logInputs,
    ...(warp && { warp: { centre: sign * warp.centre, scale: warp.scale } }),
    ...(outliers.length > 0 && { outliers: [...outliers].sort((a, b) => a - b) }),
  };
}

/** An entry for each output that has one, under its name. */
function byName<T>({ problem }: Surrogate, describe: (output: number) => T | undefined): Record<string, T> {
  const entries = [...new Set(problem.outputs)].map((name) => [
    name,
    describe(problem.outputs.indexOf(name)),
  ]);
  return Object.fromEntries(entries.filter(([, entry]) => entry !== undefined));
}

export function summarise(fitted: Fitted, hasFeasibleRun: boolean): ModelSummary {
  const { surrogate, settings } = fitted;
  const { problem, responses, observations } = surrogate;
  const outputs = indexes(problem.outputs.length);
  const first = outputs.find((output) => responses[output].varies && !responses[output].isPassFail);
  const shared =
    settings.model === 'separable' && first !== undefined ? outputSummary(surrogate, first) : undefined;
  return {
    model: settings.model,
    kernel: settings.kernel,
    backend: withBackend(fitted, ({ name }) => name),
    runs: countResults(observations),
    hasFeasibleRun,
    ...(shared && { lengthScales: shared.lengthScales, nugget: shared.nugget }),
    correlation: correlationOf(fitted),
    outputs: byName(surrogate, (output) => outputSummary(surrogate, output)),
  };
}

type Intervals = Pick<LeaveOneOut, 'predicted' | 'lower' | 'upper'>;

function intervalsOf(surrogate: Surrogate, output: number, { error, variance }: Errors): Intervals {
  const { rows, sign, isPassFail, lower } = surrogate.responses[output];
  const scaling = surrogate.scalings[output];
  const centre = (row: number): number => surrogate.latents[output][row] - error[row];
  if (!isPassFail) {
    const at = (deviations: number): number[] =>
      rows.map(
        (row) => sign * fromLatent(centre(row) + sign * deviations * Math.sqrt(variance[row]), scaling),
      );
    return { predicted: at(0), lower: at(-NORMAL_975), upper: at(NORMAL_975) };
  }
  const towardsOne = passesAtOne(surrogate.problem.constraints[output - 1]) ? 1 : -1;
  const slacks = rows.map(
    (row) => (towardsOne * (centre(row) - toLatent(lower, scaling))) / Math.sqrt(variance[row]),
  );
  const predicted = Array.from(read(logNormalCdf(constant(slacks))), Math.exp);
  return {
    predicted,
    lower: predicted.map((p) => Number(p > 0.975)),
    upper: predicted.map((p) => Number(p >= 0.025)),
  };
}

export function crossValidate(fitted: Fitted): Record<string, LeaveOneOut> {
  const { surrogate } = fitted;
  return withBackend(fitted, () => {
    const errors = crossValidationErrors(surrogate);
    return byName(surrogate, (output) => {
      const runs = [...surrogate.responses[output].rows];
      if (runs.length < 2) return undefined;
      const observed = runs.map((row) => surrogate.observations[row].outputs[output]);
      const own = errors[output];
      const intervals = own
        ? intervalsOf(surrogate, output, own)
        : { predicted: observed, lower: observed, upper: observed };
      const misses = observed.map((value, i) => value - intervals.predicted[i]);
      const rmse = Math.hypot(deviation(misses), average(misses));
      const coverage = average(
        observed.map((value, i) => Number(value >= intervals.lower[i] && value <= intervals.upper[i])),
      );
      return {
        runs,
        observed,
        ...intervals,
        rmse,
        r2: own ? 1 - (rmse / deviation(observed)) ** 2 : 1,
        coverage,
      };
    });
  });
}

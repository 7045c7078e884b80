/** Measurements that are more likely mistakes than results. */
import { isWithin } from '../problem/bounds.js';
import { isApart } from '../problem/stray-values.js';
import type { Observation } from '../problem/types.js';
import { mistypedPoints } from '../problem/unusual-runs.js';
import { argMax } from '../support/vectors.js';
import { codedRuns, impossibleRuns } from '../model/data/outliers.js';
import { isMeasured, withValues, type Measurements, type Output } from '../model/data/output.js';
import type { Moments } from '../model/data/transform.js';
import { leaveOneOut, noiseOf } from '../model/diagnostics.js';
import { fitSurrogate } from '../model/fit.js';
import { momentsAtRuns } from '../model/posterior.js';
import { varyingNumbers } from '../model/predictors/arrangement.js';
import { SLIPS } from '../model/selection/slips.js';
import type { Surrogate } from '../model/surrogate.js';
import type { Fitted } from '../search/fitted.js';
import { decimalsEvidence, isComputed } from './digits.js';
import type { Suspect } from './types.js';

/** Real errors of prediction have heavier tails than the model's normal: about those of Student's t with this many degrees. */
const DEGREES = 4;
/** How much likelier a slip must make a value, in nats. It keeps false alarms to a few in a thousand runs. */
const LOG_ODDS_AGAINST = 4;
/** In standard deviations: the least error that is questioned, and that for a value which no slip explains. */
const [UNUSUAL, FAR] = [3, 8];
/** In nats: the evidence of its decimals that makes a value unusual, though it lies within the scatter. */
const UNUSUAL_DECIMALS = 3;
/** As a share of the span of the runs. */
const GROSS_ERROR = 1 / 3;
const LEAST_RUNS_TO_DOUBT = 8;
/** With more runs than this, one wrong value hardly bends the fit towards itself. */
const MOST_RUNS_TO_REFIT = 60;
/** What people type where they have no value. */
const PLACEHOLDERS = [0, -1];

/** An output's values as they were recorded, also those that the fit left out. */
function recorded(output: Output, observations: readonly Observation[]): Measurements {
  const values = observations.map(({ outputs, state }) =>
    state === 'pending' ? NaN : outputs[output.column],
  );
  return withValues(output, Float64Array.from(values));
}

/** For each run, the prediction of its measurement that the run itself had no part in. */
function heldOutMoments(
  surrogate: Surrogate,
  output: Output,
  { mean, sd }: Moments,
  rows: number[],
): Moments {
  const [latent, n] = [surrogate.latents[output.column], output.rows.length];
  // A run's own error is part of σ̂, which would otherwise cap every score at √n.
  const ownShare = (row: number): number => ((latent[row] - mean[row]) / sd[row]) ** 2 / n;
  const held = {
    mean: mean.slice(),
    sd: sd.map((each, row) => each * Math.sqrt(Math.max(1 - ownShare(row), 0.01))),
  };
  const unseen = rows.filter((row) => !isMeasured(output, row));
  if (unseen.length === 0) return held;
  const [atUnseen, noise] = [momentsAtRuns(surrogate, unseen)[output.column], noiseOf(surrogate, output)];
  unseen.forEach((row, i) => {
    [held.mean[row], held.sd[row]] = [atUnseen.mean[i], Math.hypot(atUnseen.sd[i], noise)];
  });
  return held;
}

function suspectsOf(
  surrogate: Surrogate,
  output: Output,
  moments: Moments,
  written: Measurements,
): Suspect[] {
  const { transform, outliers } = output;
  const [coded, impossible] = [codedRuns(written), impossibleRuns(written)];
  const { mean, sd } = heldOutMoments(surrogate, output, moments, written.rows);
  const { predicted, lower, upper } = transform.intervals({ mean, sd });
  const seen = output.rows.map((row) => output.values[row]);
  const span = Math.max(...seen) - Math.min(...seen);
  const byDecimals = decimalsEvidence(written.rows.map((row) => written.values[row]));
  return written.rows.flatMap((row) => {
    const value = written.values[row];
    const scoreOf = (guess: number): number => Math.abs(transform.forward(guess) - mean[row]) / sd[row];
    const logDensity = (guess: number): number =>
      transform.logSlope(guess) - ((DEGREES + 1) / 2) * Math.log1p(scoreOf(guess) ** 2 / DEGREES);
    const guesses = SLIPS.map((factor) => Number((factor * value).toPrecision(12)));
    // A slip of one place is the likeliest, and each further place ten times less so.
    const logOdds = SLIPS.map((factor, k) =>
      value !== 0 && isWithin(output.range, guesses[k])
        ? logDensity(guesses[k]) +
          Math.log(factor) -
          logDensity(value) +
          byDecimals(value, guesses[k]) -
          (Math.abs(Math.log(factor)) - Math.LN10)
        : -Infinity,
    );
    const best = argMax(logOdds);
    const others = (): number[] =>
      output.rows.filter((other) => other !== row).map((other) => output.values[other]);
    const standsApart = scoreOf(value) > UNUSUAL && isApart(value, others(), 1);
    const isLikelier = logOdds[best] > LOG_ODDS_AGAINST / (standsApart ? 2 : 1);
    const isSlip = isLikelier && scoreOf(value) > UNUSUAL;
    // Among the others, a far value shows a model that is too sure, unless it was typed and its error is gross.
    const isGross = !isComputed(value) && Math.abs(value - predicted[row]) > GROSS_ERROR * span;
    const isFar = scoreOf(value) > FAR && (standsApart || isGross);
    const isPlaceholder =
      PLACEHOLDERS.includes(value) &&
      isGross &&
      scoreOf(value) > UNUSUAL &&
      others().every((other) => other > value);
    const isSurprising =
      outliers.includes(row) ||
      (output.rows.length >= LEAST_RUNS_TO_DOUBT && (isSlip || isFar || isPlaceholder));
    const guessFits = isLikelier && scoreOf(guesses[best]) < UNUSUAL;
    const isTooFine = guessFits && SLIPS[best] > 1 && byDecimals(value, guesses[best]) > UNUSUAL_DECIMALS;
    const reason = coded.includes(row)
      ? 'code'
      : impossible.includes(row)
        ? 'impossible'
        : isSurprising
          ? 'surprising'
          : isTooFine && 'decimals';
    if (!reason) return [];
    const interval = { predicted: predicted[row], lower: lower[row], upper: upper[row] };
    const likely = reason !== 'code' && guessFits && { likely: guesses[best] };
    return {
      run: row,
      output: output.name,
      value,
      reason,
      ...interval,
      ...likely,
      isLeftOut: outliers.includes(row),
      ...(outliers.includes(row) && isMeasured(output, row) && { takenAs: output.values[row] }),
    };
  });
}

function judge(surrogate: Surrogate, moments: Moments[], observations: readonly Observation[]): Suspect[] {
  return judgedOutputs(surrogate).flatMap((output) =>
    suspectsOf(surrogate, output, moments[output.column], recorded(output, observations)),
  );
}

/** An objective that is also a constraint comes once. */
function judgedOutputs(surrogate: Surrogate): Output[] {
  return varyingNumbers(surrogate).filter(
    ({ name, column }) => surrogate.problem.outputs.indexOf(name) === column,
  );
}

/** The typed value that most deserves a second look: one under half of every other, or else the worst predicted. */
function oddestRun(
  { latents }: Surrogate,
  { rows, values, column }: Output,
  { mean, sd }: Moments,
): number | undefined {
  if (rows.length <= LEAST_RUNS_TO_DOUBT || rows.length > MOST_RUNS_TO_REFIT) return undefined;
  const scores = rows.map((row) => Math.abs(latents[column][row] - mean[row]) / sd[row]);
  const [lowest, next] = rows.toSorted((a, b) => values[a] - values[b]);
  const isLow = values[next] > 0 && values[lowest] < values[next] / 2 && scores[rows.indexOf(lowest)] > 1;
  const row = isLow ? lowest : Math.max(...scores) > 2 ? rows[argMax(scores)] : undefined;
  return row === undefined || isComputed(values[row]) ? undefined : row;
}

/**
 * In the order of the runs. Among few runs, a wrong value shortens the length-scales until it looks possible,
 * so each output's oddest value is also judged by a model that was fitted without it.
 */
export function findSuspects({ surrogate, settings }: Fitted): Suspect[] {
  const { problem, observations } = surrogate;
  const moments = leaveOneOut(surrogate);
  const suspects = judge(surrogate, moments, observations);
  const oddest = new Map(
    judgedOutputs(surrogate)
      .filter(({ name }) => !suspects.some(({ output }) => output === name))
      .map((output) => [output.name, oddestRun(surrogate, output, moments[output.column])]),
  );
  if ([...oddest.values()].some((row) => row !== undefined)) {
    const others = observations.map((run, row) => ({
      ...run,
      outputs: run.outputs.map((value, column) =>
        oddest.get(problem.outputs[column]) === row ? NaN : value,
      ),
    }));
    const refitted = fitSurrogate(problem, others, settings).surrogate;
    const found = judge(refitted, leaveOneOut(refitted), observations);
    suspects.push(...found.filter(({ run, output }) => oddest.get(output) === run));
  }
  // A prediction at a mistyped setting says nothing of the result.
  const mistyped = mistypedPoints(problem.space, surrogate.points);
  return suspects
    .filter(
      ({ run, reason, isLeftOut }) =>
        reason !== 'surprising' || isLeftOut || !mistyped.includes(surrogate.points[run]),
    )
    .sort((a, b) => a.run - b.run);
}

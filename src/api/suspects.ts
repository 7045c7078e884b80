/** Measurements that are more likely mistakes than results. */
import { isWithin } from '../problem/bounds.js';
import { isApart } from '../problem/stray-values.js';
import { argMax } from '../support/vectors.js';
import { codedRuns, impossibleRuns } from '../model/data/outliers.js';
import { withValues, type Output } from '../model/data/output.js';
import type { Moments } from '../model/data/transform.js';
import { leaveOneOut, noiseOf } from '../model/diagnostics.js';
import { momentsAtRuns } from '../model/posterior.js';
import { varyingNumbers } from '../model/predictors/arrangement.js';
import { SLIPS } from '../model/selection/slips.js';
import type { Surrogate } from '../model/surrogate.js';
import { decimalsEvidence } from './digits.js';
import type { Suspect } from './types.js';

/** Real errors of prediction have heavier tails than the model's normal: about those of Student's t with this many degrees. */
const DEGREES = 4;
/** How much likelier a slip must make a value, in nats. It keeps false alarms to a few in a thousand runs. */
const LOG_ODDS_AGAINST = 4;
/** In standard deviations: the least error that is questioned, and that for a value which no slip explains. */
const [UNUSUAL, FAR] = [3, 8];
/** In nats: the evidence of its decimals that makes a value unusual, though it lies within the scatter. */
const UNUSUAL_DECIMALS = 3;
const LEAST_RUNS_TO_DOUBT = 8;

/** For each run, the prediction of its measurement that the run itself had no part in. */
function heldOutMoments(surrogate: Surrogate, output: Output, { mean, sd }: Moments): Moments {
  const [latent, n] = [surrogate.latents[output.column], output.rows.length];
  // A run's own error is part of σ̂, which would otherwise cap every score at √n.
  const ownShare = (row: number): number => ((latent[row] - mean[row]) / sd[row]) ** 2 / n;
  const held = {
    mean: mean.slice(),
    sd: sd.map((each, row) => each * Math.sqrt(Math.max(1 - ownShare(row), 0.01))),
  };
  if (output.outliers.length === 0) return held;
  const [atOutliers, noise] = [
    momentsAtRuns(surrogate, output.outliers)[output.column],
    noiseOf(surrogate, output),
  ];
  output.outliers.forEach((row, i) => {
    if (!output.rows.includes(row))
      [held.mean[row], held.sd[row]] = [atOutliers.mean[i], Math.hypot(atOutliers.sd[i], noise)];
  });
  return held;
}

function suspectsOf(surrogate: Surrogate, output: Output, moments: Moments): Suspect[] {
  const { transform, column, outliers } = output;
  const written = withValues(
    output,
    Float64Array.from(surrogate.observations, ({ outputs, state }) =>
      state === 'pending' ? NaN : outputs[column],
    ),
  );
  const [coded, impossible] = [codedRuns(written), impossibleRuns(written)];
  const { mean, sd } = heldOutMoments(surrogate, output, moments);
  const { predicted, lower, upper } = transform.intervals({ mean, sd });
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
    const isFar = standsApart && scoreOf(value) > FAR;
    const isSurprising =
      outliers.includes(row) || (output.rows.length >= LEAST_RUNS_TO_DOUBT && (isSlip || isFar));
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
    };
  });
}

/** In the order of the runs. */
export function findSuspects(surrogate: Surrogate): Suspect[] {
  const moments = leaveOneOut(surrogate);
  return varyingNumbers(surrogate)
    .filter(({ name, column }) => surrogate.problem.outputs.indexOf(name) === column)
    .flatMap((output) => suspectsOf(surrogate, output, moments[output.column]))
    .sort((a, b) => a.run - b.run);
}

/** From the outcomes of the replicates to the rows of the study's tables. Field names are column names. */
import { quantile, sum } from '../../support/simple-statistics.js';
import { average } from '../../support/vectors.js';
import type { Method } from './methods.js';
import type { Outcome } from './replicate.js';
import { meanInterval, pairedRatio } from './statistics.js';

/** The replicates of one method from one size of initial design, in order. */
export interface Series {
  readonly method: Method;
  readonly initial: number;
  readonly outcomes: readonly Outcome[];
}

/** What the best values are measured against. */
export interface Yardstick {
  readonly sign: 1 | -1;
  readonly optimum: number;
  /** What a replicate counts as until it has a feasible run. */
  readonly worst: number;
}

type Key = { method: Method; initial: number };
export type CurveRow = Key & { step: number; mean: number; lower: number; upper: number };
export type RegretRow = Key & {
  step: number;
  median: number;
  lower_quartile: number;
  upper_quartile: number;
};
export type SummaryRow = Key & {
  final: number;
  seconds_per_step: number;
  final_lower: number;
  final_upper: number;
  replicates: number;
  feasible: number;
  median_regret: number;
  median_steps_to_optimum: number | undefined;
  regret_ratio: number | undefined;
  regret_ratio_lower: number | undefined;
  regret_ratio_upper: number | undefined;
};

/** As shares of the optimum. A regret below the floor helps nobody, and a log scale has no zero. */
const REGRET_FLOOR = 1e-6;
const NEAR_OPTIMUM = 1e-3;

/** Widens the range of the objective in `known` to hold everything that a replicate found. */
export function yardstickOf(
  sign: 1 | -1,
  optimum: number,
  known: readonly number[],
  series: readonly Series[],
): Yardstick {
  const found = series.flatMap(({ outcomes }) =>
    outcomes.flatMap(({ best }) => best.filter((x) => x !== null)),
  );
  const least = (values: readonly number[], by: number): number =>
    values.reduce((record, value) => (by * value < by * record ? value : record), optimum);
  return { sign, optimum: least(found, sign), worst: least([...known, ...found], -sign) };
}

/** The size of the optimum, unless it is so near zero that shares of it would mean nothing. */
function scaleOf({ optimum, worst }: Yardstick): number {
  return Math.max(Math.abs(optimum), 1e-3 * Math.abs(worst - optimum)) || 1;
}

function bestAt({ outcomes }: Series, step: number, { worst }: Yardstick): number[] {
  return outcomes.map(({ best }) => best[step] ?? worst);
}

function regretOf(best: number | null, yardstick: Yardstick): number {
  const { sign, optimum, worst } = yardstick;
  return Math.max(sign * ((best ?? worst) - optimum), REGRET_FLOOR * scaleOf(yardstick));
}

export function curveRows(series: Series, yardstick: Yardstick): CurveRow[] {
  const { method, initial, outcomes } = series;
  return outcomes[0].best.map((_, step) => ({
    method,
    initial,
    step,
    ...meanInterval(bestAt(series, step, yardstick)),
  }));
}

export function regretRows(series: Series, yardstick: Yardstick): RegretRow[] {
  const { method, initial, outcomes } = series;
  return outcomes[0].best.map((_, step) => {
    const regrets = outcomes.map(({ best }) => regretOf(best[step], yardstick));
    const [lower_quartile, median, upper_quartile] = [0.25, 0.5, 0.75].map((share) =>
      quantile(regrets, share),
    );
    return { method, initial, step, median, lower_quartile, upper_quartile };
  });
}

/** A replicate's geometric mean regret over its steps: the height of its curve on a log scale. */
export function typicalRegret({ best }: Outcome, yardstick: Yardstick): number {
  const logs = best.slice(1).map((value) => Math.log(regretOf(value, yardstick)));
  return Math.exp(average(logs));
}

function medianStepsToOptimum({ outcomes }: Series, yardstick: Yardstick): number | undefined {
  const isNear = (best: number | null): boolean =>
    regretOf(best, yardstick) <= NEAR_OPTIMUM * scaleOf(yardstick);
  const steps = outcomes.map(({ best }) => (best.some(isNear) ? best.findIndex(isNear) : Infinity));
  // If half of the replicates never get there, it is infinite or NaN.
  const median = quantile(steps, 0.5);
  return Number.isFinite(median) ? median : undefined;
}

/** `baseline` is `independent` from the same initial designs, if it was run. */
export function summaryRow(series: Series, baseline: Series | undefined, yardstick: Yardstick): SummaryRow {
  const { method, initial, outcomes } = series;
  const last = outcomes[0].best.length - 1;
  const final = meanInterval(bestAt(series, last, yardstick));
  const regretsOf = (one: Series): number[] =>
    one.outcomes.map((outcome) => typicalRegret(outcome, yardstick));
  const ratio = baseline && pairedRatio(regretsOf(series), regretsOf(baseline));
  const stepsTaken = sum(outcomes.map((outcome) => outcome.stepsTaken));
  return {
    method,
    initial,
    final: final.mean,
    seconds_per_step: sum(outcomes.map(({ seconds }) => seconds)) / Math.max(1, stepsTaken),
    final_lower: final.lower,
    final_upper: final.upper,
    replicates: outcomes.length,
    feasible: outcomes.filter(({ best }) => best[last] !== null).length,
    median_regret: quantile(
      outcomes.map(({ best }) => regretOf(best[last], yardstick)),
      0.5,
    ),
    median_steps_to_optimum: medianStepsToOptimum(series, yardstick),
    regret_ratio: ratio?.mean,
    regret_ratio_lower: ratio?.lower,
    regret_ratio_upper: ratio?.upper,
  };
}

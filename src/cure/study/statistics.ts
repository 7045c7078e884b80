import { jStat } from 'jstat';
import { mean as meanOf, sampleVariance } from '../../support/simple-statistics.js';

export interface Interval {
  readonly mean: number;
  readonly lower: number;
  readonly upper: number;
}

/** The mean with Student's 95% interval. One value has an interval of no width. */
export function meanInterval(values: readonly number[]): Interval {
  const count = values.length;
  const mean = meanOf(values);
  if (count === 1) return { mean, lower: mean, upper: mean };
  const margin = jStat.studentt.inv(0.975, count - 1) * Math.sqrt(sampleVariance(values) / count);
  return { mean, lower: mean - margin, upper: mean + margin };
}

/** The geometric mean of paired ratios of positive values, with its 95% interval. */
export function pairedRatio(numerators: readonly number[], denominators: readonly number[]): Interval {
  const { mean, lower, upper } = meanInterval(
    numerators.map((value, pair) => Math.log(value / denominators[pair])),
  );
  return { mean: Math.exp(mean), lower: Math.exp(lower), upper: Math.exp(upper) };
}

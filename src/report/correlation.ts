import { average, dot, indexes } from '../support/vectors.js';
import { positionOf, type Output } from './outputs.js';
import { measuring, type Run } from './runs.js';

/** Fewer pairs than this say nothing about a trend. */
const LEAST_PAIRS = 5;

/** Each value's rank minus the mean rank. Equal values share a rank. */
function centredRanks(values: readonly number[]): number[] {
  const order = indexes(values.length).sort((a, b) => values[a] - values[b]);
  const ranks = new Array<number>(values.length);
  for (let start = 0, end = 0; start < order.length; start = end) {
    while (end < order.length && values[order[end]] === values[order[start]]) end++;
    for (const row of order.slice(start, end)) ranks[row] = (start + end) / 2;
  }
  const mean = average(ranks);
  return ranks.map((rank) => rank - mean);
}

/** Spearman's correlation of two outputs over the runs that have both. NaN with few runs, or if one never varies. */
export function rankCorrelation(runs: readonly Run[], first: Output, second: Output): number {
  const both = measuring(runs, first, second);
  if (both.length < LEAST_PAIRS) return NaN;
  const [a, b] = [first, second].map((output) => centredRanks(both.map((run) => positionOf(output, run))));
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

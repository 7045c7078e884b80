import { sampleRankCorrelation } from '../support/simple-statistics.js';
import { positionOf, type Output } from './outputs.js';
import { measuring, type Run } from './runs.js';

/** Fewer pairs than this say nothing about a trend. */
const LEAST_PAIRS = 5;

/** Spearman's correlation of two outputs over the runs that have both. NaN with few runs, or if one never varies. */
export function rankCorrelation(runs: readonly Run[], first: Output, second: Output): number {
  const both = measuring(runs, first, second);
  if (both.length < LEAST_PAIRS) return NaN;
  const [a, b] = [first, second].map((output) => both.map((run) => positionOf(output, run)));
  return sampleRankCorrelation(a, b);
}

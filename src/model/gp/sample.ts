import { constant, tf, type Tensor } from '../../tensor/index.js';
import type { Dataset } from '../data/dataset.js';
import type { KnownNoise } from '../data/noise.js';
import type { Output } from '../data/output.js';
import type { Sample } from './likelihood.js';
import { inputsGraph, termsGraph, type Trend } from './trend.js';

/** Outputs that were measured at the same runs, and so share one factorisation. */
export interface Pattern {
  readonly outputs: Output[];
  readonly rows: number[];
}

export function patternsOf(outputs: readonly Output[]): Pattern[] {
  const patterns: Pattern[] = [];
  for (const output of outputs) {
    const { rows } = output;
    const same = patterns.find(
      (other) => other.rows.length === rows.length && other.rows.every((row, i) => row === rows[i]),
    );
    if (same) same.outputs.push(output);
    else patterns.push({ outputs: [output], rows });
  }
  return patterns;
}

/** A [rows, sources] tensor. */
export function gather(sources: readonly ArrayLike<number>[], rows: readonly number[]): Tensor {
  const matrix = new Float64Array(rows.length * sources.length);
  sources.forEach((source, column) => {
    for (let i = 0; i < rows.length; i++) matrix[i * sources.length + column] = source[rows[i]];
  });
  return constant(matrix, [rows.length, sources.length]);
}

export function encodeRows({ features, points }: Dataset, rows: readonly number[]): Tensor {
  return features.encode(rows.map((row) => points[row]));
}

/** Gathers some runs into tensors. Each target is indexed by run. */
export function sampleOf(
  data: Dataset,
  rows: readonly number[],
  trend: Trend,
  targets: readonly Float64Array[],
  known?: KnownNoise,
): Sample {
  const x = inputsGraph(data.features, trend)(encodeRows(data, rows));
  const regressors = trend.regressors.map((column) => data.latents[column]);
  const terms = termsGraph(data.features, trend)(
    x,
    regressors.length > 0 ? gather(regressors, rows) : undefined,
  );
  const ones = constant(new Float64Array(rows.length).fill(1), [rows.length, 1]);
  const columns = tf.concat([ones, ...(terms ? [terms] : []), gather(targets, rows)], 1);
  const noise = known && { variance: known.variance, shares: constant(known.shares) };
  return { x, columns, terms: columns.shape[1]! - targets.length, noise };
}

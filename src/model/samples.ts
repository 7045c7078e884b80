import type { Point } from '../problem/types.js';
import { constant } from '../tensor/index.js';
import type { Features } from './features.js';
import type { Sample } from './likelihood.js';
import type { Response } from './responses.js';

/** Outputs that were measured at the same runs, and so share one factorisation. */
export interface Pattern {
  readonly outputs: number[];
  readonly rows: number[];
}

export function patternsOf(outputs: number[], responses: readonly Response[]): Pattern[] {
  const patterns: Pattern[] = [];
  for (const output of outputs) {
    const { rows } = responses[output];
    const same = patterns.find(
      (other) => other.rows.length === rows.length && other.rows.every((row, i) => row === rows[i]),
    );
    if (same) same.outputs.push(output);
    else patterns.push({ outputs: [output], rows });
  }
  return patterns;
}

/** Gathers some runs into tensors. Each regressor and target has a value for every run. */
export function sampleOf(
  features: Features,
  points: readonly Point[],
  rows: readonly number[],
  regressors: readonly Float64Array[],
  targets: readonly Float64Array[],
): Sample {
  const sources = [...regressors, ...targets];
  const width = sources.length + 1;
  const columns = new Float64Array(rows.length * width).fill(1);
  sources.forEach((source, column) => {
    for (let i = 0; i < rows.length; i++) columns[i * width + column + 1] = source[rows[i]];
  });
  return {
    x: features.encode(rows.map((row) => points[row])),
    columns: constant(columns, [rows.length, width]),
    terms: regressors.length + 1,
  };
}

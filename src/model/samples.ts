import type { Point } from '../problem/types.js';
import { constant, tf, type Tensor } from '../tensor/index.js';
import type { Features } from './features.js';
import { inputsGraph, termsGraph, type Shape } from './form.js';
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

export interface Runs {
  readonly features: Features;
  readonly points: readonly Point[];
  /** Latent values, by response and run. */
  readonly latents: readonly Float64Array[];
}

function gather(sources: readonly Float64Array[], rows: readonly number[]): Tensor {
  const matrix = new Float64Array(rows.length * sources.length);
  sources.forEach((source, column) => {
    for (let i = 0; i < rows.length; i++) matrix[i * sources.length + column] = source[rows[i]];
  });
  return constant(matrix, [rows.length, sources.length]);
}

/** Gathers some runs into tensors. Each target is indexed by run. */
export function sampleOf(
  { features, points, latents }: Runs,
  rows: readonly number[],
  shape: Shape,
  targets: readonly Float64Array[],
): Sample {
  const x = inputsGraph(features, shape)(features.encode(rows.map((row) => points[row])));
  const regressors = shape.regressors.map((output) => latents[output]);
  const terms = termsGraph(features, shape)(x, regressors.length > 0 ? gather(regressors, rows) : undefined);
  const ones = constant(new Float64Array(rows.length).fill(1), [rows.length, 1]);
  const columns = tf.concat([ones, ...(terms ? [terms] : []), gather(targets, rows)], 1);
  return { x, columns, terms: columns.shape[1]! - targets.length };
}

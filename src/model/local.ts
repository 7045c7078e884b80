import type { Box } from '../problem/types.js';
import { isMeasured } from './data/output.js';
import { fitSurrogate, type SurrogateOptions } from './fit.js';
import type { FitMemory } from './selection/memory.js';
import type { Surrogate } from './surrogate.js';

/** A model of some of the runs, in a window of the space. It keeps the whole model's laws and its outliers. */
export function fitLocally(
  { problem, observations, outputs, laws }: Surrogate,
  rows: number[],
  window: Box,
  options: SurrogateOptions,
  memory: FitMemory | undefined,
): { surrogate: Surrogate; memory: FitMemory } {
  const outliers = outputs.flatMap((output) =>
    output.outliers
      .filter((row) => rows.includes(row) && !isMeasured(output, row))
      .map((row) => ({ column: output.column, row: rows.indexOf(row) })),
  );
  const part = { window, laws, outliers, runs: observations.length };
  const runs = rows.map((row) => observations[row]);
  return fitSurrogate(problem, runs, options, { memory, part });
}

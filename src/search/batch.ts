import type { OnProgress } from '../model/fit-surrogate.js';
import type { Surrogate } from '../model/surrogate.js';
import type { Observation, Point } from '../problem/types.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import type { Fitted } from './fitted.js';
import { nextRun, type NextRun } from './next-run.js';
import { wholeNumber } from './options.js';

export function checkBatchSize(count: number): void {
  checkLimit(
    wholeNumber('count', count, 1),
    LIMITS.batch,
    'suggestions asked for',
    'Ask for fewer at a time.',
  );
}

export function pendingAt(point: Point, outputs: number): Observation {
  return { point, outputs: new Float64Array(outputs).fill(NaN), state: 'pending' };
}

/** A pending run has no values, so the fit stays as it is. */
function withPending(surrogate: Surrogate, point: Point): Surrogate {
  const extended = (values: Float64Array): Float64Array => Float64Array.from([...values, NaN]);
  return {
    ...surrogate,
    observations: [...surrogate.observations, pendingAt(point, surrogate.problem.outputs.length)],
    points: [...surrogate.points, point],
    responses: surrogate.responses.map((response) => ({ ...response, values: extended(response.values) })),
    latents: surrogate.latents.map(extended),
  };
}

/** Up to `count` runs, each chosen with those before it pending. */
export function nextRuns({ surrogate, settings }: Fitted, count: number, onProgress?: OnProgress): NextRun[] {
  const runs: NextRun[] = [];
  while (runs.length < count) {
    onProgress?.('searching', runs.length / count);
    const run = nextRun({ surrogate, settings });
    if (!run) break;
    runs.push(run);
    surrogate = withPending(surrogate, run.point);
  }
  onProgress?.('searching', 1);
  return runs;
}

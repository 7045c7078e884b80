import { groupBy } from '../../support/vectors.js';
import { isCheapRun } from './completion.js';
import type { Dataset } from './dataset.js';
import { typicalNoise } from './noise.js';
import type { Output } from './output.js';

/**
 * A model takes a rough function for a noisy one. Only the user, or a second run at one setting, can tell them
 * apart. With `tried`, such a run is pending, or did not measure them.
 */
export type NoiseEvidence = 'stated' | 'seen' | 'refuted' | 'tried' | 'untested';

/** Settings that agree to this many digits of the box are the same. */
const DIGITS = 8;

/** What is known of the noise of some outputs, beyond what the fit says. */
export function noiseEvidence({ observations, problem }: Dataset, outputs: readonly Output[]): NoiseEvidence {
  if (outputs.some((output) => typicalNoise(output) > 0)) return 'stated';
  const replicates = groupBy(observations, ({ point }) =>
    point.map((u) => Math.round(u * 10 ** DIGITS)).join(),
  ).filter(({ length }) => length > 1);
  const readings = replicates
    .flatMap((runs) =>
      outputs.map(({ column }) => runs.map((run) => run.outputs[column]).filter(Number.isFinite)),
    )
    .filter(({ length }) => length > 1);
  if (readings.length > 0) return readings.some((values) => new Set(values).size > 1) ? 'seen' : 'refuted';
  return replicates.some((runs) => runs.filter((run) => !isCheapRun(run, problem)).length > 1)
    ? 'tried'
    : 'untested';
}

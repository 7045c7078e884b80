/** What one measurement would show, as against the true value that the rest of a prediction describes. */
import { logFeasible } from '../acquisition/eci/feasibility.js';
import { latentLimits, type Output } from '../model/data/output.js';
import { isNoisy, noiseNear, noisyOutputs } from '../model/diagnostics.js';
import { gather } from '../model/gp/sample.js';
import { posteriorGraph, readMoments } from '../model/posterior.js';
import type { Surrogate } from '../model/surrogate.js';
import type { Point } from '../problem/types.js';
import { indexes } from '../support/vectors.js';
import { read } from '../tensor/index.js';
import { byName } from './names.js';
import type { Prediction } from './types.js';

/** The latent mean and standard deviation of a reading, as it is judged at the nearer limit. */
function readingOf(surrogate: Surrogate, output: Output, mean: number, sd: number): [number, number] {
  if (output.role !== 'constraint' || !isNoisy(surrogate, output)) return [mean, sd];
  const { transform, widened = output } = output;
  const [limits, passing] = [latentLimits(output), transform.limits(widened)];
  const side = Number(limits[1] - mean < mean - limits[0]);
  const limit = transform.inverse(limits[side]);
  const noise = noiseNear(surrogate, output, limit) * Math.exp(transform.logSlope(limit));
  // A reading that is rounded onto the limit passes.
  return [mean + limits[side] - passing[side], Math.hypot(sd, noise)];
}

/** For each point. They are empty unless some output is noisy. */
export function measurementsAt(
  surrogate: Surrogate,
  points: Point[],
): Pick<Prediction, 'noise' | 'pMeasuredFeasible'>[] {
  const noisy = noisyOutputs(surrogate);
  if (noisy.length === 0 || points.length === 0) return points.map(() => ({}));
  const rows = indexes(points.length);
  const posterior = posteriorGraph(surrogate)(surrogate.features.encode(points));
  const moments = readMoments(posterior);
  const blocks = posterior.blocks.map(({ outputs }) => {
    const readings = outputs.map((output) => {
      const { mean, sd } = moments[output.column];
      return rows.map((row) => readingOf(surrogate, output, mean[row], sd[row]));
    });
    const [mean, sd] = [0, 1].map((part) =>
      gather(
        readings.map((each) => each.map((pair) => pair[part])),
        rows,
      ),
    );
    return { outputs, mean, sd };
  });
  const logChances = read(logFeasible(surrogate)({ ...posterior, blocks }));
  return rows.map((row) => ({
    noise: byName(surrogate, (output) =>
      noisy.includes(output)
        ? noiseNear(surrogate, output, output.transform.inverse(moments[output.column].mean[row]))
        : undefined,
    ),
    ...(noisy.some(({ role }) => role === 'constraint') && { pMeasuredFeasible: Math.exp(logChances[row]) }),
  }));
}

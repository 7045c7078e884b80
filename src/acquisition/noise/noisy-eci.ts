/**
 * Where runs are noisy or pending, the value to beat is not known. ECI is then averaged over draws of the true
 * values at the runs, each with its own incumbent (Letham, Karrer, Ottoni and Bakshy, 2019).
 */
import { pendingRows, withRole } from '../../model/data/dataset.js';
import { isMeasured, latentLimits, type Output } from '../../model/data/output.js';
import { noiseEvidence } from '../../model/data/replicates.js';
import { noisyOutputs } from '../../model/diagnostics.js';
import { DRAWS, drawsGraph, logMeanOverDraws, type Unknown } from '../../model/draws.js';
import { encodeRows } from '../../model/gp/sample.js';
import { posteriorGraph, readMoments, sideBySide, type Posterior } from '../../model/posterior.js';
import { sourcesOf } from '../../model/sources.js';
import type { Surrogate } from '../../model/surrogate.js';
import { indexes } from '../../support/vectors.js';
import { constant, logNormalCdf, read, tf } from '../../tensor/index.js';
import type { Criterion } from '../eci/criterion.js';
import { logEciGraph, type Method } from '../eci/eci.js';
import { logFeasible } from '../eci/feasibility.js';

/** This many of the runs likeliest to be the best are drawn jointly. The others move with them. */
const CONTENDERS = 16;

/** For each of some runs, the log of the chance that it is feasible and beats a level. */
function logChancesToLead(
  surrogate: Surrogate,
  objective: Output,
  atRuns: Posterior,
  level: number,
): Float64Array {
  const { mean, sd } = sideBySide(atRuns, [objective]);
  return read(
    tf.add(logNormalCdf(tf.div(tf.sub(constant(level), mean), sd)), logFeasible(surrogate)(atRuns)),
  );
}

/** In each draw, the best objective among some runs that meet the limits. With none, any result is a gain. */
function incumbentsOf(
  surrogate: Surrogate,
  objective: Output,
  count: number,
  valueOf: (output: Output, run: number, draw: number) => number,
  worst: number,
): number[] {
  const limited = withRole(surrogate, 'constraint')
    .filter(({ varies }) => varies)
    .map((output) => ({ output, limits: latentLimits(output) }));
  const isFeasible = (run: number, draw: number): boolean =>
    limited.every(({ output, limits }) => {
      const value = valueOf(output, run, draw);
      return value >= limits[0] && value <= limits[1];
    });
  return indexes(DRAWS).map((draw) =>
    indexes(count).reduce((best, run) => {
      const value = valueOf(objective, run, draw);
      return value < best && isFeasible(run, draw) ? value : best;
    }, worst),
  );
}

/** The graph of log ECI beyond a margin. It is undefined if `incumbent`, the best expected value, is certain. */
export function noisyEci(
  surrogate: Surrogate,
  objective: Output,
  method: Method,
  incumbent: number,
  margin: number,
): Criterion | undefined {
  const { problem, points, latents, beforePending } = surrogate;
  const seeming = noisyOutputs(surrogate);
  // A nugget alone may be roughness, where the draws would cost time and gain nothing.
  const isReal = seeming.length > 0 && ['stated', 'seen'].includes(noiseEvidence(surrogate, seeming));
  const noisy = isReal ? seeming : [];
  const pending = beforePending ? pendingRows(surrogate) : [];
  if (noisy.length + pending.length === 0) return undefined;

  const rows = indexes(points.length).filter(
    (row) => (isMeasured(objective, row) || pending.includes(row)) && problem.space.isReachable(points[row]),
  );
  const posteriorAt = posteriorGraph(surrogate);
  const atRows = (some: number[]): Posterior => posteriorAt(encodeRows(surrogate, some));
  const atRuns = atRows(rows);
  const unknowns: Unknown[] = [];
  if (beforePending) {
    const at = atRows(pending);
    unknowns.push(...sourcesOf(beforePending).map((source) => ({ source, at, isAwaited: true })));
  }
  if (noisy.length > 0) {
    const chances = logChancesToLead(surrogate, objective, atRuns, incumbent);
    const leaders = indexes(rows.length).sort((a, b) => chances[b] - chances[a]);
    const at = atRows([...new Set([...pending, ...leaders.slice(0, CONTENDERS).map((run) => rows[run])])]);
    const sources = sourcesOf(surrogate).filter(({ process }) =>
      process.outputs.some((each) => noisy.includes(each)),
    );
    unknowns.push(...sources.map((source) => ({ source, at, isAwaited: false })));
  }

  const underDraws = drawsGraph(surrogate, unknowns);
  const drawn = readMoments(underDraws(atRuns));
  const valueOf = (output: Output, run: number, draw: number): number =>
    seeming.includes(output) || pending.includes(rows[run])
      ? drawn[output.column].mean[run * DRAWS + draw]
      : latents[output.column][rows[run]];
  const worst = Math.max(incumbent, ...objective.rows.map((row) => latents[objective.column][row]));
  const levels = incumbentsOf(surrogate, objective, rows.length, valueOf, worst).map(
    (level) => level - margin,
  );
  const logEci = logEciGraph(surrogate, objective, method, levels);
  return (posterior) => logMeanOverDraws(logEci(underDraws(posterior)));
}

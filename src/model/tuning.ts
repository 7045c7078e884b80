/** Chooses the length-scales, nugget and warps of responses that share one correlation function. */
import type { Point } from '../problem/types.js';
import type { Random } from '../support/random.js';
import { argMax } from '../support/vectors.js';
import { diagonal, read, tf } from '../tensor/index.js';
import {
  correlationModel,
  fitHyperparameters,
  startingPoints,
  type FitContext,
  type Hyperparameters,
} from './hyperparameters.js';
import { residualForms } from './likelihood.js';
import type { Response } from './responses.js';
import { patternsOf, sampleOf, type Pattern } from './samples.js';
import { candidateWarps, logSlope, standardise, toLatent, type Warp } from './warp.js';
const K = (globalThis as any).KNOB ?? {};

export interface Tuning {
  readonly hyperparameters: Hyperparameters;
  /** One for each response of the group. */
  readonly warps: readonly (Warp | null)[];
}

export interface Group extends FitContext {
  readonly points: readonly Point[];
  readonly responses: readonly Response[];
  /** Latent values of the trend's terms, by run. */
  readonly regressors: readonly Float64Array[];
  readonly mayWarp: boolean;
}

interface Scored extends Tuning {
  readonly loss: number;
}

/** The evidence, in nats, that a warp must bring: it is the best of many, and it bends linear relations. */
const WARP_PENALTY = K.wp ?? 3;
const LEAST_RUNS_TO_WARP = 6;
/** The likelihood costs n³, and a few hundred runs find its basin. More only refine the answer. */
const MOST_RUNS_TO_SEARCH = 250;
const MOST_RUNS_TO_REFINE = 1000;
const SEARCH_EVALUATIONS = 60;

/** The group's patterns, cut down to at most `most` runs: the latest quarter, and the rest evenly spaced. */
function thinned({ responses }: Group, most: number): Pattern[] {
  const positions = responses.map((_, position) => position);
  return patternsOf(positions, responses).map(({ outputs, rows }) => {
    if (rows.length <= most) return { outputs, rows };
    const latest = Math.floor(most / 4);
    const stride = (rows.length - latest) / (most - latest);
    const spaced = Array.from({ length: most - latest }, (_, i) => rows[Math.floor(i * stride)]);
    const kept = [...spaced, ...rows.slice(-latest)];
    // A response that varies at only a few runs must still vary among those kept.
    for (const { values } of outputs.map((output) => responses[output])) {
      const different = (row: number): boolean => values[row] !== values[kept[0]];
      if (!kept.some(different)) kept.push(rows.find(different) ?? rows[0]);
    }
    return { outputs, rows: kept };
  });
}

/** A response on the latent scale of a warp, and what that warp adds to the loss on some runs. */
function warpedColumn(
  response: Response,
  warp: Warp | null,
  rows: number[],
): { latent: Float64Array; loss: number } {
  const scaling = standardise({ ...response, rows }, warp);
  const latent = new Float64Array(response.values.length);
  let loss = warp ? WARP_PENALTY : 0;
  for (const row of rows) {
    latent[row] = toLatent(response.values[row], scaling);
    loss -= logSlope(response.values[row], scaling);
  }
  return { latent, loss };
}

function fitUnder(
  group: Group,
  patterns: Pattern[],
  warps: Tuning['warps'],
  starts: Hyperparameters[],
  evaluations: number,
): Scored {
  let scored: Scored | undefined;
  tf.tidy(() => {
    let warpLoss = 0;
    const samples = patterns.map(({ outputs, rows }) => {
      const columns = outputs.map((output) => warpedColumn(group.responses[output], warps[output], rows));
      for (const { loss } of columns) warpLoss += loss;
      const targets = columns.map(({ latent }) => latent);
      return sampleOf(group.features, group.points, rows, group.regressors, targets);
    });
    const { hyperparameters, loss } = fitHyperparameters(samples, starts, evaluations, group);
    scored = { hyperparameters, warps, loss: loss + warpLoss };
  });
  return scored!;
}

/**
 * Each response's most likely warp at fixed hyperparameters, for which one factorisation serves all
 * candidates. The present warp has had the hyperparameters fitted to it, so the others get a head start.
 */
function screenWarps(group: Group, patterns: Pattern[], tuning: Tuning, headStart: number): Tuning['warps'] {
  const warps = [...tuning.warps];
  for (const { outputs, rows } of patterns) {
    for (const output of outputs) {
      const response = group.responses[output];
      if (response.isPassFail || rows.length < LEAST_RUNS_TO_WARP) continue;
      const present = warps[output];
      const others = [null, ...candidateWarps(response)].filter(
        (warp) => warp?.centre !== present?.centre || warp?.scale !== present?.scale,
      );
      const columns = [present, ...others].map((warp) => warpedColumn(response, warp, rows));
      const sums = tf.tidy(() => {
        const targets = columns.map(({ latent }) => latent);
        const sample = sampleOf(group.features, group.points, rows, group.regressors, targets);
        return read(
          diagonal(residualForms(sample, correlationModel(tuning.hyperparameters, group))[1]),
        ) as never;
      }) as Float64Array;
      const merit = columns.map(
        ({ loss }, index) =>
          (index > 0 ? headStart : 0) - loss - (rows.length / 2) * Math.log(Math.max(sums[index], 1e-12)),
      );
      warps[output] = [present, ...others][argMax(merit)];
    }
  }
  return warps;
}

function sameWarps(a: Tuning['warps'], b: Tuning['warps']): boolean {
  return a.every((warp, index) => warp === b[index]);
}

/** A short descent from an earlier tuning, which a few more runs have hardly moved. */
export function refine(group: Group, earlier: Tuning): Tuning {
  const patterns = thinned(group, MOST_RUNS_TO_REFINE);
  const { hyperparameters, warps } = fitUnder(
    group,
    patterns,
    earlier.warps,
    [earlier.hyperparameters],
    K.re ?? 12,
  );
  return { hyperparameters, warps };
}

/** Descents from several starts, and from the most promising other warps. */
export function search(group: Group, earlier: Tuning | undefined, random: Random): Tuning {
  const patterns = thinned(group, MOST_RUNS_TO_SEARCH);
  const fresh = startingPoints(group, earlier ? 0 : 2, random);
  const starts = earlier ? [earlier.hyperparameters, ...fresh] : fresh;
  let best = fitUnder(
    group,
    patterns,
    earlier?.warps ?? group.responses.map(() => null),
    starts,
    SEARCH_EVALUATIONS,
  );
  for (let round = 0; group.mayWarp && round < 3; round++) {
    const warps = screenWarps(group, patterns, best, round === 0 ? (K.hs ?? 4) : 0);
    if (sameWarps(warps, best.warps)) break;
    const rival = fitUnder(
      group,
      patterns,
      warps,
      [best.hyperparameters, ...(round ? [] : [fresh[0]])],
      SEARCH_EVALUATIONS,
    );
    if (!(rival.loss < best.loss)) break;
    best = rival;
  }
  const { hyperparameters, warps } = best;
  if (group.responses.every(({ rows }) => rows.length <= MOST_RUNS_TO_SEARCH))
    return { hyperparameters, warps };
  const all = thinned(group, MOST_RUNS_TO_REFINE);
  return { hyperparameters: fitUnder(group, all, warps, [hyperparameters], 30).hyperparameters, warps };
}

/** Outputs that share one correlation function, the forms that they may take, and the prior cost of each. */
import type { Dataset } from '../data/dataset.js';
import { knownNoise, typicalNoise, type KnownNoise } from '../data/noise.js';
import type { Output } from '../data/output.js';
import { standardised, type Warp } from '../data/warp.js';
import type { FitContext, Hyperparameters } from '../gp/hyperparameters.js';
import { patternsOf, type Pattern } from '../gp/sample.js';
import { candidateMonomials, type Trend } from '../gp/trend.js';

/** What one tuning is chosen for. If its outputs were measured at different runs, it has several `Pattern`s. */
export interface Group {
  readonly data: Dataset;
  readonly context: FitContext;
  readonly outputs: readonly Output[];
  /** Whether its outputs may be warped, and its inputs taken on a log scale. */
  readonly mayWarp: boolean;
  /** Whether it may have more than the paper's constant mean, and the columns that it may then be regressed on. */
  readonly mayHaveTrend: boolean;
  readonly regressors: readonly number[];
  /** Called before each evaluation of the likelihood. */
  readonly onEvaluation: () => void;
}

/** The discrete choices of a group: its trend, and a warp for each of its outputs. */
export interface Form extends Trend {
  readonly warps: readonly (Warp | null)[];
}

export interface Tuning {
  readonly form: Form;
  readonly hyperparameters: Hyperparameters;
}

/** The evidence, in nats, that a warp must bring: it is the best of many, and it bends linear relations. */
const WARP_PENALTY = 3;
/**
 * A log scale squeezes the upper part of every range, and the search then takes that part for known. A true power
 * law brings tens of nats, so the evidence must be decisive.
 */
const LOG_INPUTS_PENALTY = 8;
const TERM_PENALTY = 0.5;

/** What is stated of an output's noise comes before the option `noise`. */
export function withStatedNoise(group: Group): Group {
  const [output] = group.outputs;
  return output.noise
    ? { ...group, context: { ...group.context, fitsNoise: typicalNoise(output) > 0 } }
    : group;
}

/** The negative log prior of each term of a trend: the constant, the regressors, then the monomials. */
export function termPenalties({ data }: Group, { regressors, monomials }: Trend): number[] {
  // Picking the best of T terms finds about log T nats in pure noise.
  const monomial =
    monomials.length > 0 ? Math.log(candidateMonomials(data.features).length) + TERM_PENALTY : 0;
  return [0, ...regressors.map(() => TERM_PENALTY), ...monomials.map(() => monomial)];
}

export function inputsPenalty({ logInputs }: Trend): number {
  return logInputs ? LOG_INPUTS_PENALTY : 0;
}

/** An output on the latent scale of a warp, and what that warp adds to the loss on some runs. */
export function warpedColumn(
  output: Output,
  warp: Warp | null,
  rows: number[],
): { latent: Float64Array; loss: number; noise?: KnownNoise } {
  const warped = standardised(output, warp, rows);
  const { transform, values } = warped;
  const latent = new Float64Array(values.length);
  let loss = warp ? WARP_PENALTY : 0;
  for (const row of rows) {
    latent[row] = transform.forward(values[row]);
    loss -= transform.logSlope(values[row]);
  }
  return { latent, loss, noise: knownNoise(warped, rows) };
}

/** The group's patterns, cut down to at most `most` runs: the latest quarter, and the rest evenly spaced. */
export function thinned(group: Group, most: number): Pattern[] {
  return patternsOf(group.outputs).map(({ outputs, rows }) => {
    if (rows.length <= most) return { outputs, rows };
    const latest = Math.floor(most / 4);
    const stride = (rows.length - latest) / (most - latest);
    const spaced = Array.from({ length: most - latest }, (_, i) => rows[Math.floor(i * stride)]);
    const kept = [...spaced, ...rows.slice(-latest)];
    // An output that varies at only a few runs must still vary among those kept.
    for (const { values } of outputs) {
      const different = (row: number): boolean => values[row] !== values[kept[0]];
      if (!kept.some(different)) kept.push(rows.find(different) ?? rows[0]);
    }
    return { outputs, rows: kept };
  });
}

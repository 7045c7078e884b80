import type { PoolTuning } from '../predictors/pool.js';
import type { Laws } from './laws.js';
import type { Group, Tuning } from './group.js';
import type { SlipVerdicts } from './slips.js';
import { mostTerms } from './stepwise.js';

/** What one fit hands to the next, as plain JSON. */
export interface FitMemory {
  /** The options that the tunings depend on. */
  readonly options: string;
  /** The number of finished runs at the last descent, and at the last search from several starts. */
  readonly refinedAt: number;
  readonly searchedAt: number;
  /** By the columns of each group, as in `0,1`. */
  readonly tunings: Readonly<Record<string, Tuning>>;
  readonly laws?: Laws;
  readonly pool?: PoolTuning;
  readonly slips?: SlipVerdicts;
}

export type Effort = 'search' | 'refine' | 'reuse';

const [REFINE_GROWTH, SEARCH_GROWTH] = [1.025, 1.15];
/** A local model is so small that it would otherwise search at nearly every step. */
const LEAST_RUNS_BETWEEN_LOCAL_SEARCHES = 8;

/** The effort follows the growth of the data: one run among ten moves a fit, one among a thousand does not. */
export function effortFor(runs: number, size: number, memory: FitMemory | undefined): Effort {
  // A local model keeps its size while its runs are replaced.
  const hasGrown = (since: number, growth: number): boolean => !(size < growth * (size - runs + since));
  const isDue = size === runs || runs >= (memory?.searchedAt ?? 0) + LEAST_RUNS_BETWEEN_LOCAL_SEARCHES;
  if (!memory || !(runs >= memory.refinedAt) || (hasGrown(memory.searchedAt, SEARCH_GROWTH) && isDue))
    return 'search';
  return hasGrown(memory.refinedAt, REFINE_GROWTH) ? 'refine' : 'reuse';
}

/** A remembered tuning, if it is whole and still suits the group. Runs can be corrected, and journals edited. */
export function recall(tuning: Tuning | undefined, group: Group): Tuning | undefined {
  const { logLengthScales, logNugget } = tuning?.hyperparameters ?? {};
  const { warps, regressors, monomials, logInputs } = tuning?.form ?? {};
  if (
    !Array.isArray(logLengthScales) ||
    !Array.isArray(warps) ||
    !Array.isArray(regressors) ||
    !Array.isArray(monomials)
  ) {
    return undefined;
  }
  const { features } = group.data;
  const terms = regressors.length + monomials.length;
  const isFeature = (column: number): boolean => features.owners[column] !== undefined;
  const [{ rows }] = group.outputs;
  const x = features.matrixOf(monomials.length > 0 ? rows.map((row) => group.data.points[row]) : []);
  // A term is centred on the box, so runs that all lie at its centre say nothing of it.
  const vanishes = (term: readonly number[]): boolean =>
    rows.every((_, i) => term.some((column) => Math.abs(x[i * features.width + column] - 0.5) < 1e-9));
  const suits =
    logLengthScales.length === features.parameters.length &&
    [...logLengthScales, logNugget].every((value) => typeof value === 'number' && Math.abs(value) < 50) &&
    warps.length === group.outputs.length &&
    warps.every(
      (warp) => warp === null || (Number.isFinite(warp?.centre) && warp.scale > 0 && group.mayWarp),
    ) &&
    regressors.every((column) => group.regressors.includes(column)) &&
    monomials.every((term) => Array.isArray(term) && term.every(isFeature) && !vanishes(term)) &&
    (group.mayHaveTrend ? terms < mostTerms(group.outputs[0].rows.length) : terms === 0 && !logInputs);
  return suits ? tuning : undefined;
}

/** A remembered pool, if it still suits the groups of one constraint each that it names. */
export function recallPool(pool: PoolTuning | undefined, groups: Group[]): PoolTuning | undefined {
  const suits = Object.entries(pool?.forms ?? {}).map(([column, form]) => {
    const group = groups.find(({ outputs }) => String(outputs[0].column) === column);
    return group && recall({ form, hyperparameters: pool!.hyperparameters }, group);
  });
  return suits.length > 0 && suits.every(Boolean) ? pool : undefined;
}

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
  readonly slips?: SlipVerdicts;
}

export type Effort = 'search' | 'refine' | 'reuse';

const [REFINE_GROWTH, SEARCH_GROWTH] = [1.025, 1.15];

/** The effort follows the growth of the data: one run among ten moves a fit, one among a thousand does not. */
export function effortFor(runs: number, options: string, memory: FitMemory | undefined): Effort {
  if (memory?.options !== options || !(runs >= memory.refinedAt && runs < SEARCH_GROWTH * memory.searchedAt))
    return 'search';
  return runs >= REFINE_GROWTH * memory.refinedAt ? 'refine' : 'reuse';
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
  const suits =
    logLengthScales.length === features.parameters.length &&
    [...logLengthScales, logNugget].every((value) => typeof value === 'number' && Math.abs(value) < 50) &&
    warps.length === group.outputs.length &&
    warps.every(
      (warp) => warp === null || (Number.isFinite(warp?.centre) && warp.scale > 0 && group.mayWarp),
    ) &&
    regressors.every((column) => group.regressors.includes(column)) &&
    monomials.every((term) => Array.isArray(term) && term.every(isFeature)) &&
    (group.mayHaveTrend ? terms < mostTerms(group.outputs[0].rows.length) : terms === 0 && !logInputs);
  return suits ? tuning : undefined;
}

import type { Group } from './group.js';
import { mostTerms } from './stepwise.js';
import type { Tuning } from './tuning.js';

/** What one fit hands to the next, as plain JSON. A study keeps it in its journal. */
export interface Memory {
  /** The options that the tunings depend on. */
  readonly options: string;
  /** The number of finished runs at the last descent, and at the last search from several starts. */
  readonly refinedAt: number;
  readonly searchedAt: number;
  /** By the responses of each group, as in `0,1`. */
  readonly tunings: Readonly<Record<string, Tuning>>;
}

export type Effort = 'search' | 'refine' | 'reuse';

const [REFINE_GROWTH, SEARCH_GROWTH] = [1.025, 1.15];

/** The effort follows the growth of the data: one run among ten moves a fit, one among a thousand does not. */
export function effortFor(runs: number, options: string, memory: Memory | undefined): Effort {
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
  const { features, responses } = group;
  const terms = regressors.length + monomials.length;
  const isColumn = (column: number): boolean => features.owners[column] !== undefined;
  const suits =
    logLengthScales.length === features.parameters.length &&
    [...logLengthScales, logNugget].every((value) => typeof value === 'number' && Math.abs(value) < 50) &&
    warps.length === responses.length &&
    warps.every(
      (warp, j) =>
        warp === null || (Number.isFinite(warp?.centre) && warp.scale > 0 && !responses[j].isPassFail),
    ) &&
    regressors.every((output) => group.regressors.includes(output)) &&
    monomials.every((term) => Array.isArray(term) && term.every(isColumn)) &&
    (group.mayShape ? terms < mostTerms(responses[0].rows.length) : terms === 0 && !logInputs);
  return suits ? tuning : undefined;
}

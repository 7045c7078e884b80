import type { Tuning } from './tuning.js';
const K = (globalThis as any).KNOB ?? {};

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

/** The effort follows the growth of the data: one run among ten moves a fit, one among a thousand does not. */
export function effortFor(runs: number, options: string, memory: Memory | undefined): Effort {
  if (memory?.options !== options || !(runs >= memory.refinedAt && runs < (K.se ?? 1.15) * memory.searchedAt))
    return 'search';
  return runs >= 1.025 * memory.refinedAt ? 'refine' : 'reuse';
}

/** A remembered tuning, if it is whole and fits the group. The journal that held it can be edited by hand. */
export function recall(
  memory: Memory | undefined,
  options: string,
  outputs: number[],
  dimension: number,
): Tuning | undefined {
  const tuning = memory?.options === options ? memory.tunings?.[outputs.join()] : undefined;
  const lengths = tuning?.hyperparameters?.logLengthScales;
  if (!tuning || !Array.isArray(lengths) || !Array.isArray(tuning.warps)) return undefined;
  const isWhole =
    lengths.length === dimension &&
    [...lengths, tuning.hyperparameters.logNugget].every(
      (value) => typeof value === 'number' && Math.abs(value) < 50,
    ) &&
    tuning.warps.length === outputs.length &&
    tuning.warps.every((warp) => warp === null || (Number.isFinite(warp?.centre) && warp.scale > 0));
  return isWhole ? tuning : undefined;
}

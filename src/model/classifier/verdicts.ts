/** The runs of a classifier, and the few among many on which its costly parts work. */
import { indexes } from '../../support/vectors.js';
import type { KernelName } from '../../tensor/index.js';
import type { Features } from '../data/features.js';

export interface Verdicts {
  readonly features: Features;
  readonly kernel: KernelName;
  /** [n, D] */
  readonly x: Float64Array;
  /** 1 for a pass, and −1 for a fail. */
  readonly signs: Float64Array;
  /** Whether a verdict may be left to chance near the boundary. */
  readonly fitsNoise: boolean;
  /** Whether a run may fail by accident anywhere. */
  readonly hasAccidents: boolean;
}

/** EP factors a matrix of this size hundreds of times. */
const MOST_RUNS = 128;
/** Fewer of one verdict would say nothing of the length-scales. */
const LEAST_RARE = 8;

function evenlySpaced(rows: number[], most: number): number[] {
  const count = Math.min(most, rows.length);
  return indexes(count).map((i) => rows[Math.ceil(((i + 1) * rows.length) / count) - 1]);
}

/** The rarer verdict has its share of the places, or `leastRare` of them if that is more. */
function thinned(verdicts: Verdicts, leastRare: number): Verdicts {
  const { x, signs, features } = verdicts;
  const [rare, common] = [-1, 1]
    .map((sign) => indexes(signs.length).filter((row) => signs[row] === sign))
    .sort((a, b) => a.length - b.length);
  const kept = evenlySpaced(rare, Math.max(leastRare, Math.round((MOST_RUNS * rare.length) / signs.length)));
  const rows = [...kept, ...evenlySpaced(common, MOST_RUNS - kept.length)];
  const settings = rows.flatMap((row) => [...x.subarray(row * features.width, (row + 1) * features.width)]);
  return { ...verdicts, x: Float64Array.from(settings), signs: Float64Array.from(rows, (row) => signs[row]) };
}

/** The runs that choose the hyperparameters. They keep the share of passes, to which the nugget is fitted too. */
export function tuningRuns(verdicts: Verdicts): Verdicts {
  return thinned(verdicts, LEAST_RARE);
}

/** The runs that carry the latent function. A few failures among thousands of runs are all kept. */
export function inducingRuns(verdicts: Verdicts): Verdicts {
  return thinned(verdicts, MOST_RUNS / 2);
}

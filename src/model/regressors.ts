import { argMax, average, dot } from '../support/vectors.js';

/** Each term of a trend costs a degree of freedom, and the length-scales need the rest. */
const RUNS_PER_REGRESSOR = 4;
/** A constraint with less than this share of its variance left is a combination of those already taken. */
const LEAST_NEW_VARIANCE = 1e-8;

/**
 * Which constraints to regress the objective on: as many as its runs can bear, the most telling first,
 * and none that is constant or redundant on those runs. Returns indexes into `candidates`, ascending.
 */
export function chooseRegressors(
  objective: Float64Array,
  candidates: Float64Array[],
  rows: number[],
): number[] {
  const centred = (values: Float64Array): number[] => {
    const taken = rows.map((row) => values[row]);
    const mean = average(taken);
    return taken.map((value) => value - mean);
  };
  const target = centred(objective);
  const remainders = candidates.map(centred);
  const chosen: number[] = [];
  while (chosen.length < Math.min(candidates.length, Math.floor((rows.length - 2) / RUNS_PER_REGRESSOR))) {
    const explained = remainders.map((column) => {
      const size = dot(column, column);
      return size > LEAST_NEW_VARIANCE * rows.length ? dot(column, target) ** 2 / size : -1;
    });
    const next = argMax(explained);
    if (explained[next] < 0) break;
    chosen.push(next);
    const taken = [...remainders[next]];
    for (const column of remainders) {
      const share = dot(column, taken) / dot(taken, taken);
      for (let i = 0; i < column.length; i++) column[i] -= share * taken[i];
    }
  }
  return chosen.sort((a, b) => a - b);
}

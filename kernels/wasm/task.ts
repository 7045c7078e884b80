// A routine is cut into tasks, each of a few panels. `src/tensor/wasm/routines.ts` lists each one's arguments.
import { backward, forward, ROW, WIDTH } from './panel';

/** Rows of the factor that all of a task's panels use while they are in the cache. */
export const CHUNK: usize = 64;

let cursor: usize = 0;

export function readFrom(job: usize): void {
  cursor = job;
}

export function nextNumber(): f64 {
  cursor += 8;
  return load<f64>(cursor - 8);
}

/** The next argument, as a count or an address. */
export function next(): usize {
  return usize(nextNumber());
}

export function widthAt(column: usize, end: usize): usize {
  return min(WIDTH, end - column);
}

/** The panel of a column, among panels of `height` rows that start with the column `start`. */
export function panelAt(panels: usize, height: usize, start: usize, column: usize): usize {
  return panels + ((column - start) / WIDTH) * height * ROW;
}

/** Applies L⁻¹ to the panels of columns [start, end). If `belowDiagonal`, a panel starts at its own column. */
export function solveForward(
  lower: usize,
  n: usize,
  panels: usize,
  height: usize,
  start: usize,
  end: usize,
  belowDiagonal: bool = false,
): void {
  for (let from = belowDiagonal ? start : 0; from < n; from += CHUNK) {
    for (let column = start; column < end; column += WIDTH) {
      const first = belowDiagonal ? column : 0;
      forward(
        lower,
        n,
        panelAt(panels, height, start, column),
        first,
        max(first, from),
        min(n, from + CHUNK),
      );
    }
  }
}

/** Applies L⁻ᵀ, likewise. */
export function solveBackward(
  lower: usize,
  n: usize,
  panels: usize,
  height: usize,
  start: usize,
  end: usize,
  belowDiagonal: bool = false,
): void {
  for (let to = n; to > 0; to -= min(to, CHUNK)) {
    for (let column = start; column < end; column += WIDTH) {
      const first = belowDiagonal ? column : 0;
      if (to <= first) break;
      backward(lower, n, panelAt(panels, height, start, column), first, max(first, to - min(to, CHUNK)), to);
    }
  }
}

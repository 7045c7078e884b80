// Each routine works on the columns [start, end) of its result.
import { factorBlock, forward, negate, pack, ROW, subtractProduct, unpack, WIDTH } from './panel';
import { CHUNK, next, nextNumber, panelAt, solveBackward, solveForward, widthAt } from './task';

/** The side of the blocks in which a product is formed. */
const BLOCK: usize = 256;

export function multiply(start: usize, end: usize, scratch: usize): void {
  const rows = next(),
    depth = next();
  const a = next(),
    aRow = next() * 8,
    aDepth = next() * 8;
  const b = next(),
    bDepth = next() * 8,
    bColumn = next() * 8;
  const out = next(),
    outRow = next() * 8,
    outColumn = next() * 8;
  const tallest = min(rows, BLOCK);
  const sums = scratch + BLOCK * ROW;
  for (let top: usize = 0; top < rows; top += BLOCK) {
    const height = min(BLOCK, rows - top);
    memory.fill(sums, 0, panelAt(0, tallest, start, end + WIDTH - 1));
    for (let k: usize = 0; k < depth; k += BLOCK) {
      const deep = min(BLOCK, depth - k);
      for (let column = start; column < end; column += WIDTH) {
        pack(scratch, deep, widthAt(column, end), b + k * bDepth + column * bColumn, bDepth, bColumn);
        subtractProduct(
          panelAt(sums, tallest, start, column),
          height,
          a + top * aRow + k * aDepth,
          aRow,
          aDepth,
          scratch,
          deep,
        );
      }
    }
    for (let column = start; column < end; column += WIDTH) {
      const panel = panelAt(sums, tallest, start, column);
      negate(panel, height);
      unpack(panel, height, widthAt(column, end), out + top * outRow + column * outColumn, outRow, outColumn);
    }
  }
}

export function solve(start: usize, end: usize, scratch: usize): void {
  const n = next(),
    k = next(),
    lower = next(),
    b = next(),
    out = next(),
    transpose = next();
  for (let column = start; column < end; column += WIDTH) {
    pack(panelAt(scratch, n, start, column), n, widthAt(column, end), b + 8 * column, 8 * k, 8);
  }
  if (transpose) solveBackward(lower, n, scratch, n, start, end);
  else solveForward(lower, n, scratch, n, start, end);
  for (let column = start; column < end; column += WIDTH) {
    unpack(panelAt(scratch, n, start, column), n, widthAt(column, end), out + 8 * column, 8 * k, 8);
  }
}

/** Spins briefly, since the wait is mostly short, then sleeps, since the awaited thread may have no core. */
function awaitRows(finished: usize, rows: usize): void {
  for (let spins = 0; ; spins++) {
    const seen = atomic.load<i32>(finished);
    if (usize(seen) >= rows) return;
    if (spins > 20_000) atomic.wait<i32>(finished, seen, -1);
  }
}

/**
 * Row i of L is the solution of a triangular system in the rows before it. So a task needs its predecessor's
 * rows only as it ends, and tasks overlap. `finished` counts the rows that are done.
 */
export function cholesky(start: usize, end: usize, scratch: usize): void {
  const n = next(),
    a = next(),
    lower = next(),
    finished = next();
  const step = n * 8;
  for (let column = start; column < end; column += WIDTH) {
    const width = widthAt(column, end);
    pack(panelAt(scratch, end, start, column), column + width, width, a + column * step, 8, step);
  }
  for (let from: usize = 0; from < start; from += CHUNK / 4) {
    const to = min(start, from + CHUNK / 4);
    awaitRows(finished, to);
    for (let column = start; column < end; column += WIDTH)
      forward(lower, n, panelAt(scratch, end, start, column), 0, from, to);
  }
  for (let column = start; column < end; column += WIDTH) {
    const width = widthAt(column, end);
    const panel = panelAt(scratch, end, start, column);
    const block = panel + column * ROW;
    const rows = lower + column * step;
    forward(lower, n, panel, 0, start, column);
    subtractProduct(block, width, panel, 8, ROW, panel, column);
    factorBlock(block, width);
    unpack(panel, column + width, width, rows, 8, step);
  }
  atomic.store<i32>(finished, i32(end));
  atomic.notify(finished, -1);
  for (let i = start; i < end; i++) {
    const written = min(end, i - (i % WIDTH) + WIDTH);
    memory.fill(lower + i * step + 8 * written, 0, 8 * (n - written));
  }
}

/** out = weight·(L Lᵀ)⁻¹ − left·rightᵀ, which is symmetric: only its lower triangle is computed. */
export function updatedInverse(start: usize, end: usize, scratch: usize): void {
  const n = next(),
    lower = next(),
    weight = nextNumber(),
    k = next(),
    left = next(),
    right = next(),
    out = next();
  const panels = scratch + k * ROW;
  for (let column = start; column < end; column += WIDTH) {
    const block = panelAt(panels, n, start, column) + column * ROW;
    memory.fill(block, 0, (n - column) * ROW);
    for (let lane: usize = 0; lane < widthAt(column, end); lane++)
      store<f64>(block + lane * (ROW + 8), weight);
  }
  solveForward(lower, n, panels, n, start, end, true);
  solveBackward(lower, n, panels, n, start, end, true);
  for (let column = start; column < end; column += WIDTH) {
    const width = widthAt(column, end);
    const block = panelAt(panels, n, start, column) + column * ROW;
    pack(scratch, k, width, right + 8 * column * k, 8, 8 * k);
    subtractProduct(block, n - column, left + 8 * column * k, 8 * k, 8, scratch, k);
    unpackSymmetric(block, n, column, width, out);
  }
}

/** Writes a panel that starts on the diagonal of an n × n matrix, and its mirror image. */
export function unpackSymmetric(block: usize, n: usize, column: usize, width: usize, matrix: usize): void {
  const corner = matrix + 8 * column * (n + 1);
  // The block on the diagonal is symmetric only up to rounding, so its lower triangle decides.
  for (let i: usize = 1; i < width; i++) {
    for (let j: usize = 0; j < i; j++)
      store<f64>(block + j * ROW + 8 * i, load<f64>(block + i * ROW + 8 * j));
  }
  unpack(block, n - column, width, corner, 8 * n, 8);
  unpack(block, n - column, width, corner, 8, 8 * n);
}

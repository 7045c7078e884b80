// A panel is a tall matrix of WIDTH columns, stored row after row. Each column is one lane of the SIMD vectors
// and a problem of its own, so no result depends on which columns share a panel. Steps count bytes.

export const WIDTH: usize = 4;
export const ROW: usize = 8 * WIDTH;

/** Copies `width` columns into a panel and zeroes its other lanes. */
export function pack(
  panel: usize,
  rows: usize,
  width: usize,
  source: usize,
  rowStep: usize,
  laneStep: usize,
): void {
  const end = panel + rows * ROW;
  if (width == WIDTH) {
    for (; panel < end; panel += ROW, source += rowStep) {
      store<f64>(panel, load<f64>(source));
      store<f64>(panel, load<f64>(source + laneStep), 8);
      store<f64>(panel, load<f64>(source + 2 * laneStep), 16);
      store<f64>(panel, load<f64>(source + 3 * laneStep), 24);
    }
  }
  for (; panel < end; panel += ROW, source += rowStep) {
    for (let lane: usize = 0; lane < WIDTH; lane++) {
      store<f64>(panel + 8 * lane, lane < width ? load<f64>(source + lane * laneStep) : 0);
    }
  }
}

/** Copies the first `width` columns out of a panel. */
export function unpack(
  panel: usize,
  rows: usize,
  width: usize,
  target: usize,
  rowStep: usize,
  laneStep: usize,
): void {
  const end = panel + rows * ROW;
  if (width == WIDTH) {
    for (; panel < end; panel += ROW, target += rowStep) {
      store<f64>(target, load<f64>(panel));
      store<f64>(target + laneStep, load<f64>(panel, 8));
      store<f64>(target + 2 * laneStep, load<f64>(panel, 16));
      store<f64>(target + 3 * laneStep, load<f64>(panel, 24));
    }
  }
  for (; panel < end; panel += ROW, target += rowStep) {
    for (let lane: usize = 0; lane < width; lane++)
      store<f64>(target + lane * laneStep, load<f64>(panel + 8 * lane));
  }
}

/** Multiplies rows by a factor for each lane, given as two vectors. */
export function scale(panel: usize, rows: usize, low: v128, high: v128): void {
  for (const end = panel + rows * ROW; panel < end; panel += ROW) {
    v128.store(panel, f64x2.mul(v128.load(panel), low));
    v128.store(panel, f64x2.mul(v128.load(panel, 16), high), 16);
  }
}

export function scaleBy(panel: usize, rows: usize, factor: f64): void {
  scale(panel, rows, f64x2.splat(factor), f64x2.splat(factor));
}

/** Subtracts from zero, so that a zero stays positive. */
export function negate(panel: usize, rows: usize): void {
  for (const end = panel + rows * ROW; panel < end; panel += 16) {
    v128.store(panel, f64x2.sub(f64x2.splat(0), v128.load(panel)));
  }
}

/** Adds each column's sum of squares to the row `sums`. */
export function addSquares(sums: usize, panel: usize, rows: usize): void {
  let low = v128.load(sums);
  let high = v128.load(sums, 16);
  for (const end = panel + rows * ROW; panel < end; panel += ROW) {
    low = f64x2.add(low, f64x2.mul(v128.load(panel), v128.load(panel)));
    high = f64x2.add(high, f64x2.mul(v128.load(panel, 16), v128.load(panel, 16)));
  }
  v128.store(sums, low);
  v128.store(sums, high, 16);
}

function less(sum: v128, a: v128, b: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(a, b));
}

/** The 4 × 4 register tile, where nearly all the flops are. */
function subtractFromFourRows(
  out: usize,
  a: usize,
  rowStep: usize,
  depthStep: usize,
  panel: usize,
  panelStep: usize,
  depth: usize,
): void {
  let low0 = v128.load(out),
    high0 = v128.load(out, 16);
  let low1 = v128.load(out, 32),
    high1 = v128.load(out, 48);
  let low2 = v128.load(out, 64),
    high2 = v128.load(out, 80);
  let low3 = v128.load(out, 96),
    high3 = v128.load(out, 112);
  let a1 = a + rowStep,
    a2 = a1 + rowStep,
    a3 = a2 + rowStep;
  const end = panel + depth * panelStep;
  do {
    const low = v128.load(panel),
      high = v128.load(panel, 16);
    let entry = v128.load64_splat(a);
    low0 = less(low0, entry, low);
    high0 = less(high0, entry, high);
    entry = v128.load64_splat(a1);
    low1 = less(low1, entry, low);
    high1 = less(high1, entry, high);
    entry = v128.load64_splat(a2);
    low2 = less(low2, entry, low);
    high2 = less(high2, entry, high);
    entry = v128.load64_splat(a3);
    low3 = less(low3, entry, low);
    high3 = less(high3, entry, high);
    a += depthStep;
    a1 += depthStep;
    a2 += depthStep;
    a3 += depthStep;
    panel += panelStep;
  } while (panel != end);
  v128.store(out, low0);
  v128.store(out, high0, 16);
  v128.store(out, low1, 32);
  v128.store(out, high1, 48);
  v128.store(out, low2, 64);
  v128.store(out, high2, 80);
  v128.store(out, low3, 96);
  v128.store(out, high3, 112);
}

/** out ← (out − Σₖ a[k]·panel[k]) · factor, for one row. */
function finishRow(
  out: usize,
  a: usize,
  depthStep: usize,
  panel: usize,
  panelStep: usize,
  depth: usize,
  factor: f64,
): void {
  let low = v128.load(out);
  let high = v128.load(out, 16);
  for (; depth > 0; depth--, a += depthStep, panel += panelStep) {
    const entry = v128.load64_splat(a);
    low = less(low, entry, v128.load(panel));
    high = less(high, entry, v128.load(panel, 16));
  }
  v128.store(out, f64x2.mul(low, f64x2.splat(factor)));
  v128.store(out, f64x2.mul(high, f64x2.splat(factor)), 16);
}

/** out[i] −= Σₖ a[i, k]·panel[k], term by term in order, so that blocking changes no bit. Steps may be negative. */
export function subtractProduct(
  out: usize,
  rows: usize,
  a: usize,
  rowStep: usize,
  depthStep: usize,
  panel: usize,
  depth: usize,
  panelStep: usize = ROW,
): void {
  if (depth == 0) return;
  for (; rows >= 4; rows -= 4, out += 4 * ROW, a += 4 * rowStep) {
    subtractFromFourRows(out, a, rowStep, depthStep, panel, panelStep, depth);
  }
  for (; rows > 0; rows--, out += ROW, a += rowStep) finishRow(out, a, depthStep, panel, panelStep, depth, 1);
}

/** Solves rows [from, to) of L x = panel in place. Rows [first, from) are solved, and those before `first` are zero. */
export function forward(lower: usize, n: usize, panel: usize, first: usize, from: usize, to: usize): void {
  const step = n * 8;
  for (let top = from; top < to; top += 4) {
    const rows = min<usize>(4, to - top);
    subtractProduct(
      panel + top * ROW,
      rows,
      lower + top * step + 8 * first,
      step,
      8,
      panel + first * ROW,
      top - first,
    );
    for (let i = top; i < top + rows; i++) {
      const row = lower + i * step;
      inline.always(
        finishRow(
          panel + i * ROW,
          row + 8 * top,
          8,
          panel + top * ROW,
          ROW,
          i - top,
          1 / load<f64>(row + 8 * i),
        ),
      );
    }
  }
}

/** Solves rows [from, to) of Lᵀ x = panel in place, and takes their terms off the rows [first, from). */
export function backward(lower: usize, n: usize, panel: usize, first: usize, from: usize, to: usize): void {
  const step = n * 8;
  const lastRow = lower + (to - 1) * step;
  const last = panel + (to - 1) * ROW;
  for (let bottom = to; bottom > from;) {
    const top = bottom - min<usize>(4, bottom - from);
    subtractProduct(panel + top * ROW, bottom - top, lastRow + 8 * top, 8, -step, last, to - bottom, -ROW);
    for (let i = bottom; i-- > top;) {
      const column = lower + 8 * i;
      inline.always(
        finishRow(
          panel + i * ROW,
          column + (bottom - 1) * step,
          -step,
          panel + (bottom - 1) * ROW,
          -ROW,
          bottom - 1 - i,
          1 / load<f64>(column + i * step),
        ),
      );
    }
    bottom = top;
  }
  subtractProduct(panel + first * ROW, from - first, lastRow + 8 * first, 8, -step, last, to - from, -ROW);
}

/** Replaces a symmetric block by its upper Cholesky factor. A pivot that is not positive becomes NaN. */
export function factorBlock(block: usize, width: usize): void {
  for (let i: usize = 0; i < width; i++) {
    const row = block + i * ROW;
    finishRow(row, block + 8 * i, ROW, block, ROW, i, 1);
    const square = load<f64>(row + 8 * i);
    const pivot = square > 0 && square < Infinity ? sqrt(square) : NaN;
    scaleBy(row, 1, 1 / pivot);
    for (let lane: usize = 0; lane < i; lane++) store<f64>(row + 8 * lane, 0);
    store<f64>(row + 8 * i, pivot);
  }
}

// As kernels/wasm/panel.ts, with panels two vectors wide. Steps count numbers.
#pragma once
#include "simd.h"

namespace {

constexpr Index WIDTH = 2 * LANES;

struct Panel {
  double* values;
  // The columns in use. When they fit in one vector, the other is not computed and holds anything.
  Index width;

  double* row(Index i) const { return values + i * WIDTH; }
  Panel from(Index i) const { return {row(i), width}; }
  bool isNarrow() const { return width <= LANES; }
};

// to[j][i] = from[i][j]
void transpose(const double* from, Index rows, Index columns, Index fromStep, double* to, Index toStep) {
  const Index blockRows = rows & ~3, blockColumns = columns & ~3;
  for (Index i = 0; i < blockRows; i += 4) {
    for (Index j = 0; j < blockColumns; j += 4) {
      transposeBlock(from + i * fromStep + j, fromStep, to + j * toStep + i, toStep);
    }
  }
  for (Index j = blockColumns; j < columns; j++) {
    for (Index i = 0; i < blockRows; i++) to[j * toStep + i] = from[i * fromStep + j];
  }
  for (Index i = blockRows; i < rows; i++) {
    for (Index j = 0; j < columns; j++) to[j * toStep + i] = from[i * fromStep + j];
  }
}

void copyRows(const double* from, Index rows, Index width, Index fromStep, double* to, Index toStep) {
  for (Index i = 0; i < rows; i++, from += fromStep, to += toStep) {
    if (width == WIDTH) {
      store(to, load(from));
      store(to + LANES, load(from + LANES));
    } else {
      UNROLLED for (Index lane = 0; lane < WIDTH - 1; lane++) {
        if (lane >= width) break;
        to[lane] = from[lane];
      }
    }
  }
}

// One of the two steps is 1, here and in unpack.
void pack(Panel panel, Index rows, const double* source, Index rowStep, Index laneStep) {
  if (panel.width < WIDTH) zero(panel.values, rows * WIDTH);
  if (laneStep == 1) copyRows(source, rows, panel.width, rowStep, panel.values, WIDTH);
  else transpose(source, panel.width, rows, laneStep, panel.values, WIDTH);
}

void unpack(Panel panel, Index rows, double* target, Index rowStep, Index laneStep) {
  if (laneStep == 1) copyRows(panel.values, rows, panel.width, WIDTH, target, rowStep);
  else transpose(panel.values, rows, panel.width, WIDTH, target, laneStep);
}

// Writes a panel that starts on the diagonal of an n × n matrix, and its mirror image.
void unpackSymmetric(Panel block, Index n, Index column, double* matrix) {
  double* corner = matrix + column * (n + 1);
  // The block on the diagonal is symmetric only up to rounding, so its lower triangle decides.
  for (Index i = 1; i < block.width; i++) {
    for (Index j = 0; j < i; j++) block.row(j)[i] = block.row(i)[j];
  }
  unpack(block, n - column, corner, n, 1);
  unpack(block.from(block.width), n - column - block.width, corner + block.width, 1, n);
}

void scale(Panel panel, Index rows, Vector low, Vector high) {
  for (double* at = panel.values; at < panel.row(rows); at += WIDTH) {
    store(at, load(at) * low);
    store(at + LANES, load(at + LANES) * high);
  }
}

void scaleBy(Panel panel, Index rows, double factor) { scale(panel, rows, splat(factor), splat(factor)); }

void negate(Panel panel, Index rows) {
  for (double* at = panel.values; at < panel.row(rows); at += LANES) store(at, splat(0) - load(at));
}

// Even and odd rows have their own sums, since each is a chain that waits on itself.
void addSquares(double* sums, Panel panel, Index rows) {
  Vector parts[4] = {load(sums), load(sums + LANES)};
  const double* at = panel.values;
  for (; rows >= 2; rows -= 2, at += 2 * WIDTH) {
    UNROLLED for (int i = 0; i < 4; i++) parts[i] = mulAdd(load(at + i * LANES), load(at + i * LANES), parts[i]);
  }
  UNROLLED for (int i = 0; i < 2; i++) {
    if (rows > 0) parts[i] = mulAdd(load(at + i * LANES), load(at + i * LANES), parts[i]);
    store(sums + i * LANES, parts[i] + parts[i + 2]);
  }
}

// A matrix whose entries are broadcast over the lanes.
struct Strided {
  const double* values;
  Index rowStep, depthStep;

  double at(Index row, Index k) const { return values[row * rowStep + k * depthStep]; }
  Strided from(Index row) const { return {values + row * rowStep, rowStep, depthStep}; }
};

enum Finish { Subtract, Solve };

// The register tile, where nearly all the flops are: out[i] −= Σₖ a[i, k]·terms[k]. To solve, `out` follows the
// terms, and `a` goes on into a triangle. Terms are taken in order, so that the tile's size changes no bit.
template <int ROWS, int VECTORS, Finish FINISH>
ALWAYS_INLINE void tile(double* out, Index outStep, Strided a, const double* terms, Index termStep, Index depth) {
  Vector sums[ROWS][VECTORS];
  UNROLLED for (int i = 0; i < ROWS; i++) {
    UNROLLED for (int v = 0; v < VECTORS; v++) sums[i][v] = load(out + i * outStep + v * LANES);
  }
  for (; depth > 0; depth--, terms += termStep, a.values += a.depthStep) {
    // Going down a column, the processor does not foresee the lines that the next tiles need.
    if (FINISH == Subtract) __builtin_prefetch(a.values + 16);
    Vector term[VECTORS];
    UNROLLED for (int v = 0; v < VECTORS; v++) term[v] = load(terms + v * LANES);
    UNROLLED for (int i = 0; i < ROWS; i++) {
      const Vector entry = splat(a.at(i, 0));
      UNROLLED for (int v = 0; v < VECTORS; v++) sums[i][v] = less(sums[i][v], entry, term[v]);
    }
  }
  UNROLLED for (int i = 0; i < ROWS; i++) {
    if (FINISH == Solve) {
      UNROLLED for (int k = 0; k < i; k++) {
        UNROLLED for (int v = 0; v < VECTORS; v++) sums[i][v] = less(sums[i][v], splat(a.at(i, k)), sums[k][v]);
      }
      const Vector inverse = splat(1 / a.at(i, i));
      UNROLLED for (int v = 0; v < VECTORS; v++) sums[i][v] *= inverse;
    }
    UNROLLED for (int v = 0; v < VECTORS; v++) store(out + i * outStep + v * LANES, sums[i][v]);
  }
}

// Covers the rows with tiles, the largest first.
template <int ROWS, int VECTORS, Finish FINISH>
void tiles(double* out, Index rows, Strided a, const double* terms, Index termStep, Index depth) {
  const Index outStep = FINISH == Solve ? termStep : WIDTH;
  for (; rows >= ROWS; rows -= ROWS, out += ROWS * outStep, a = a.from(ROWS)) {
    tile<ROWS, VECTORS, FINISH>(out, outStep, a, terms, termStep, depth);
    if (FINISH == Solve) depth += ROWS;
  }
  constexpr int FEWER = ROWS > 4 ? 4 : ROWS > 1 ? ROWS - 1 : 1;
  if (ROWS > 1 && rows > 0) tiles<FEWER, VECTORS, FINISH>(out, rows, a, terms, termStep, depth);
}

template <Finish FINISH>
void sweep(Panel out, Index rows, Strided a, const double* terms, Index termStep, Index depth) {
  if (out.isNarrow()) tiles<TILE_ROWS, 1, FINISH>(out.values, rows, a, terms, termStep, depth);
  else tiles<TILE_ROWS, 2, FINISH>(out.values, rows, a, terms, termStep, depth);
}

// out[i] −= Σₖ a[i, k]·terms[k]
void subtractProduct(Panel out, Index rows, Strided a, Panel terms, Index depth) {
  sweep<Subtract>(out, rows, a, terms.values, WIDTH, depth);
}

// Solves rows [from, to) of L x = panel in place. Rows [first, from) are solved, and those before `first` are zero.
void forward(const double* lower, Index n, Panel panel, Index first, Index from, Index to) {
  sweep<Solve>(panel.from(from), to - from, {lower + from * n + first, n, 1}, panel.row(first), WIDTH, from - first);
}

// Solves rows [from, to) of Lᵀ x = panel in place, and takes their terms off the rows [first, from).
void backward(const double* lower, Index n, Panel panel, Index first, Index from, Index to) {
  const double* lastRow = lower + (to - 1) * n;
  sweep<Solve>(panel.from(to - 1), to - from, {lastRow + to - 1, -1, -n}, panel.row(to - 1), -WIDTH, 0);
  sweep<Subtract>(panel.from(first), from - first, {lastRow + first, 1, -n}, panel.row(to - 1), -WIDTH, to - from);
}

// Replaces a symmetric block by its upper Cholesky factor. A pivot that is not positive becomes NaN.
void factorBlock(Panel block) {
  double pivots[WIDTH];
  for (Index i = 0; i < block.width; i++) {
    const double square = block.row(i)[i];
    pivots[i] = square > 0 && square < __builtin_inf() ? __builtin_sqrt(square) : __builtin_nan("");
    scaleBy(block.from(i), 1, 1 / pivots[i]);
    const Vector low = load(block.row(i)), high = load(block.row(i) + LANES);
    for (Index below = i + 1; below < block.width; below++) {
      double* row = block.row(below);
      const Vector entry = splat(block.row(i)[below]);
      store(row, less(load(row), entry, low));
      store(row + LANES, less(load(row + LANES), entry, high));
    }
  }
  for (Index i = 0; i < block.width; i++) {
    zero(block.row(i), i);
    block.row(i)[i] = pivots[i];
  }
}

}  // namespace

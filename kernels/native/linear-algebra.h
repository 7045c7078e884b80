// As kernels/wasm/linear-algebra.ts.
#pragma once
#include <sched.h>

#include "task.h"

namespace {

constexpr Index BLOCK = 256;

void multiply(const Task& task) {
  Reader in(task);
  const Index rows = in.count(), depth = in.count();
  const Strided a{in.address(), in.count(), in.count()};
  const double* b = in.address();
  const Index bDepth = in.count(), bColumn = in.count();
  double* out = in.address();
  const Index outRow = in.count(), outColumn = in.count();
  const Panels sums(task, task.scratch + BLOCK * WIDTH, min(rows, BLOCK));
  for (Index top = 0; top < rows; top += BLOCK) {
    const Index height = min(BLOCK, rows - top);
    zero(sums.values, sums.size());
    for (Index k = 0; k < depth; k += BLOCK) {
      const Index deep = min(BLOCK, depth - k);
      const Strided block{a.from(top).values + k * a.depthStep, a.rowStep, a.depthStep};
      sums.forEach([&](Panel sum, Index column) {
        const Panel terms{task.scratch, sum.width};
        pack(terms, deep, b + k * bDepth + column * bColumn, bDepth, bColumn);
        subtractProduct(sum, height, block, terms, deep);
      });
    }
    sums.forEach([&](Panel sum, Index column) {
      negate(sum, height);
      unpack(sum, height, out + top * outRow + column * outColumn, outRow, outColumn);
    });
  }
}

void solve(const Task& task) {
  Reader in(task);
  const Index n = in.count(), k = in.count();
  const double *lower = in.address(), *b = in.address();
  double* out = in.address();
  const bool transposed = in.count();
  const Panels panels(task, task.scratch, n);
  panels.forEach([&](Panel panel, Index column) { pack(panel, n, b + column, k, 1); });
  if (transposed) solveBackward(lower, n, panels);
  else solveForward(lower, n, panels);
  panels.forEach([&](Panel panel, Index column) { unpack(panel, n, out + column, k, 1); });
}

// Spins briefly, since the wait is mostly short, then yields, since the awaited thread may have no core.
void awaitRows(const int* finished, Index rows) {
  for (Index spins = 0; __atomic_load_n(finished, __ATOMIC_ACQUIRE) < rows; spins++) {
    if (spins < 1000) _mm_pause();
    else sched_yield();
  }
}

void cholesky(const Task& task) {
  Reader in(task);
  const Index n = in.count(), start = task.start, end = task.end;
  const double* a = in.address();
  double* lower = in.address();
  int* finished = reinterpret_cast<int*>(in.address());
  const Panels panels(task, task.scratch, end);
  panels.forEach([&](Panel panel, Index column) {
    const Index height = column + panel.width;
    pack(panel, height, a + column * n, 1, n);
    for (Index i = column; i < height; i++) zero(lower + i * n + height, n - height);
  });
  for (Index from = 0; from < start; from += CHUNK / 2) {
    const Index to = min(start, from + CHUNK / 2);
    awaitRows(finished, to);
    panels.forEach([&](Panel panel, Index) { forward(lower, n, panel, 0, from, to); });
  }
  panels.forEach([&](Panel panel, Index column) {
    forward(lower, n, panel, 0, start, column);
    subtractProduct(panel.from(column), panel.width, {panel.values, 1, WIDTH}, panel, column);
    factorBlock(panel.from(column));
    unpack(panel, column + panel.width, lower + column * n, 1, n);
  });
  __atomic_store_n(finished, int(end), __ATOMIC_RELEASE);
}

void updatedInverse(const Task& task) {
  Reader in(task);
  const Index n = in.count();
  const double* lower = in.address();
  const double weight = in.number();
  const Index k = in.count();
  const double *left = in.address(), *right = in.address();
  double* out = in.address();
  const Panels panels(task, task.scratch + k * WIDTH, n);
  panels.forEach([&](Panel panel, Index column) {
    zero(panel.row(column), (n - column) * WIDTH);
    for (Index lane = 0; lane < panel.width; lane++) panel.row(column + lane)[lane] = weight;
  });
  solveForward(lower, n, panels, true);
  solveBackward(lower, n, panels, true);
  panels.forEach([&](Panel panel, Index column) {
    const Panel terms{task.scratch, panel.width};
    pack(terms, k, right + column * k, 1, k);
    subtractProduct(panel.from(column), n - column, {left + column * k, k, 1}, terms, k);
    unpackSymmetric(panel.from(column), n, column, out);
  });
}

}  // namespace

// As kernels/wasm/task.ts.
#pragma once
#include "interface.h"
#include "panel.h"

namespace {

// Rows of the factor that all of a task's panels use while they are in the cache.
constexpr Index CHUNK = 48;

// Reads a routine's arguments in order.
struct Reader {
  char* memory;
  const double* next;

  explicit Reader(const Task& task) : memory(task.memory), next(task.arguments) {}
  double number() { return *next++; }
  Index count() { return Index(number()); }
  double* address() {
    const Index offset = count();
    return offset == 0 ? nullptr : reinterpret_cast<double*>(memory + offset);
  }
};

// The panels of a task's columns, one after another.
struct Panels {
  double* values;
  Index height, start, end;

  Panels(const Task& task, double* values, Index height)
      : values(values), height(height), start(task.start), end(task.end) {}

  Panel at(Index column) const { return {values + (column - start) * height, min(WIDTH, end - column)}; }
  Index size() const { return (end - start + WIDTH - 1) / WIDTH * WIDTH * height; }

  template <typename Visit>
  ALWAYS_INLINE void forEach(Visit visit) const {
    for (Index column = start; column < end; column += WIDTH) visit(at(column), column);
  }
};

// Applies L⁻¹. If `belowDiagonal`, a panel starts at its own column.
void solveForward(const double* lower, Index n, Panels panels, bool belowDiagonal = false) {
  for (Index from = belowDiagonal ? panels.start : 0; from < n; from += CHUNK) {
    panels.forEach([&](Panel panel, Index column) {
      const Index first = belowDiagonal ? column : 0;
      forward(lower, n, panel, first, max(first, from), min(n, from + CHUNK));
    });
  }
}

// Applies L⁻ᵀ, likewise.
void solveBackward(const double* lower, Index n, Panels panels, bool belowDiagonal = false) {
  for (Index to = n; to > 0; to -= CHUNK) {
    panels.forEach([&](Panel panel, Index column) {
      const Index first = belowDiagonal ? column : 0;
      if (to > first) backward(lower, n, panel, first, max(first, to - CHUNK), to);
    });
  }
}

}  // namespace

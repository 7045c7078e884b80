// As kernels/wasm/correlation.ts.
#pragma once
#include "panel.h"

namespace {

enum Kernel { Matern52, Matern32, Gaussian };

constexpr double CUTOFF = 230;

// exp(−t) for 0 ≤ t ≤ CUTOFF, as 2ᵏ·exp(r) with |r| ≤ log(2)/2, where the series to degree 13 is exact.
// The vectors take each step together: one alone is a chain too long for the processor to see past.
template <int COUNT>
ALWAYS_INLINE void decay(const Vector* t, Vector* value) {
  // 1.5·2⁵² + 1023: adding it leaves an integer, as a biased exponent, in the lowest bits.
  const Vector shifter = splat(6755399441056767.0);
  constexpr double FACTORIALS[] = {479001600, 39916800, 3628800, 362880, 40320, 5040, 720, 120, 24, 6, 2, 1, 1};
  Vector r[COUNT], power[COUNT];
  UNROLLED for (int i = 0; i < COUNT; i++) {
    const Vector shifted = less(shifter, t[i], splat(1.4426950408889634));
    const Vector minusK = shifter - shifted;
    r[i] = mulAdd(minusK, splat(1.9082149292705877e-10), mulAdd(minusK, splat(0.6931471803691238), -t[i]));
    power[i] = (Vector)((Bits)shifted << 52 & ~(Bits)(t[i] >= splat(CUTOFF)));
    value[i] = splat(1.0 / 6227020800);
  }
  UNROLLED for (int k = 0; k < 13; k++) {
    UNROLLED for (int i = 0; i < COUNT; i++) value[i] = mulAdd(value[i], r[i], splat(1 / FACTORIALS[k]));
  }
  UNROLLED for (int i = 0; i < COUNT; i++) value[i] *= power[i];
}

// The t of exp(−t), from a squared distance.
ALWAYS_INLINE Vector exponent(Kernel kernel, Vector square) {
  return atMost(kernel == Gaussian ? square * 0.5 : root(square * (kernel == Matern52 ? 5.0 : 3.0)), CUTOFF);
}

ALWAYS_INLINE Vector valueOverDecay(Kernel kernel, Vector t) {
  const Vector one = splat(1);
  if (kernel == Matern52) return mulAdd(mulAdd(t, splat(1.0 / 3), one), t, one);
  return kernel == Matern32 ? t + one : one;
}

// The slope s is such that the gradient of k(a, b) in a is s·(b − a).
ALWAYS_INLINE Vector slopeOverDecay(Kernel kernel, Vector t) {
  if (kernel == Matern52) return mulAdd(t, splat(5.0 / 3), splat(5.0 / 3));
  return splat(kernel == Matern32 ? 3 : 1);
}

// The known points, and how others correlate with them.
struct Runs {
  Kernel kernel;
  Index count, d;
  const double* values;
};

// Several runs and vectors at once, since each sum is a chain that waits on itself.
template <int ROWS, int VECTORS>
ALWAYS_INLINE void distanceTile(double* out, const double* points, const double* runs, Index d) {
  Vector sums[ROWS][VECTORS] = {};
  for (Index axis = 0; axis < d; axis++) {
    Vector point[VECTORS];
    UNROLLED for (int v = 0; v < VECTORS; v++) point[v] = load(points + axis * WIDTH + v * LANES);
    UNROLLED for (int j = 0; j < ROWS; j++) {
      const Vector run = splat(runs[j * d + axis]);
      UNROLLED for (int v = 0; v < VECTORS; v++) sums[j][v] = mulAdd(run - point[v], run - point[v], sums[j][v]);
    }
  }
  UNROLLED for (int j = 0; j < ROWS; j++) {
    UNROLLED for (int v = 0; v < VECTORS; v++) store(out + j * WIDTH + v * LANES, sums[j][v]);
  }
}

template <int VECTORS>
void squaredDistances(Runs runs, double* out, const double* points) {
  constexpr int ROWS = 8 / VECTORS;
  const Index count = runs.count, d = runs.d;
  Index j = 0;
  for (; j + ROWS <= count; j += ROWS) distanceTile<ROWS, VECTORS>(out + j * WIDTH, points, runs.values + j * d, d);
  for (; j < count; j++) distanceTile<1, VECTORS>(out + j * WIDTH, points, runs.values + j * d, d);
}

// Replaces the t of some vectors, `step` apart, by exp(−t)·factor(t, its position).
template <int COUNT, typename Factor>
ALWAYS_INLINE void decayTile(double* out, Index at, Index step, Factor factor) {
  Vector t[COUNT], value[COUNT];
  UNROLLED for (int i = 0; i < COUNT; i++) t[i] = load(out + at + i * step);
  decay<COUNT>(t, value);
  UNROLLED for (int i = 0; i < COUNT; i++) store(out + at + i * step, value[i] * factor(t[i], at + i * step));
}

// Fills a panel with exp(−t)·factor(t, its position), for the t of each run and point.
template <typename Factor>
ALWAYS_INLINE void fillDecays(Runs runs, double* out, Panel points, Factor factor) {
  if (points.isNarrow()) squaredDistances<1>(runs, out, points.values);
  else squaredDistances<2>(runs, out, points.values);
  constexpr int COUNT = 4;
  const Index step = points.isNarrow() ? WIDTH : LANES, tile = COUNT * step, end = runs.count * WIDTH;
  const auto takeExponent = [&](Index at) { store(out + at, exponent(runs.kernel, load(out + at))); };
  // Square roots have a unit of their own. Taken a tile ahead, they go on beside the series.
  Index at = 0;
  for (Index i = 0; i < min(tile, end); i += step) takeExponent(i);
  for (; at + 2 * tile <= end; at += tile) {
    UNROLLED for (int i = 0; i < COUNT; i++) takeExponent(at + tile + i * step);
    decayTile<COUNT>(out, at, step, factor);
  }
  for (Index i = at + tile; i < end; i += step) takeExponent(i);
  for (; at < end; at += step) decayTile<1>(out, at, step, factor);
}

// Fills a panel with the correlations between the runs and the points.
void correlate(Runs runs, Panel out, Panel points) {
  fillDecays(runs, out.values, points, [=](Vector t, Index) { return valueOverDecay(runs.kernel, t); });
}

// Replaces some axes of the points by Σⱼ slopes[j]·(runⱼ − point), the most axes at a time first.
template <int AXES, int VECTORS>
void gather(Runs runs, Index axis, double* points, const double* slopes) {
  for (; axis + AXES <= runs.d; axis += AXES) {
    double* own = points + axis * WIDTH;
    Vector point[AXES][VECTORS], sums[AXES][VECTORS] = {};
    UNROLLED for (int i = 0; i < AXES; i++) {
      UNROLLED for (int v = 0; v < VECTORS; v++) point[i][v] = load(own + i * WIDTH + v * LANES);
    }
    for (Index j = 0; j < runs.count; j++) {
      Vector slope[VECTORS];
      UNROLLED for (int v = 0; v < VECTORS; v++) slope[v] = load(slopes + j * WIDTH + v * LANES);
      UNROLLED for (int i = 0; i < AXES; i++) {
        const Vector run = splat(runs.values[j * runs.d + axis + i]);
        UNROLLED for (int v = 0; v < VECTORS; v++) sums[i][v] = mulAdd(run - point[i][v], slope[v], sums[i][v]);
      }
    }
    UNROLLED for (int i = 0; i < AXES; i++) {
      UNROLLED for (int v = 0; v < VECTORS; v++) store(own + i * WIDTH + v * LANES, sums[i][v]);
    }
  }
  if constexpr (AXES > 1) gather<(AXES + 1) / 2, VECTORS>(runs, axis, points, slopes);
}

// Replaces the points by the gradient in them of Σⱼ weights[j]·k(point, runⱼ). `spare` is a panel to work in.
void pullBack(Runs runs, Panel weights, Panel points, double* spare) {
  fillDecays(runs, spare, points,
             [=](Vector t, Index at) { return slopeOverDecay(runs.kernel, t) * load(weights.values + at); });
  if (points.isNarrow()) gather<6, 1>(runs, 0, points.values, spare);
  else gather<3, 2>(runs, 0, points.values, spare);
}

}  // namespace

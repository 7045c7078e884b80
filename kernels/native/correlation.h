// As kernels/wasm/correlation.ts.
#pragma once
#include "panel.h"

namespace {

enum Kernel { Matern52, Matern32, Gaussian };

constexpr double CUTOFF = 230;

// exp(−t) for 0 ≤ t ≤ CUTOFF, as 2ᵏ·exp(r) with |r| ≤ log(2)/2, where the series to degree 13 is exact.
ALWAYS_INLINE Vector decay(Vector t) {
  // 1.5·2⁵² + 1023: adding it leaves an integer, as a biased exponent, in the lowest bits.
  const Vector shifter = splat(6755399441056767.0);
  const Vector shifted = less(shifter, t, splat(1.4426950408889634));
  const Vector minusK = shifter - shifted;
  const Vector r = mulAdd(minusK, splat(1.9082149292705877e-10), mulAdd(minusK, splat(0.6931471803691238), -t));
  const Vector r2 = r * r;
  Vector even = splat(1.0 / 479001600), odd = splat(1.0 / 6227020800);
  constexpr double FACTORIALS[] = {3628800, 39916800, 40320, 362880, 720, 5040, 24, 120, 2, 6};
  UNROLLED for (int k = 0; k < 10; k += 2) {
    even = mulAdd(even, r2, splat(1 / FACTORIALS[k]));
    odd = mulAdd(odd, r2, splat(1 / FACTORIALS[k + 1]));
  }
  const Vector power = (Vector)((Bits)shifted << 52);
  const Vector value = mulAdd(mulAdd(mulAdd(odd, r, even), r2, r), power, power);
  return (Vector)((Bits)value & ~(Bits)(t >= splat(CUTOFF)));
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

// Several runs at once, since each sum is a chain that waits on itself.
template <int ROWS>
ALWAYS_INLINE void exponentTile(Kernel kernel, double* out, const double* points, const double* runs, Index d) {
  Vector sums[ROWS] = {};
  for (Index axis = 0; axis < d; axis++) {
    const Vector point = load(points + axis * WIDTH);
    UNROLLED for (int j = 0; j < ROWS; j++) {
      const Vector gap = splat(runs[j * d + axis]) - point;
      sums[j] = mulAdd(gap, gap, sums[j]);
    }
  }
  UNROLLED for (int j = 0; j < ROWS; j++) store(out + j * WIDTH, exponent(kernel, sums[j]));
}

// For one vector of lanes.
void exponents(Runs runs, double* out, const double* points) {
  const auto [kernel, count, d, values] = runs;
  Index j = 0;
  for (; j + 4 <= count; j += 4) exponentTile<4>(kernel, out + j * WIDTH, points, values + j * d, d);
  for (; j < count; j++) exponentTile<1>(kernel, out + j * WIDTH, points, values + j * d, d);
}

// Fills a panel with the correlations between the runs and the points.
void correlate(Runs runs, Panel out, Panel points) {
  for (Index lane = 0; lane < out.width; lane += LANES) {
    exponents(runs, out.values + lane, points.values + lane);
    for (double* at = out.values + lane; at < out.row(runs.count); at += WIDTH) {
      const Vector t = load(at);
      store(at, decay(t) * valueOverDecay(runs.kernel, t));
    }
  }
}

template <int AXES>
ALWAYS_INLINE void gatherTile(double* points, const double* slopes, const double* runs, Index count, Index d) {
  Vector point[AXES], sums[AXES] = {};
  UNROLLED for (int i = 0; i < AXES; i++) point[i] = load(points + i * WIDTH);
  for (Index j = 0; j < count; j++) {
    const Vector slope = load(slopes + j * WIDTH);
    UNROLLED for (int i = 0; i < AXES; i++) sums[i] = mulAdd(splat(runs[j * d + i]) - point[i], slope, sums[i]);
  }
  UNROLLED for (int i = 0; i < AXES; i++) store(points + i * WIDTH, sums[i]);
}

// Replaces the points by the gradient in them of Σⱼ weights[j]·k(point, runⱼ). `spare` is a panel to work in.
void pullBack(Runs runs, Panel weights, Panel points, double* spare) {
  const auto [kernel, count, d, values] = runs;
  for (Index lane = 0; lane < points.width; lane += LANES) {
    double* slopes = spare + lane;
    double* own = points.values + lane;
    exponents(runs, slopes, own);
    for (Index j = 0; j < count; j++) {
      const Vector t = load(slopes + j * WIDTH);
      store(slopes + j * WIDTH, decay(t) * slopeOverDecay(kernel, t) * load(weights.row(j) + lane));
    }
    Index axis = 0;
    for (; axis + 4 <= d; axis += 4) gatherTile<4>(own + axis * WIDTH, slopes, values + axis, count, d);
    for (; axis + 2 <= d; axis += 2) gatherTile<2>(own + axis * WIDTH, slopes, values + axis, count, d);
    if (axis < d) gatherTile<1>(own + axis * WIDTH, slopes, values + axis, count, d);
  }
}

}  // namespace

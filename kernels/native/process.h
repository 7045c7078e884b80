// As kernels/wasm/process.ts.
#pragma once
#include "correlation.h"
#include "task.h"

namespace {

constexpr double LEAST_VARIANCE = 1e-18;

// Calls `visit` with each panel of the task's points, packed at the start of the scratch.
template <typename Visit>
ALWAYS_INLINE void forEachPanelOf(const double* x, Index d, const Task& task, Visit visit) {
  for (Index first = task.start; first < task.end; first += WIDTH) {
    const Panel points{task.scratch, min(WIDTH, task.end - first)};
    pack(points, d, x + first * d, 1, d);
    visit(points, first);
  }
}

void correlation(const Task& task) {
  Reader in(task);
  const Kernel kernel = Kernel(in.count());
  const Index n = in.count(), d = in.count();
  const double *a = in.address(), *b = in.address();
  double* out = in.address();
  forEachPanelOf(a, d, task, [&](Panel points, Index first) {
    correlate({kernel, n, d, b}, points.from(d), points);
    unpack(points.from(d), n, out + first * n, 1, n);
  });
}

void selfCorrelation(const Task& task) {
  Reader in(task);
  const Kernel kernel = Kernel(in.count());
  const Index n = in.count(), d = in.count();
  const double* x = in.address();
  double* out = in.address();
  forEachPanelOf(x, d, task, [&](Panel points, Index first) {
    correlate({kernel, n - first, d, x + first * d}, points.from(d), points);
    unpackSymmetric(points.from(d), n, first, out);
  });
}

void correlationGradient(const Task& task) {
  Reader in(task);
  const Kernel kernel = Kernel(in.count());
  const Index n = in.count(), d = in.count();
  const double *a = in.address(), *b = in.address(), *dy = in.address();
  const Index runStep = in.count(), pointStep = in.count();
  const double factor = in.number();
  double* out = in.address();
  forEachPanelOf(a, d, task, [&](Panel points, Index first) {
    const Panel weights = points.from(d);
    pack(weights, n, dy + first * pointStep, runStep, pointStep);
    pullBack({kernel, n, d, b}, weights, points, weights.row(n));
    scaleBy(points, d, factor);
    unpack(points, d, out + first * d, 1, d);
  });
}

// The arguments that krige and its gradient share, in order.
struct Process {
  Reader& in;
  const Kernel kernel = Kernel(in.count());
  const Index n = in.count(), d = in.count(), q = in.count(), columns = in.count();
  const double sdScale = in.number();
  const double *x = in.address(), *trend = in.address();
  const Index trendStep = in.count();
  const double *inverseScales = in.address(), *runs = in.address(), *lower = in.address(), *weights = in.address();
  double* memo = in.address();
  // A panel has n rows of v, then the rows of t, then one of the variance.
  const Index height = n + columns + 1;

  void applyScales(Panel points) const {
    for (Index axis = 0; axis < d; axis++) scaleBy(points.from(axis), 1, inverseScales[axis]);
  }

  void posterior(const Task& task, Panels panels) const {
    forEachPanelOf(x, d, task, [&](Panel points, Index first) {
      applyScales(points);
      correlate({kernel, n, d, runs}, panels.at(first), points);
    });
    solveForward(lower, n, panels);
    panels.forEach([&](Panel v, Index first) {
      const Panel t = v.from(n);
      double* variance = t.row(columns);
      pack(t, columns, trend + first * trendStep, 1, trendStep);
      negate(t, columns);
      subtractProduct(t, columns, {weights, 1, columns}, v, n);
      negate(t, columns);
      zero(variance, WIDTH);
      addSquares(variance, v, n);
      for (Index lane = 0; lane < WIDTH; lane++) variance[lane] = 1 - variance[lane];
      addSquares(variance, t.from(q), columns - q);
    });
  }
};

void krige(const Task& task) {
  Reader in(task);
  const Process p{in};
  double *mean = in.address(), *sd = in.address();
  const Panels panels(task, p.memo ? p.memo + task.start * p.height : task.scratch + p.d * WIDTH, p.height);
  p.posterior(task, panels);
  panels.forEach([&](Panel v, Index first) {
    unpack(v.from(p.n), p.q, mean + first * p.q, 1, p.q);
    for (Index lane = 0; lane < v.width; lane++) {
      const double variance = v.row(p.n + p.columns)[lane];
      sd[first + lane] = p.sdScale * __builtin_sqrt(variance < LEAST_VARIANCE ? LEAST_VARIANCE : variance);
    }
  });
}

void krigeGradient(const Task& task) {
  Reader in(task);
  const Process p{in};
  const double *dMean = in.address(), *dSd = in.address();
  double *dx = in.address(), *dTrend = in.address();
  double* spare = task.scratch + p.d * WIDTH;
  const Panels panels(task, spare + p.n * WIDTH, p.height);
  if (p.memo) __builtin_memcpy(panels.values, p.memo + task.start * p.height, 8 * panels.size());
  else p.posterior(task, panels);
  panels.forEach([&](Panel v, Index first) {
    const Panel t = v.from(p.n);
    double* u = t.row(p.columns);
    for (Index lane = 0; lane < WIDTH; lane++) {
      const bool isFlat = lane >= v.width || u[lane] <= LEAST_VARIANCE;
      u[lane] = isFlat ? 0 : dSd[first + lane] * p.sdScale / __builtin_sqrt(u[lane]);
    }
    scale(v, p.n + p.columns, load(u), load(u + LANES));
    pack(t, p.q, dMean + first * p.q, 1, p.q);
    unpack(t, p.columns, dTrend + first * p.columns, 1, p.columns);
    subtractProduct(v, p.n, {p.weights, p.columns, 1}, t, p.columns);
  });
  solveBackward(p.lower, p.n, panels);
  forEachPanelOf(p.x, p.d, task, [&](Panel points, Index first) {
    p.applyScales(points);
    pullBack({p.kernel, p.n, p.d, p.runs}, panels.at(first), points, spare);
    p.applyScales(points);
    negate(points, p.d);
    unpack(points, p.d, dx + first * p.d, 1, p.d);
  });
}

}  // namespace

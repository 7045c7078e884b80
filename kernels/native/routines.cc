// Compiled once for each instruction set.
#include "linear-algebra.h"
#include "process.h"

#ifdef __AVX512F__
void runWithAvx512(const Task& task) {
#else
void runWithAvx2(const Task& task) {
#endif
  // In the order of `ROUTINES` in `src/tensor/wasm/routines.ts`.
  static void (*const ROUTINES[])(const Task&) = {
      multiply, solve, cholesky, updatedInverse, correlation, selfCorrelation, correlationGradient, krige, krigeGradient,
  };
  // Far-off points leave subnormal numbers in a factor, and some processors take a hundred cycles over each.
  constexpr unsigned FLUSH_SUBNORMALS = 0x8040;
  const unsigned mode = _mm_getcsr();
  _mm_setcsr(mode | FLUSH_SUBNORMALS);
  ROUTINES[task.routine](task);
  _mm_setcsr(mode);
}

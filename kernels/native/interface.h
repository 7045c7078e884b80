// What the addon and the routines of each instruction set share.
#pragma once

// One task of a routine. `src/tensor/wasm/routines.ts` lists the routines and their arguments.
struct Task {
  int routine;
  // The start of the WebAssembly memory, from which addresses count.
  char* memory;
  const double* arguments;
  // The columns or points to work on.
  long start, end;
  double* scratch;
};

void runWithAvx2(const Task& task);
void runWithAvx512(const Task& task);

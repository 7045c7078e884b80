import { cholesky, multiply, solve, updatedInverse } from './linear-algebra';
import { correlation, correlationGradient, krige, krigeGradient, selfCorrelation } from './process';
import { readFrom } from './task';

/** In the order of `ROUTINES` in `src/tensor/wasm/routines.ts`. */
enum Routine {
  Multiply,
  Solve,
  Cholesky,
  UpdatedInverse,
  Correlation,
  SelfCorrelation,
  CorrelationGradient,
  Krige,
  KrigeGradient,
}

/** Runs a routine on the columns [start, end). Its arguments are the numbers at `job`. */
export function runTask(routine: Routine, job: usize, start: usize, end: usize, scratch: usize): void {
  readFrom(job);
  switch (routine) {
    case Routine.Multiply:
      return multiply(start, end, scratch);
    case Routine.Solve:
      return solve(start, end, scratch);
    case Routine.Cholesky:
      return cholesky(start, end, scratch);
    case Routine.UpdatedInverse:
      return updatedInverse(start, end, scratch);
    case Routine.Correlation:
      return correlation(start, end, scratch);
    case Routine.SelfCorrelation:
      return selfCorrelation(start, end, scratch);
    case Routine.CorrelationGradient:
      return correlationGradient(start, end, scratch);
    case Routine.Krige:
      return krige(start, end, scratch);
    case Routine.KrigeGradient:
      return krigeGradient(start, end, scratch);
  }
}

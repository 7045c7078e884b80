/** The paper's ρ̂: the correlation in Σ̂, for outputs that share R. */
import { clamp, indexes } from '../../support/vectors.js';
import type { Dataset } from '../data/dataset.js';
import { isMeasured } from '../data/output.js';
import { solveProcess, type Process } from '../gp/process.js';
import type { Pattern } from '../gp/sample.js';
import type { Predictor } from './predictor.js';

/** Some outputs, the runs that measured them all, and their correlation there. */
export interface Coupling extends Pattern {
  readonly process: Process;
  readonly correlation: number[][];
}

/** With two complete runs, the estimate of ρ is always ±1. */
const LEAST_RUNS_FOR_CORRELATION = 3;

/** From the predictors of one part. They are several only if its outputs were measured at different runs. */
export function couplingOf(data: Dataset, predictors: Predictor[]): Coupling | undefined {
  const outputs = predictors.flatMap((predictor) => predictor.outputs).sort((a, b) => a.column - b.column);
  const rows = outputs[0].rows.filter((row) => outputs.every((output) => isMeasured(output, row)));
  const [{ process: first }] = predictors;
  if (!first || outputs.length < 2 || rows.length < LEAST_RUNS_FOR_CORRELATION) return undefined;
  const process = predictors.length === 1 ? first : solveProcess(data, { ...first, outputs, rows });
  const [{ covariance }, q] = [process, outputs.length];
  const correlation = indexes(q).map((i) =>
    indexes(q).map((j) => {
      const scale = Math.sqrt(covariance[i * q + i] * covariance[j * q + j]);
      return i === j ? 1 : scale > 1e-20 ? clamp(covariance[i * q + j] / scale, -1, 1) : 0;
    }),
  );
  return { outputs, rows, process, correlation };
}

/** The predictor of measured numbers: a Gaussian process, for one output or for several that share R. */
import { withOutput, type Dataset } from '../data/dataset.js';
import { isMeasured, type Output } from '../data/output.js';
import { withoutChanceTies } from '../data/ties.js';
import { standardised } from '../data/warp.js';
import { extendedFactor } from '../gp/factor.js';
import { processErrors } from '../gp/leave-one-out.js';
import { krigingGraph, loadingsOf, sigmaOf, solveProcess, type Process } from '../gp/process.js';
import { patternsOf } from '../gp/sample.js';
import { withStatedNoise } from '../selection/group.js';
import type { FitPredictors, Predictor } from './predictor.js';

/** The process with fantasies at those of some runs that it lacks. A fantasy says nothing of Σ. */
export function withFantasies(process: Process, data: Dataset, rows: number[]): Process {
  const added = rows.filter((row) => !isMeasured(process.outputs[0], row));
  if (added.length === 0) return process;
  const [{ factor, rows: earlier }, known] = [process, process.rows.length];
  const plan = { ...process, rows: [...earlier, ...added] };
  const extended = solveProcess(data, plan, (R) => extendedFactor(R, { factor, known }), known);
  return { ...extended, covariance: process.covariance };
}

export function kriging(process: Process, { outputs }: Dataset): Predictor {
  const nugget = process.context.fitsNoise ? Math.exp(process.hyperparameters.logNugget) : 0;
  return {
    process,
    source: process,
    outputs: process.outputs,
    parents: process.trend.regressors.map((column) => outputs[column]),
    loadings: loadingsOf(process),
    noiseVariances: process.outputs.map((_, position) => sigmaOf(process, position) ** 2 * nugget),
    graph: () => krigingGraph(process),
    condition: (data, rows) => kriging(withFantasies(process, data, rows), data),
    leaveOneOut: ({ points }) => processErrors(process, points.length),
  };
}

/** Only the fit tells whether readings tie with a limit by chance. */
function judgingTies(process: Process, data: Dataset): Process {
  const { noiseVariances } = kriging(process, data);
  const outputs = process.outputs.map((output, position) => {
    const slope = Math.exp(output.transform.logSlope(output.min > -Infinity ? output.min : output.max));
    return withoutChanceTies(output, data.problem, Math.sqrt(noiseVariances[position]) / slope);
  });
  return { ...process, outputs };
}

export const fitKriging: FitPredictors = (given, tune) => {
  const group = withStatedNoise(given);
  const { form, hyperparameters } = tune(group);
  const outputs = group.outputs.map((output, position) => standardised(output, form.warps[position]));
  const withAll = (all: Dataset, output: Output): Dataset => withOutput(all, output);
  const warped = outputs.reduce(withAll, group.data);
  const processes = patternsOf(outputs).map((pattern) =>
    judgingTies(
      solveProcess(
        warped,
        { ...pattern, trend: form, hyperparameters, context: group.context },
        group.context.factorFor?.(pattern.outputs[0].column),
      ),
      warped,
    ),
  );
  const data = processes.flatMap((process) => process.outputs).reduce(withAll, warped);
  return { data, predictors: processes.map((process) => kriging(process, data)) };
};

/** How well each run is predicted from the others, at the fitted hyperparameters. */
import { read, scoped } from '../tensor/index.js';
import { processErrors, type Errors } from './leave-one-out.js';
import { signedDistances } from './pass-fail.js';
import { responsePredictor } from './posterior.js';
import { loadingsOf, type Process } from './process.js';
import { solveProcess, type Surrogate } from './surrogate.js';
import { toLatent } from './warp.js';

const MOST_FOLDS = 20;

/** A run's verdict shapes its neighbours' distances, so those are found again without it, a fold at a time. */
function passFailErrors(surrogate: Surrogate, process: Process): Errors {
  const { points, problem, features, latents, scalings } = surrogate;
  const [output] = process.outputs;
  const { values } = surrogate.responses[output];
  const errors = { error: new Float64Array(points.length), variance: new Float64Array(points.length) };
  const folds = Math.min(MOST_FOLDS, process.rows.length);
  for (let fold = 0; fold < folds; fold++) {
    const held = process.rows.filter((_, index) => index % folds === fold);
    const rows = process.rows.filter((_, index) => index % folds !== fold);
    const verdicts = new Array<boolean | undefined>(points.length).fill(undefined);
    for (const row of rows) verdicts[row] = values[row] > 0;
    const latent = signedDistances(verdicts, points, problem.space).map((value) =>
      toLatent(value, scalings[output]),
    );
    const solved = solveProcess(
      { ...surrogate, latents: latents.with(output, latent) },
      { ...process, rows },
    );
    const [mean, sd] = scoped(() => {
      const [marginal] = responsePredictor(
        surrogate,
        solved,
      )(features.encode(held.map((row) => points[row])));
      return [read(marginal.mean), read(marginal.sd)];
    });
    held.forEach((row, index) => {
      errors.error[row] = latents[output][row] - mean[index];
      errors.variance[row] = sd[index] ** 2;
    });
  }
  return errors;
}

/** By response. The whole run is left out, so the objective inherits the errors of its regressors. */
export function crossValidationErrors(surrogate: Surrogate): (Errors | undefined)[] {
  const { responses, problem, points } = surrogate;
  const all = new Array<Errors | undefined>(responses.length);
  for (const process of surrogate.processes.filter(({ outputs }) => outputs[0] < problem.outputs.length)) {
    const { isPassFail } = responses[process.outputs[0]];
    const own = isPassFail ? [passFailErrors(surrogate, process)] : processErrors(process, points.length);
    own.forEach((errors, position) => {
      loadingsOf(process).forEach((beta, index) => {
        const inherited = all[process.regressors[index]]!;
        for (const row of process.rows) {
          errors.error[row] += beta * inherited.error[row];
          errors.variance[row] += beta ** 2 * inherited.variance[row];
        }
      });
      all[process.outputs[position]] = errors;
    });
  }
  return all;
}

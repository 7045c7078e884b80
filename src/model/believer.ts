import { indexes } from '../support/vectors.js';
import { latentMarginals } from './posterior.js';
import { loadingsOf } from './process.js';
import { processOf, solveProcess, type Surrogate } from './surrogate.js';
import { latentLimits } from './warp.js';

/**
 * A pending run's constraints are believed to fall this many standard deviations on the unsafe side. Were a
 * gamble believed to pay, each later run of a batch would have to be a wilder one; so they hedge instead.
 */
const PESSIMISM = 0.5;

/** The latent values, with those that some runs lack filled in from the posterior. */
function believedLatents(surrogate: Surrogate, rows: number[]): Float64Array[] {
  const { observations, responses, scalings } = surrogate;
  const marginals = latentMarginals(surrogate, rows);
  const latents = surrogate.latents.map((latent) => latent.slice());
  const objective = processOf(surrogate, 0);
  const loadings = objective ? loadingsOf(objective) : [];
  rows.forEach((row, index) => {
    let inherited = 0;
    for (let output = responses.length - 1; output >= 0; output--) {
      const marginal = marginals[output];
      if (!marginal) continue;
      const mean = marginal.mean[index];
      if (Number.isNaN(latents[output][row])) {
        const [lower, upper] = latentLimits(responses[output], scalings[output]);
        const unsafe = observations[row].state !== 'pending' ? 0 : upper - mean < mean - lower ? 1 : -1;
        latents[output][row] = mean + (output === 0 ? inherited : unsafe * PESSIMISM * marginal.sd[index]);
      }
      inherited +=
        (loadings[objective?.regressors.indexOf(output) ?? -1] ?? 0) * (latents[output][row] - mean);
    }
  });
  return latents;
}

/**
 * The surrogate as it would be if the pending and lost runs returned what it expects of them (the kriging
 * believer). The uncertainty around those runs is then gone, so nothing is gained by going there again.
 */
export function believe(surrogate: Surrogate): Surrogate {
  const { observations, lost, responses } = surrogate;
  const rows = [
    ...lost,
    ...indexes(observations.length).filter((row) => observations[row].state === 'pending'),
  ];
  if (rows.length === 0) return surrogate;
  const believing = { ...surrogate, latents: believedLatents(surrogate, rows) };
  const processes = surrogate.processes.map((process) => {
    const added = rows.filter((row) => Number.isNaN(responses[process.outputs[0]].values[row]));
    if (added.length === 0) return process;
    const plan = { ...process, rows: [...process.rows, ...added] };
    return { ...solveProcess(believing, plan, process.rows.length), covariance: process.covariance };
  });
  return { ...believing, processes };
}

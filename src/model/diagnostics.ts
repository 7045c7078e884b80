/** What a fitted model says of its own runs: their noise, how well each is predicted, and which outputs move together. */
import { LEAST_NOISE, typicalNoise } from './data/noise.js';
import type { Output } from './data/output.js';
import type { Moments } from './data/transform.js';
import { loadingsOf, sigmaOf, solveProcess } from './gp/process.js';
import { inheritedShift, readSpread } from './parents.js';
import { possibleParents } from './predictors/arrangement.js';
import { mostTerms } from './selection/stepwise.js';
import { correlationAmong, predictorOf, type Surrogate } from './surrogate.js';

/** The latent standard deviation of one measurement about the true value. */
export function noiseOf(surrogate: Surrogate, output: Output): number {
  const { outputs, parents, loadings, noiseVariances } = predictorOf(surrogate, output);
  // Every score asks for this, and plain numbers spare a GPU the downloads.
  const inherited = parents.map((parent, j) => loadings[j] * noiseOf(surrogate, parent));
  return Math.hypot(...inherited, Math.sqrt(noiseVariances[outputs.indexOf(output)]));
}

/** The same in the output's unit, near a value. A fitted noise is even on the latent scale, so it follows a warp. */
export function noiseNear(surrogate: Surrogate, output: Output, value: number): number {
  if (output.noise) return typicalNoise(output);
  return noiseOf(surrogate, output) / Math.exp(output.transform.logSlope(value));
}

export function isNoisy(surrogate: Surrogate, output: Output): boolean {
  return output.noise && output.varies ? typicalNoise(output) > 0 : noiseOf(surrogate, output) > LEAST_NOISE;
}

export function noisyOutputs(surrogate: Surrogate): Output[] {
  return surrogate.outputs.filter((output) => isNoisy(surrogate, output));
}

/**
 * By column and run, the prediction of a latent measurement from the other runs, at the fitted hyperparameters.
 * The whole run is left out, so an output inherits the errors of its parents.
 */
export function leaveOneOut(surrogate: Surrogate): Moments[] {
  const all: { error: Float64Array; sd: Float64Array }[] = [];
  for (const { outputs, parents, loadings, ...predictor } of surrogate.predictors) {
    if (outputs[0].role === 'completion') continue;
    const inherited = parents.map(({ column }) => all[column]);
    const [errors, sds] = [inherited.map(({ error }) => error), inherited.map(({ sd }) => sd)];
    predictor.leaveOneOut(surrogate).forEach(({ error, variance }, position) => {
      all[outputs[position].column] = {
        error: error.map(
          (own, row) =>
            own +
            inheritedShift(
              loadings,
              errors.map((each) => each[row]),
            ),
        ),
        sd: readSpread(loadings, sds, variance.map(Math.sqrt)).sd,
      };
    });
  }
  return all.map(({ error, sd }, column) => ({
    mean: error.map((miss, row) => surrogate.latents[column][row] - miss),
    sd,
  }));
}

/** The prior correlation of an output with each possible parent, also those left out for want of evidence. */
function parentCorrelations(surrogate: Surrogate, child: Output): Map<Output, number> {
  const { process: fitted } = predictorOf(surrogate, child);
  if (!fitted) return new Map();
  const regressors = possibleParents(surrogate, child).map(({ column }) => column);
  const hasRoom = regressors.length + fitted.trend.monomials.length < mostTerms(fitted.rows.length);
  const process =
    hasRoom && regressors.length > fitted.trend.regressors.length
      ? solveProcess(surrogate, { ...fitted, trend: { ...fitted.trend, regressors } })
      : fitted;
  const parents = process.trend.regressors.map((column) => surrogate.outputs[column]);
  const sigmas = parents.map((parent) => [sigmaOf(predictorOf(surrogate, parent).process!)]);
  const { rho } = readSpread(loadingsOf(process), sigmas, [sigmaOf(process)]);
  return new Map(parents.map((parent, j) => [parent, rho[j]]));
}

/** The prior correlation matrix of some outputs, with the user's signs. */
export function priorCorrelation(surrogate: Surrogate, outputs: Output[]): number[][] {
  const { coupling } = surrogate;
  const inherited = outputs.map((output) => parentCorrelations(surrogate, output));
  return outputs.map((a, i) =>
    outputs.map((b, j) => {
      const latent =
        coupling?.outputs.includes(a) && coupling.outputs.includes(b)
          ? correlationAmong(coupling, [a, b])[0][1]
          : (inherited[i].get(b) ?? inherited[j].get(a) ?? 0);
      return i === j ? 1 : a.sign * b.sign * latent || 0;
    }),
  );
}

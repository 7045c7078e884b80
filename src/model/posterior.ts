import { constant, read, scoped, tf, type Tensor } from '../tensor/index.js';
import { withRole } from './data/dataset.js';
import type { Output } from './data/output.js';
import type { Marginal, Moments } from './data/transform.js';
import { encodeRows } from './gp/sample.js';
import { inheritedSpread } from './parents.js';
import { correlationAmong, linkedTo, type Surrogate } from './surrogate.js';

/** The outputs that are `linkedTo` another, side by side, with their correlation to it. Each is [m, J]. */
export interface Link extends Marginal {
  readonly rho: Tensor;
}

/** The joint normal distribution of the latent outputs at each of m points. The lists are by column. */
export interface Posterior {
  /** The points' features, [m, D]. */
  readonly x: Tensor;
  readonly marginals: Marginal[];
  readonly links: (Link | undefined)[];
}

export function sideBySide(marginals: Marginal[], outputs: readonly Output[]): Marginal {
  const join = (key: keyof Marginal): Tensor => {
    const columns = outputs.map(({ column }) => marginals[column][key]);
    return columns.length > 1 ? tf.concat(columns, 1) : columns[0];
  };
  return { mean: join('mean'), sd: join('sd') };
}

/** Uploads a surrogate, and returns the graph from features [m, D] to the posterior. */
export function posteriorGraph(surrogate: Surrogate): (x: Tensor) => Posterior {
  const { predictors, coupling } = surrogate;
  const parts = predictors.map((predictor) => ({
    ...predictor,
    predict: predictor.graph(),
    beta: predictor.parents.length > 0 ? constant(predictor.loadings) : undefined,
  }));
  const coupled = withRole(surrogate, 'objective').flatMap((output) => {
    if (!coupling?.outputs.includes(output)) return [];
    const others = linkedTo(surrogate, output);
    return { output, others, rho: constant(correlationAmong(coupling, [output, ...others])[0].slice(1)) };
  });
  return (x) => {
    const [marginals, links]: [Marginal[], Link[]] = [[], []];
    for (const { outputs, parents, predict, beta } of parts) {
      const z = beta && sideBySide(marginals, parents);
      predict(x, z?.mean).forEach((own, position) => {
        const { column } = outputs[position];
        marginals[column] = own;
        if (!z) return;
        const { sd, rho } = inheritedSpread(beta, z.sd, own.sd);
        [marginals[column], links[column]] = [
          { mean: own.mean, sd },
          { ...z, rho },
        ];
      });
    }
    for (const { output, others, rho } of coupled) {
      // Under Σ ⊗ R the posterior correlation is ρ at every x.
      const z = sideBySide(marginals, others);
      links[output.column] = { ...z, rho: tf.broadcastTo(rho, z.mean.shape) };
    }
    return { x, marginals, links };
  };
}

export function readMoments({ mean, sd }: Marginal): Moments {
  return { mean: read(mean), sd: read(sd) };
}

/** The latent posterior at some runs, by column. */
export function momentsAtRuns(surrogate: Surrogate, rows: number[]): Moments[] {
  return scoped(() => posteriorGraph(surrogate)(encodeRows(surrogate, rows)).marginals.map(readMoments));
}

import { constant, read, scoped, tf, type Tensor } from '../tensor/index.js';
import { withRole } from './data/dataset.js';
import type { Output } from './data/output.js';
import type { Marginal, Moments } from './data/transform.js';
import { encodeRows } from './gp/sample.js';
import { inheritedSpread } from './parents.js';
import { correlationAmong, linkedTo, type Surrogate } from './surrogate.js';

/** The outputs of one predictor, side by side, so that a hundred constraints take no more ops than one. */
export interface Block extends Marginal {
  readonly outputs: readonly Output[];
}

/** The outputs that are `linkedTo` another, side by side, with their correlation to it. Each is [m, J]. */
export interface Link extends Marginal {
  readonly rho: Tensor;
}

/** The joint normal distribution of the latent outputs at each of m points. */
export interface Posterior {
  /** The points' features, [m, D]. */
  readonly x: Tensor;
  readonly blocks: Block[];
  /** By column. */
  readonly links: (Link | undefined)[];
}

export function joined(marginals: Marginal[]): Marginal {
  const join = (tensors: Tensor[]): Tensor => (tensors.length > 1 ? tf.concat(tensors, 1) : tensors[0]);
  return { mean: join(marginals.map(({ mean }) => mean)), sd: join(marginals.map(({ sd }) => sd)) };
}

/** The marginals of some outputs, as [m, outputs]. It takes the fewest ops when they come `inBlockOrder`. */
export function sideBySide({ blocks }: Pick<Posterior, 'blocks'>, outputs: readonly Output[]): Marginal {
  const pieces: Marginal[] = [];
  for (let first = 0, width; first < outputs.length; first += width) {
    const block = blocks.find((each) => each.outputs.includes(outputs[first]))!;
    const start = block.outputs.indexOf(outputs[first]);
    for (width = 1; first + width < outputs.length; width++)
      if (block.outputs[start + width] !== outputs[first + width]) break;
    const cut = (whole: Tensor): Tensor => tf.slice(whole, [0, start], [-1, width]);
    pieces.push(width === block.outputs.length ? block : { mean: cut(block.mean), sd: cut(block.sd) });
  }
  return joined(pieces);
}

export function inBlockOrder({ predictors }: Surrogate, outputs: readonly Output[]): Output[] {
  return predictors.flatMap((predictor) => predictor.outputs.filter((output) => outputs.includes(output)));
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
    const [blocks, links]: [Block[], Link[]] = [[], []];
    for (const { outputs, parents, predict, beta } of parts) {
      const z = beta && sideBySide({ blocks }, parents);
      const own = predict(x, z?.mean);
      const spread = z && inheritedSpread(beta, z.sd, own.sd);
      blocks.push({ outputs, mean: own.mean, sd: (spread ?? own).sd });
      if (spread) links[outputs[0].column] = { ...z, rho: spread.rho };
    }
    for (const { output, others, rho } of coupled) {
      // Under Σ ⊗ R the posterior correlation is ρ at every x.
      const z = sideBySide({ blocks }, others);
      links[output.column] = { ...z, rho: tf.broadcastTo(rho, z.mean.shape) };
    }
    return { x, blocks, links };
  };
}

/** A posterior's marginals as plain arrays, by column. */
export function readMoments({ blocks }: Posterior): Moments[] {
  const moments: Moments[] = [];
  for (const { outputs, mean, sd } of blocks) {
    const [means, sds] = [mean, sd].map((each) => read(outputs.length > 1 ? tf.transpose(each) : each));
    const m = mean.shape[0];
    outputs.forEach(({ column }, j) => {
      moments[column] = { mean: means.slice(j * m, (j + 1) * m), sd: sds.slice(j * m, (j + 1) * m) };
    });
  }
  return moments;
}

/** The latent posterior at some runs, by column. */
export function momentsAtRuns(surrogate: Surrogate, rows: number[]): Moments[] {
  return scoped(() => readMoments(posteriorGraph(surrogate)(encodeRows(surrogate, rows))));
}

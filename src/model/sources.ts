/**
 * The posterior at several points at once. Each Gaussian process is a source of uncertainty, independent of the
 * others, and each output is a sum over sources: its own, and by y = Σ β z + δ those of its parents.
 */
import { indexes } from '../support/vectors.js';
import { cholesky, constant, read, scoped, tf } from '../tensor/index.js';
import type { Output } from './data/output.js';
import { covarianceGraph, type Covariances, type Sites } from './gp/covariance.js';
import { ridgeMask } from './gp/likelihood.js';
import { sigmaOf, type Process } from './gp/process.js';
import { sideBySide, type Posterior } from './posterior.js';
import { predictorOf, type Surrogate } from './surrogate.js';

/** A process of q outputs, as q independent fields of unit variance that share one posterior correlation. */
export interface Source {
  readonly process: Process;
  /** The variance of a measurement's noise, in a field's units. */
  readonly nugget: number;
  /** How far an output moves with each field. Undefined if it does not. */
  loadingsOn(output: Output): number[] | undefined;
  /** The graph from the posterior at any points to a field's covariances with some fixed points. */
  covarianceGraph(fixed: Posterior): (posterior: Posterior) => Covariances;
}

/** The rows of a square root of Σ. Outputs that share a factor only to save work count as independent. */
function rootOf(process: Process, isCoupled: boolean): number[][] {
  const q = process.outputs.length;
  const matrix = (): tf.Tensor => tf.mul(constant(process.covariance, [q, q]), ridgeMask(q));
  const root = isCoupled ? scoped(() => read(cholesky(matrix()))) : undefined;
  return root?.every(Number.isFinite)
    ? indexes(q).map((i) => [...root.subarray(i * q, (i + 1) * q)])
    : indexes(q).map((i) => indexes(q).map((j) => (i === j ? sigmaOf(process, i) : 0)));
}

export function sourcesOf(surrogate: Surrogate): Source[] {
  return surrogate.predictors.flatMap(({ source: process, outputs, parents }) => {
    if (!process) return [];
    const root = rootOf(process, surrogate.coupling?.outputs.includes(outputs[0]) ?? false);
    const loadingsOn = (output: Output): number[] | undefined => {
      if (outputs.includes(output)) return root[outputs.indexOf(output)];
      const child = predictorOf(surrogate, output);
      return child.parents.reduce<number[] | undefined>(
        (sum, parent, j) =>
          loadingsOn(parent)?.map((each, i) => (sum?.[i] ?? 0) + child.loadings[j] * each) ?? sum,
        undefined,
      );
    };
    const sitesOf = (posterior: Posterior): Sites => ({
      x: posterior.x,
      regressors: parents.length > 0 ? sideBySide(posterior, parents).mean : undefined,
    });
    return {
      process,
      nugget: Math.exp(process.hyperparameters.logNugget),
      loadingsOn,
      covarianceGraph(fixed) {
        const graph = covarianceGraph(process, sitesOf(fixed));
        return (posterior) => graph(sitesOf(posterior));
      },
    };
  });
}

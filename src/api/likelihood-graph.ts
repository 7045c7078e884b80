/** The log-likelihood as users call it: in their units, and differentiable in what they pass. */
import { knownNoise } from '../model/data/noise.js';
import { correlationModel } from '../model/gp/hyperparameters.js';
import { logLikelihood } from '../model/gp/likelihood.js';
import type { ProcessPlan } from '../model/gp/process.js';
import { sampleOf } from '../model/gp/sample.js';
import type { Coupling } from '../model/predictors/coupling.js';
import { predictorOf, type Surrogate } from '../model/surrogate.js';
import { widthOf } from '../problem/axis.js';
import { CorboError } from '../support/errors.js';
import { didYouMean } from '../support/nearest.js';
import { constant, tf, type Tensor } from '../tensor/index.js';

export interface GivenHyperparameters {
  lengthScales?: Tensor;
  nugget?: Tensor;
  rho?: Tensor;
}

const NAMES = ['lengthScales', 'nugget', 'rho'];

export function checkShape(name: string, tensor: Tensor, shapes: number[][]): void {
  if (shapes.some((shape) => shape.join() === tensor.shape?.join())) return;
  const given = tensor.shape ? `has shape [${tensor.shape.join(', ')}]` : 'is not a tensor';
  const wanted = shapes.map((shape) => `[${shape.join(', ')}]`).join(' or ');
  throw new CorboError('data', `${name} ${given}. Make it with g.tensor, of shape ${wanted}.`);
}

/** The correlation matrix of the coupled latent outputs. */
function couplingMatrix({ outputs, correlation }: Coupling, rho?: Tensor): Tensor {
  const q = outputs.length;
  if (!rho) return constant(correlation.flat(), [q, q]);
  checkShape('rho', rho, q === 2 ? [[], [2, 2]] : [[q, q]]);
  const offDiagonal = outputs.flatMap((a) => outputs.map((b) => (a === b ? 0 : a.sign * b.sign)));
  const identity = offDiagonal.map((entry) => Number(entry === 0));
  const symmetric = rho.rank === 0 ? rho : tf.mul(tf.add(rho, tf.transpose(rho)), constant(0.5));
  return tf.add(tf.mul(symmetric, constant(offDiagonal, [q, q])), constant(identity, [q, q]));
}

function processLikelihood(
  surrogate: Surrogate,
  process: ProcessPlan,
  given: GivenHyperparameters,
  correlation?: Tensor,
): Tensor {
  const { features, latents } = surrogate;
  const { outputs, rows } = process;
  const own = (tensor: Tensor, rank: number): Tensor =>
    tensor.rank > rank ? tf.unstack(tensor)[outputs[0].column] : tensor;
  const model = { ...correlationModel(process.hyperparameters, process.context) };
  if (given.nugget) model.nugget = own(given.nugget, 0);
  if (given.lengthScales) {
    const perParameter = tf.div(constant(features.parameters.map(widthOf)), own(given.lengthScales, 1));
    const spreading = features.parameters.flatMap((_, index) =>
      features.owners.map((owner) => Number(owner === index)),
    );
    const matrix = constant(spreading, [features.parameters.length, features.width]);
    model.inverseScales = tf.reshape(tf.matMul(tf.expandDims(perParameter, 0), matrix), [features.width]);
  }
  const { logEvidence } = predictorOf(surrogate, outputs[0]);
  if (logEvidence) return logEvidence(model);
  const targets = outputs.map(({ column }) => latents[column]);
  const sample = sampleOf(surrogate, rows, process.trend, targets, knownNoise(outputs[0], rows));
  let logJacobian = 0;
  for (const { transform, values } of outputs)
    for (const row of rows) logJacobian += transform.logSlope(values[row]);
  return tf.add(logLikelihood(sample, model, correlation), constant(logJacobian));
}

/** With gaps, the separable model's likelihood is that of the runs that measured every output. */
export function userLogLikelihood(surrogate: Surrogate, given: GivenHyperparameters): Tensor {
  const { problem, coupling } = surrogate;
  const unknown = Object.keys(given).find((name) => !NAMES.includes(name));
  if (unknown !== undefined) {
    throw new CorboError(
      'option',
      `logLikelihood takes ${NAMES.join(', ')}, and not "${unknown}".${didYouMean(unknown, NAMES)}`,
    );
  }
  const [d, count] = [problem.parameters.length, problem.outputs.length];
  if (given.lengthScales)
    checkShape('lengthScales', given.lengthScales, coupling ? [[d]] : [[d], [count, d]]);
  if (given.nugget) checkShape('nugget', given.nugget, coupling ? [[]] : [[], [count]]);
  if (given.rho && !coupling) {
    throw new CorboError(
      'option',
      'Only the separable model of two or more varying outputs has a rho. Leave it out.',
    );
  }
  const terms = surrogate.predictors.flatMap(
    ({ process, plans = process ? [process] : [], outputs: [output] }) =>
      output.role !== 'completion' && !coupling?.outputs.includes(output)
        ? plans.map((plan) => processLikelihood(surrogate, plan, given))
        : [],
  );
  if (coupling)
    terms.push(processLikelihood(surrogate, coupling.process, given, couplingMatrix(coupling, given.rho)));
  return terms.reduce((sum, term) => tf.add(sum, term), constant(0));
}

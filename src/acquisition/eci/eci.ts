/** Expected constrained improvement (section 4 of the paper), from a surrogate's posterior. */
import { withRole } from '../../model/data/dataset.js';
import type { Output } from '../../model/data/output.js';
import { sideBySide, type Link } from '../../model/posterior.js';
import { correlationAmong, linkedTo, type Surrogate } from '../../model/surrogate.js';
import { constant, logExpectedImprovement, tf, type Tensor } from '../../tensor/index.js';
import { sumOf, type Criterion } from './criterion.js';
import { completionPenalty, limitsGraph, logChanceOfConstants, logIndependentChance } from './feasibility.js';
import {
  logImprovementUnderCorrelated,
  logImprovementUnderIndependent,
  logImprovementUnderOne,
} from './improvement.js';
import { logProposition1 } from './proposition1.js';
import { logDifference, makeConstants } from './truncation.js';

export type Method = 'exact' | 'paper';

/** A graph for log E[max(0, a − y) · 1(the constraints linked to y are met)], for a standardised objective y. */
function improvementGraph(
  surrogate: Surrogate,
  objective: Output,
  method: Method,
): (a: Tensor, z?: Link) => Tensor {
  const linked = linkedTo(surrogate, objective);
  if (linked.length === 0) return (a) => logExpectedImprovement(a);
  const [limitsOf, constants] = [limitsGraph(linked), makeConstants()];
  if (method === 'paper') return (a, z) => logProposition1(a, limitsOf(z!).lower, z!.rho, constants);
  if (linked.length === 1) return (a, z) => logImprovementUnderOne(a, limitsOf(z!), z!.rho, constants);
  if (!surrogate.coupling)
    return (a, z) => logImprovementUnderIndependent(a, limitsOf(z!), z!.rho, constants);
  const matrix = correlationAmong(surrogate.coupling, [...linked, objective]);
  const correlation = constant(matrix.flat(), [matrix.length, matrix.length]);
  return (a, z) => logImprovementUnderCorrelated(a, limitsOf(z!), correlation, constants);
}

/**
 * log ECI = log σ_y + log g(a, b, ρ) + log P(the other constraints are met), in units of the (warped) objective.
 * `incumbent` is y_min on the objective's latent scale. For a posterior under draws, each draw has its own.
 */
export function logEciGraph(
  surrogate: Surrogate,
  objective: Output,
  method: Method,
  incumbent: number | number[],
): Criterion {
  const [logStandard, constants] = [improvementGraph(surrogate, objective, method), makeConstants()];
  const below = (level: number | number[]): Criterion => {
    const best = typeof level === 'number' ? constant(level) : constant(level, [level.length, 1]);
    return ({ blocks, links }) => {
      const { mean, sd } = sideBySide({ blocks }, [objective]);
      const levels = best.size > 1 ? tf.tile(best, [mean.shape[0] / best.size, 1]) : best;
      return tf.add(logStandard(tf.div(tf.sub(levels, mean), sd), links[objective.column]), tf.log(sd));
    };
  };
  const { floor } = objective.transform;
  const [whole, impossible] = [below(incumbent), floor > -Infinity && below(floor)];
  // The part of an improvement that would lie beyond the objective's range cannot be had.
  const improvement: Criterion = impossible
    ? (at) => logDifference(whole(at), impossible(at), constants)
    : whole;
  const linked = linkedTo(surrogate, objective);
  const others = withRole(surrogate, 'constraint').filter((output) => !linked.includes(output));
  return sumOf(
    [improvement, logIndependentChance(surrogate, others), completionPenalty(surrogate)],
    logChanceOfConstants(surrogate) + Math.log(objective.transform.spread),
  );
}

/** The chance that a run meets its limits, and that it yields a result at all. */
import { withRole } from '../../model/data/dataset.js';
import { isAlwaysMet, latentLimits, type Output } from '../../model/data/output.js';
import type { Marginal } from '../../model/data/transform.js';
import { inBlockOrder, sideBySide } from '../../model/posterior.js';
import { correlationAmong, type Surrogate } from '../../model/surrogate.js';
import { constant, tf } from '../../tensor/index.js';
import { sumOf, type Criterion } from './criterion.js';
import { logChanceUnderCorrelated } from './improvement.js';
import { logProbability, makeConstants, type StandardLimits } from './truncation.js';

/** A missing upper limit stands this many standard deviations beyond the lower one. */
const NO_LIMIT = 1e6;
/** A run with an even chance of a result must then promise 8 times the gain of a sure one, and at 90%, 1.15 times. */
const RISK_AVERSION = 3;

/** A graph from some constraints' marginals, side by side, to their standardised limits. */
export function limitsGraph(outputs: readonly Output[]): (z: Marginal) => StandardLimits {
  const limits = outputs.map(latentLimits);
  const lowers = constant(limits.map(([lower]) => lower));
  if (limits.every(([, upper]) => upper === Infinity))
    return ({ mean, sd }) => ({ lower: tf.div(tf.sub(lowers, mean), sd) });
  const [uppers, far] = [constant(limits.map(([, upper]) => Math.min(upper, 1e30))), constant(NO_LIMIT)];
  return ({ mean, sd }) => {
    const lower = tf.div(tf.sub(lowers, mean), sd);
    return { lower, upper: tf.minimum(tf.div(tf.sub(uppers, mean), sd), tf.add(tf.abs(lower), far)) };
  };
}

/** log P(a constraint is met), as a column for each of some constraints. Those that never varied are passed over. */
export function logChanceOfEach(surrogate: Surrogate, constraints: readonly Output[]): Criterion | undefined {
  const outputs = inBlockOrder(surrogate, constraints).filter(({ varies }) => varies);
  if (outputs.length === 0) return undefined;
  const [limitsOf, constants] = [limitsGraph(outputs), makeConstants()];
  return (posterior) => logProbability(limitsOf(sideBySide(posterior, outputs)), constants);
}

/** log P(some constraints are all met), taking them as independent. */
export function logIndependentChance(
  surrogate: Surrogate,
  constraints: readonly Output[],
): Criterion | undefined {
  const logChances = logChanceOfEach(surrogate, constraints);
  if (!logChances) return undefined;
  return (posterior) => {
    const each = logChances(posterior);
    return each.shape[1]! > 1 ? tf.sum(each, 1, true) : each;
  };
}

/** For the constraints that never varied: by Laplace's rule of succession, but certain once met twice. */
export function logChanceOfConstants(surrogate: Surrogate): number {
  return withRole(surrogate, 'constraint').reduce((sum, output) => {
    const [met, runs] = [isAlwaysMet(output), output.rows.length];
    return output.varies || (met && runs > 1) ? sum : sum + Math.log((met ? runs + 1 : 1) / (runs + 2));
  }, 0);
}

/** log P(every limit is met) */
export function logFeasible(surrogate: Surrogate): Criterion {
  const { coupling } = surrogate;
  const constraints = withRole(surrogate, 'constraint');
  const joint = constraints.filter((output) => coupling?.outputs.includes(output));
  if (!coupling || joint.length < 2)
    return sumOf([logIndependentChance(surrogate, constraints)], logChanceOfConstants(surrogate));
  const [limitsOf, constants] = [limitsGraph(joint), makeConstants()];
  const correlation = constant(correlationAmong(coupling, joint).flat(), [joint.length, joint.length]);
  const correlated: Criterion = (posterior) =>
    logChanceUnderCorrelated(limitsOf(sideBySide(posterior, joint)), correlation, constants);
  const rest = logIndependentChance(
    surrogate,
    constraints.filter((output) => !joint.includes(output)),
  );
  return sumOf([rest, correlated], logChanceOfConstants(surrogate));
}

/**
 * log P − c (log P)², for the chance P that the run yields a result. ECI × P alone would keep going back to a region
 * that fails: a lost run does not correct the objective's model, so the gain that it promises there never shrinks.
 * Accidents are left out of P, as they are the same everywhere.
 */
export function completionPenalty(surrogate: Surrogate): Criterion | undefined {
  const logChanceAt = logIndependentChance(surrogate, withRole(surrogate, 'completion'));
  if (!logChanceAt) return undefined;
  const aversion = constant(RISK_AVERSION);
  return (posterior) => {
    const logChance = logChanceAt(posterior);
    return tf.sub(logChance, tf.mul(tf.square(logChance), aversion));
  };
}

/** log P(every limit is met, and the run yields a result) */
export function logSuccess(surrogate: Surrogate): Criterion {
  return sumOf([logFeasible(surrogate), logIndependentChance(surrogate, withRole(surrogate, 'completion'))]);
}

/** {@link logSuccess}, with the search's aversion to lost runs. */
export function penalisedFeasibility(surrogate: Surrogate): Criterion {
  return sumOf([logFeasible(surrogate), completionPenalty(surrogate)]);
}

/** The chance that a run meets its limits, and that it yields a result at all. */
import { pendingRows, withRole } from '../../model/data/dataset.js';
import { isAlwaysMet, latentLimits, type Output } from '../../model/data/output.js';
import type { Marginal } from '../../model/data/transform.js';
import { inBlockOrder, sideBySide } from '../../model/posterior.js';
import { correlationAmong, type Surrogate } from '../../model/surrogate.js';
import { indexes } from '../../support/vectors.js';
import { constant, tf } from '../../tensor/index.js';
import { sumOf, type Criterion } from './criterion.js';
import { logChanceUnderCorrelated } from './improvement.js';
import { logProbability, makeConstants, type StandardLimits } from './truncation.js';

/** A missing upper limit stands this many standard deviations beyond the lower one. */
const NO_LIMIT = 1e6;
const RECENT_RUNS = 6;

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
 * log P(the run yields a result), times a weight. An infeasible run still teaches the model, and a lost one
 * hardly does; so the weight is 2, and doubles for each of the latest runs that was lost.
 */
export function completionPenalty(surrogate: Surrogate): Criterion | undefined {
  const logChance = logIndependentChance(surrogate, withRole(surrogate, 'completion'));
  const pending = pendingRows(surrogate);
  const finished = indexes(surrogate.points.length).filter((row) => !pending.includes(row));
  const lostLately = finished.slice(-RECENT_RUNS).filter((row) => surrogate.lost.includes(row));
  const weight = constant(2 * 2 ** lostLately.length);
  return logChance && ((posterior) => tf.mul(logChance(posterior), weight));
}

/** log P(every limit is met, and the run yields a result) */
export function logSuccess(surrogate: Surrogate): Criterion {
  return sumOf([logFeasible(surrogate), logIndependentChance(surrogate, withRole(surrogate, 'completion'))]);
}

/** {@link logSuccess}, with the weight that the search gives to lost runs. */
export function penalisedFeasibility(surrogate: Surrogate): Criterion {
  return sumOf([logFeasible(surrogate), completionPenalty(surrogate)]);
}

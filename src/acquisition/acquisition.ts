/** Expected constrained improvement (section 4 of the paper), from a surrogate's posterior. */
import { linkedConstraints, sideBySide, type Posterior } from '../model/posterior.js';
import type { Marginal } from '../model/process.js';
import { isAlwaysMet } from '../model/responses.js';
import type { Surrogate } from '../model/surrogate.js';
import { toLatent } from '../model/warp.js';
import { indexes } from '../support/vectors.js';
import { constant, logExpectedImprovement, tf, type Tensor } from '../tensor/index.js';
import { correlatedGraphs, logImprovementUnderIndependent, logImprovementUnderOne } from './improvement.js';
import { logProposition1 } from './proposition1.js';
import { logProbability, makeConstants, type Constants, type Limits } from './truncation.js';

export type Method = 'exact' | 'paper';

/** Graphs from features [m, D], and the posterior there, to a value for each point [m, 1]. */
export interface Acquisition {
  /** log P(every limit is met) */
  logFeasible(x: Tensor, posterior: Posterior): Tensor;
  /** The same, and that the run yields a result. */
  logUsable(x: Tensor, posterior: Posterior): Tensor;
  /** log ECI in units of the (warped) objective; `logFeasible` when there is nothing to improve on. */
  logEci(x: Tensor, posterior: Posterior): Tensor;
}

/** A missing upper limit stands this many standard deviations beyond the lower one. */
const NO_LIMIT = 1e6;
const RECENT_RUNS = 6;

/**
 * The power to which the chance of a result is raised. An infeasible run still teaches the model, and a lost one
 * hardly does; so the search is wary of them, and doubly so for each that it has lost lately.
 */
function cautionOf({ observations, lost }: Surrogate): number {
  const recent = indexes(observations.length)
    .filter((row) => observations[row].state !== 'pending')
    .slice(-RECENT_RUNS);
  return 2 * 2 ** recent.filter((row) => lost.includes(row)).length;
}

/** A graph from some constraints' marginals, side by side, to their standardised limits. */
function limitsGraph(
  { responses, scalings }: Surrogate,
  outputs: readonly number[],
): (z: Marginal) => Limits {
  const latent = (side: 'lower' | 'upper'): number[] =>
    outputs.map((j) => toLatent(responses[j][side], scalings[j]));
  const lowers = constant(latent('lower'));
  if (outputs.every((output) => responses[output].upper === Infinity)) {
    return ({ mean, sd }) => ({ lower: tf.div(tf.sub(lowers, mean), sd) });
  }
  const [uppers, far] = [constant(latent('upper').map((limit) => Math.min(limit, 1e30))), constant(NO_LIMIT)];
  return ({ mean, sd }) => {
    const lower = tf.div(tf.sub(lowers, mean), sd);
    return { lower, upper: tf.minimum(tf.div(tf.sub(uppers, mean), sd), tf.add(tf.abs(lower), far)) };
  };
}

/** A graph for log P(some constraints are met), taking them as independent; nothing when there are none. */
export function independentChance(
  surrogate: Surrogate,
  outputs: number[],
  constants: Constants,
): (posterior: Posterior) => Tensor[] {
  if (outputs.length === 0) return () => [];
  const limitsOf = limitsGraph(surrogate, outputs);
  return ({ marginals }) => {
    const each = logProbability(limitsOf(sideBySide(outputs.map((output) => marginals[output]!))), constants);
    return [outputs.length > 1 ? tf.sum(each, 1, true) : each];
  };
}

/** For constraints that never varied: by Laplace's rule of succession, but certain once met twice. */
function logChanceOfConstants({ responses }: Surrogate): number {
  return responses.slice(1).reduce((sum, response) => {
    const [met, runs] = [isAlwaysMet(response), response.rows.length];
    return response.varies || (met && runs > 1) ? sum : sum + Math.log((met ? runs + 1 : 1) / (runs + 2));
  }, 0);
}

/** Builds the graphs. `incumbent` is y_min on the objective's latent scale. */
export function acquisitionGraphs(
  surrogate: Surrogate,
  method: Method,
  incumbent: number | undefined,
): Acquisition {
  const { responses, problem, coupling } = surrogate;
  const constants = makeConstants();
  const links = linkedConstraints(surrogate);
  const modelled = indexes(responses.length).filter((output) => output > 0 && responses[output].varies);
  const limited = modelled.filter((output) => output < problem.outputs.length);
  const chanceOf = (outputs: number[]): ((posterior: Posterior) => Tensor[]) =>
    independentChance(surrogate, outputs, constants);

  // Constraints that the separable model correlates with each other, and then the objective if it is modelled.
  const joint = coupling?.outputs.filter((output) => output > 0) ?? [];
  const order = [...joint, ...(links.length > 0 ? [0] : [])].map(
    (output) => coupling?.outputs.indexOf(output) ?? 0,
  );
  const correlated =
    coupling && joint.length > 1
      ? correlatedGraphs(
          order.map((i) => order.map((j) => coupling.correlation[i][j])),
          constants,
        )
      : undefined;
  const jointLimits = correlated && limitsGraph(surrogate, joint);
  const separateChance = chanceOf(limited.filter((output) => !correlated || !joint.includes(output)));
  const resultOnce = chanceOf(modelled.filter((output) => !limited.includes(output)));
  const caution = constant(cautionOf(surrogate));
  const resultChance = (posterior: Posterior): Tensor[] =>
    resultOnce(posterior).map((term) => tf.mul(term, caution));
  const unlinkedChance = chanceOf(limited.filter((output) => !links.includes(output)));
  const linkedLimits = links.length > 0 ? limitsGraph(surrogate, links) : undefined;
  const logConstant = logChanceOfConstants(surrogate);
  const [feasibleOffset, eciOffset] = [logConstant, logConstant + Math.log(surrogate.scalings[0].spread)].map(
    (v) => constant(v),
  );
  const best = incumbent === undefined || !responses[0].varies ? undefined : constant(incumbent);
  const sum = (terms: Tensor[]): Tensor => terms.reduce((total, term) => tf.add(total, term));

  const logFeasible = (x: Tensor, posterior: Posterior): Tensor => {
    const terms = separateChance(posterior);
    if (correlated && jointLimits) {
      terms.push(correlated.logFeasible(jointLimits(sideBySide(joint.map((j) => posterior.marginals[j]!)))));
    }
    if (terms.length === 0) terms.push(tf.mul(tf.slice(x, [0, 0], [-1, 1]), constants.zero));
    return sum([...terms, feasibleOffset]);
  };
  const logUsable = (x: Tensor, posterior: Posterior): Tensor =>
    sum([logFeasible(x, posterior), ...resultChance(posterior)]);

  const logStandardImprovement = (a: Tensor, { linked }: Posterior): Tensor => {
    if (!linked || !linkedLimits) return logExpectedImprovement(a);
    const limits = linkedLimits(linked);
    if (method === 'paper') return logProposition1(a, limits.lower, linked.rho, constants);
    if (links.length === 1) return logImprovementUnderOne(a, limits, linked.rho, constants);
    return (
      correlated?.logImprovement(a, limits) ??
      logImprovementUnderIndependent(a, limits, linked.rho, constants)
    );
  };

  return {
    logFeasible,
    logUsable,
    logEci(x, posterior) {
      if (!best) return logFeasible(x, posterior);
      const { mean, sd } = posterior.marginals[0]!;
      const a = tf.div(tf.sub(best, mean), sd);
      return sum([
        logStandardImprovement(a, posterior),
        tf.log(sd),
        ...unlinkedChance(posterior),
        ...resultChance(posterior),
        eciOffset,
      ]);
    },
  };
}

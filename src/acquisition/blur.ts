import { linkedConstraints, type Posterior } from '../model/posterior.js';
import type { Surrogate } from '../model/surrogate.js';
import { tf, type Tensor } from '../tensor/index.js';
import type { Method } from './acquisition.js';

/**
 * The posterior as it would be if each constraint had independent noise of some variance added. For Proposition 1
 * ρ is left as it is: that formula moves with ρ even far from an edge, which the ascent would take for an edge.
 */
export function blurred(
  surrogate: Surrogate,
  { marginals, linked }: Posterior,
  variance: Tensor,
  method: Method,
): Posterior {
  const widened = marginals.map((marginal, output) =>
    marginal && output > 0
      ? { ...marginal, sd: tf.sqrt(tf.add(tf.square(marginal.sd), variance)) }
      : marginal,
  );
  if (!linked) return { marginals: widened };
  const sds = linkedConstraints(surrogate).map((output) => widened[output]!.sd);
  const sd = sds.length > 1 ? tf.concat(sds, 1) : sds[0];
  const rho = method === 'paper' ? linked.rho : tf.mul(linked.rho, tf.div(linked.sd, sd));
  return { marginals: widened, linked: { mean: linked.mean, sd, rho } };
}

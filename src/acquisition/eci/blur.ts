import type { Output } from '../../model/data/output.js';
import type { Posterior } from '../../model/posterior.js';
import { linkedTo, type Surrogate } from '../../model/surrogate.js';
import { tf, type Tensor } from '../../tensor/index.js';
import type { Method } from './eci.js';

/** Whether an output has a limit that may cut through the search space. */
export function hasVaryingLimit({ role, varies }: Output): boolean {
  return role !== 'objective' && varies;
}

/**
 * The posterior as it would be if each constraint had independent noise of some variance added.
 * Proposition 1 keeps its ρ: it depends on ρ even far from any limit, so the ascent would find limits everywhere.
 */
export function blurred(
  surrogate: Surrogate,
  posterior: Posterior,
  variance: Tensor,
  method: Method,
): Posterior {
  const marginals = posterior.marginals.map(({ mean, sd }, column) => ({
    mean,
    sd: hasVaryingLimit(surrogate.outputs[column]) ? tf.sqrt(tf.add(tf.square(sd), variance)) : sd,
  }));
  const links = posterior.links.map((link, column) => {
    if (!link) return undefined;
    const sds = linkedTo(surrogate, surrogate.outputs[column]).map((other) => marginals[other.column].sd);
    const sd = sds.length > 1 ? tf.concat(sds, 1) : sds[0];
    return {
      mean: link.mean,
      sd,
      rho: method === 'paper' ? link.rho : tf.mul(link.rho, tf.div(link.sd, sd)),
    };
  });
  return { x: posterior.x, marginals, links };
}

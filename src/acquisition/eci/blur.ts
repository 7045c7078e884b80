import type { Output } from '../../model/data/output.js';
import { sideBySide, type Posterior } from '../../model/posterior.js';
import { linkedTo, type Surrogate } from '../../model/surrogate.js';
import { constant, tf, type Tensor } from '../../tensor/index.js';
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
  const blocks = posterior.blocks.map((block) => {
    const limited = block.outputs.map(hasVaryingLimit);
    if (!limited.includes(true)) return block;
    const added = limited.includes(false) ? tf.mul(constant(limited.map(Number)), variance) : variance;
    return { ...block, sd: tf.sqrt(tf.add(tf.square(block.sd), added)) };
  });
  const links = posterior.links.map((link, column) => {
    if (!link) return undefined;
    const { sd } = sideBySide({ blocks }, linkedTo(surrogate, surrogate.outputs[column]));
    return {
      mean: link.mean,
      sd,
      rho: method === 'paper' ? link.rho : tf.mul(link.rho, tf.div(link.sd, sd)),
    };
  });
  return { x: posterior.x, blocks, links };
}

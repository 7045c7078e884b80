import { latentLimits, type Output } from '../../model/data/output.js';
import type { Marginal } from '../../model/data/transform.js';
import { inBlockOrder, joined, sideBySide, type Posterior } from '../../model/posterior.js';
import type { Surrogate } from '../../model/surrogate.js';
import { constant, tf } from '../../tensor/index.js';
import { hasVaryingLimit } from './blur.js';

/** The parts of ECI: the gain on the incumbent, and then the distance to each limit, positive where it is met. */
export interface Slacks<From = Posterior> {
  readonly count: number;
  /** To [m, count]. */
  readonly graph: (from: From) => Marginal;
  /** If given, the task is the best predicted gain at this chance of breaking a limit, and not ECI. */
  readonly risk?: number;
}

/** With no `incumbent` the gain is the same everywhere, and only the limits count. */
export function slacksGraph(surrogate: Surrogate, incumbent?: { objective: Output; level: number }): Slacks {
  const limited = inBlockOrder(surrogate, surrogate.outputs.filter(hasVaryingLimit));
  const capped = limited.filter((output) => latentLimits(output)[1] < Infinity);
  const levels = [
    incumbent?.level ?? 1,
    ...limited.map((output) => latentLimits(output)[0]),
    ...capped.map((output) => latentLimits(output)[1]),
  ];
  const signs = levels.map((_, index) => (index > 0 && index <= limited.length ? 1 : -1));
  const [level, sign, zero, tiny] = [constant(levels), constant(signs), constant(0), constant(1e-9)];
  const gainOf = (posterior: Posterior): Marginal => {
    if (incumbent) return sideBySide(posterior, [incumbent.objective]);
    const mean = tf.mul(tf.slice(posterior.x, [0, 0], [-1, 1]), zero);
    return { mean, sd: tf.add(mean, tiny) };
  };
  const parts = [limited, capped].filter(({ length }) => length > 0);
  return {
    count: levels.length,
    graph(posterior) {
      const { mean, sd } = joined([gainOf(posterior), ...parts.map((each) => sideBySide(posterior, each))]);
      return { mean: tf.mul(tf.sub(mean, level), sign), sd };
    },
  };
}

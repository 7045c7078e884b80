import type { Posterior } from '../../model/posterior.js';
import { constant, tf, type Tensor } from '../../tensor/index.js';

/** A graph from the posterior at m points to a value for each, [m, 1]. */
export type Criterion = (posterior: Posterior) => Tensor;

/** The sum of some criteria, of which an absent one is 0, and a number. */
export function sumOf(terms: (Criterion | undefined)[], offset?: number): Criterion {
  const present = terms.filter((term) => term !== undefined);
  const [zero, last] = [constant(0), offset === undefined ? [] : [constant(offset)]];
  if (present.length === 0) present.push(({ x }) => tf.mul(tf.slice(x, [0, 0], [-1, 1]), zero));
  return (posterior) =>
    [...present.map((term) => term(posterior)), ...last].reduce((sum, term) => tf.add(sum, term));
}

import { constant, tf } from '../../tensor/index.js';
import type { Output } from '../data/output.js';
import type { Predictor } from './predictor.js';

/** The predictor of an output that has never varied. Its one value is 0 on its latent scale. */
export function constantPredictor(output: Output): Predictor {
  // One measurement says nothing of how far the next may lie, so its own size stands in.
  const runs = output.rows.length;
  const latentSd = runs === 0 ? NaN : Number(runs === 1);
  return {
    outputs: [output],
    parents: [],
    loadings: [],
    noiseVariances: [0],
    graph() {
      const [zero, sd] = [constant(0), constant(latentSd)];
      return (x) => {
        const mean = tf.mul(tf.slice(x, [0, 0], [-1, 1]), zero);
        return { mean, sd: tf.add(mean, sd) };
      };
    },
    condition: () => constantPredictor(output),
    leaveOneOut: ({ points }) => [
      { error: new Float64Array(points.length), variance: new Float64Array(points.length) },
    ],
  };
}

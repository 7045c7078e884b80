import type { Kernel } from '../../engine/store.js';
import * as ops from '../../ops/normal.js';
import type { TensorInfo } from '../../tf.js';
import { mapElements, type Inputs, type Kernels } from './kernel.js';

/** Rough flops for one element. */
const NORMAL_COST = 150;
const BIVARIATE_COST = 1500;

function univariate(name: string): Kernel {
  const sloped = `${name}WithSlope`;
  return ({ x }: Inputs, { withSlopes }: ops.NormalAttrs) =>
    mapElements(withSlopes ? sloped : name, [x], withSlopes ? 2 : 1, NORMAL_COST);
}

function bivariate(name: string): Kernel {
  const sloped = `${name}WithSlopes`;
  return ({ a, b, rho }: Inputs, { withSlopes }: ops.NormalAttrs) =>
    mapElements(withSlopes ? sloped : name, [a, b, rho], withSlopes ? 4 : 1, BIVARIATE_COST);
}

export const normalKernels: Kernels = {
  [ops.LogNormalCdf]: univariate('logNormalCdf'),
  [ops.NormalHazard]: univariate('normalHazard'),
  [ops.LogExpectedImprovement]: univariate('logExpectedImprovement'),
  [ops.LogConstrainedImprovement]: bivariate('logConstrainedImprovement'),
  [ops.LogOrthant]: bivariate('logOrthant'),
  [ops.NormalGrad]: ([dy, , ...slopes]: TensorInfo[]) =>
    slopes.map((slope) => mapElements('chainSlope', [dy, slope], 1, 1)[0]),
};

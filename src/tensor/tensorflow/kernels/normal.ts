/** `kernels/wasm/normal-moments.ts` and `normal.ts`, without branches. They explain the mathematics. */
import type { Kernel } from '../../engine/store.js';
import {
  LogExpectedImprovement,
  LogNormalCdf,
  NormalGrad,
  NormalHazard,
  type NormalAttrs,
} from '../../ops/normal.js';
import { concat, fill, fixed, freeing, op, stack, type Value } from '../value.js';
import { kernel, type Kernels } from './kernel.js';
import { DENOMINATOR, NUMERATOR } from './normal-tables.js';

export const DENSITY_AT_ZERO = 1 / Math.sqrt(2 * Math.PI);
const LOG_DENSITY_AT_ZERO = Math.log(DENSITY_AT_ZERO);
const LARGEST_ARGUMENT = 1e18;

const POWER_COUNT = 12;
const POLYNOMIALS = [NUMERATOR, DENOMINATOR].flatMap((coefficients) =>
  Array.from({ length: POWER_COUNT }, (_, power) => coefficients[power] ?? 0),
);

/** The rows x⁰ to x¹¹. With one matrix product, that is a quarter of the ops of Horner's rule. */
function powersOf(x: Value): Value {
  const square = x.map('Square');
  const cube = square.mul(x);
  const three = stack([fill(x.shape, 1), x, square]);
  const six = concat([three, three.mul(cube)], 0);
  return concat([six, six.mul(cube.map('Square'))], 0);
}

/** M₀, M₁ and M₂, for −0.75 ≤ c ≤ 1e40. */
export function moments(c: Value): Value[] {
  return freeing(() => {
    const [numerator, denominator] = freeing(() => {
      const powers = powersOf(c.atMost(LARGEST_ARGUMENT).reshape([c.size]));
      return fixed(POLYNOMIALS, [2, POWER_COUNT])
        .matMul(powers)
        .reshape([2, ...c.shape])
        .unstack();
    });
    const m2 = denominator.mul(2);
    const m1 = c.mul(denominator).add(numerator);
    const m0 = c.mul(m1).add(m2);
    const factor = c.mul(m0).add(m1);
    return [m0, m1, m2].map((moment) => moment.div(factor));
  });
}

/** What the three functions share, at c = |x|. */
interface Tail {
  /** M₁(c) / M₀(c) */
  excess: Value;
  /** φ(c) / Φ(−c) */
  hazard: Value;
  /** −c²/2 */
  exponent: Value;
  /** φ(c) */
  density: Value;
  /** Φ(−c) */
  beyond: Value;
}

function tailAt(x: Value): Tail {
  const c = x.map('Abs');
  const [m0, m1] = moments(c);
  const excess = c.above(LARGEST_ARGUMENT).choose(c.map('Reciprocal'), m1.div(m0));
  const hazard = c.add(excess);
  const exponent = c.mul(-0.5).mul(c);
  const density = exponent.map('Exp').mul(DENSITY_AT_ZERO);
  return { excess, hazard, exponent, density, beyond: density.div(hazard) };
}

const complement = (probability: Value): Value => op('Sub', [1, probability]);

/** `compute` gives the value, and a function that gives the slope. */
function univariate(compute: (x: Value, tail: Tail) => [Value, () => Value]): Kernel {
  return kernel(({ x }, { withSlopes }: NormalAttrs) => {
    const [value, slope] = compute(x, tailAt(x));
    return withSlopes ? [value, slope()] : [value];
  }, 'float32');
}

export const normalKernels: Kernels = {
  [LogNormalCdf]: univariate((x, { hazard, exponent, density, beyond }) => {
    const isPositive = x.above(0);
    const inTail = exponent.add(LOG_DENSITY_AT_ZERO).sub(hazard.map('Log'));
    return [
      isPositive.choose(beyond.map('Neg').map('Log1p'), inTail),
      () => isPositive.choose(density.div(complement(beyond)), hazard),
    ];
  }),
  [NormalHazard]: univariate((x, { excess, hazard, density, beyond }) => {
    const isNegative = x.below(0);
    const value = isNegative.choose(density.div(complement(beyond)), hazard);
    return [
      value,
      () =>
        x.map('IsInf').choose(isNegative.choose(0, 1), value.mul(isNegative.choose(value.sub(x), excess))),
    ];
  }),
  [LogExpectedImprovement]: univariate((x, { excess, hazard, exponent, beyond }) => {
    const isPositive = x.above(0);
    const improvement = x.add(beyond.mul(excess));
    const inTail = exponent.add(LOG_DENSITY_AT_ZERO).add(excess.div(hazard).map('Log'));
    return [
      isPositive.choose(improvement.map('Log'), inTail),
      () => isPositive.choose(complement(beyond).div(improvement), excess.map('Reciprocal')),
    ];
  }),
  [NormalGrad]: kernel((inputs) => {
    const [dy, , ...slopes] = Object.values(inputs);
    return slopes.map((slope) => slope.mul(dy));
  }),
};

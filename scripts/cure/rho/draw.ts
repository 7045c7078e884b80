/** Problems drawn from bivariate Gaussian processes: minimise y over the unit cube, with z above its median. */
import { quantile, sum } from 'simple-statistics';
import type { Simulator } from '../../../src/cure/dense-search.js';
import { parseProblem } from '../../../src/problem/problem.js';
import type { Point } from '../../../src/problem/types.js';
import { Random } from '../../../src/support/random.js';

/** The length-scale of z, and of the part of y that is its own. */
export const LENGTH_SCALES = { equal: [0.4, 0.4], unequal: [0.4, 1.2] } as const;

export interface Draw {
  readonly scales: keyof typeof LENGTH_SCALES;
  readonly rho: number;
  readonly number: number;
}

const FEATURES = 256;
const unit = { min: 0, max: 1 };

export const CUBE_PROBLEM = parseProblem({
  parameters: { a: unit, b: unit, c: unit },
  minimize: 'y',
  constraints: { z: { min: 0 } },
});

/** A Matérn 5/2 process of unit variance, by random Fourier features. Its spectrum is Student's t with 5 degrees. */
function drawProcess(lengthScale: number, random: Random): (point: Point) => number {
  const waves = Array.from({ length: FEATURES }, () => {
    const spread = lengthScale * Math.sqrt(sum([0, 1, 2, 3, 4].map(() => random.normal() ** 2)) / 5);
    const [u, v, w] = [0, 1, 2].map(() => random.normal() / spread);
    return {
      u,
      v,
      w,
      phase: 2 * Math.PI * random.uniform(),
      height: Math.sqrt(2 / FEATURES) * random.normal(),
    };
  });
  return ([a, b, c]) => {
    let total = 0;
    for (const { u, v, w, phase, height } of waves) total += height * Math.cos(u * a + v * b + w * c + phase);
    return total;
  };
}

/** z = f and y = ρ f + √(1 − ρ²) g. Draws with the same number share f and g, so the cells of the table are paired too. */
export function drawSimulator({ scales, rho, number }: Draw): Simulator {
  const random = new Random(number);
  const [f, g] = LENGTH_SCALES[scales].map((lengthScale) => drawProcess(lengthScale, random));
  const median = quantile(CUBE_PROBLEM.space.sample(500, random).map(f), 0.5);
  return (point) => {
    const z = f(point);
    return Float64Array.of(rho * z + Math.sqrt(1 - rho * rho) * g(point), z - median);
  };
}

/**
 * `kernels/wasm/eci.ts` without branches: every case is computed, and one is chosen. That file explains the
 * mathematics and the constants. Quadrature nodes run along the first axis, and candidates along the second.
 */
import type { Kernel } from '../../engine/store.js';
import { LogConstrainedImprovement, LogOrthant, type NormalAttrs } from '../../ops/normal.js';
import { concat, fixed, freeing, op, stack, type Value } from '../value.js';
import { kernel, type Kernels } from './kernel.js';
import { NODES, WEIGHTS } from './normal-tables.js';
import { DENSITY_AT_ZERO, moments } from './normal.js';

const LARGEST_RHO = 1 - 5e-13;
const LARGEST_LIMIT = 1e30;
const GENTLE_RISE = 0.5;
const RATE_OFFSET = 3;
const NARROW_STRIP = 0.25;

const MIRRORED_NODES = NODES.toReversed();
const column = (table: number[]): Value => fixed(table, [table.length, 1]);
const clamp = (x: Value, size: number): Value => x.atLeast(-size).atMost(size);

/** The event Y < a, Z > b, with its rising edges reversed. */
interface Wedge {
  a: Value;
  b: Value;
  rho: Value;
  s: Value;
  u: Value;
  v: Value;
  reversesA: Value;
  reversesB: Value;
  /** Each is −1 where the edge is reversed, and 1 elsewhere. */
  signA: Value;
  signB: Value;
}

function wedgeOf(givenA: Value, givenB: Value, givenRho: Value): Wedge {
  const [a, b, rho] = [
    clamp(givenA, LARGEST_LIMIT),
    clamp(givenB, LARGEST_LIMIT),
    clamp(givenRho, LARGEST_RHO),
  ];
  const s = op('Sub', [1, rho]).mul(rho.add(1)).map('Sqrt');
  const whole = rho.map('Rint');
  const rest = whole.sub(rho);
  const u = a.sub(whole.mul(b)).add(rest.mul(b)).div(s);
  const v = whole.mul(a).sub(b).sub(rest.mul(a)).div(s);
  const mayReverse = rho.above(0).and(u.atLeast(v).below(GENTLE_RISE)).map('LogicalNot');
  const [reversesA, reversesB] = [v, u].map((rise) => rise.above(0).and(mayReverse));
  return {
    a,
    b,
    rho,
    s,
    u,
    v,
    reversesA,
    reversesB,
    signA: reversesA.choose(-1, 1),
    signB: reversesB.choose(-1, 1),
  };
}

/** The highest log density in the wedge, and relative to it the densities of its reversed edges and its corner. */
function densitiesOf({
  a,
  b,
  u,
  v,
  reversesA,
  reversesB,
}: Wedge): Record<'logUnit' | 'densityA' | 'densityB' | 'corner' | 'holdsOrigin', Value> {
  const peaksOnA = reversesA.and(a.below(0));
  const peaksOnB = reversesB.and(op('GreaterEqual', [b, 0]));
  const holdsOrigin = reversesA.or(reversesB).and(peaksOnA.or(peaksOnB).map('LogicalNot'));
  const [squareA, squareB, squareU, squareV] = [a, b, u, v].map((x) => x.map('Square'));
  const squareOfCorner = squareA.add(squareV);
  const gap = b.sub(a).mul(a.add(b));
  const byPeak = (onA: Value | number, onB: Value | number, elsewhere: Value): Value =>
    peaksOnA.choose(onA, peaksOnB.choose(onB, elsewhere)).mul(-0.5);
  return {
    holdsOrigin,
    logUnit: byPeak(squareA, squareB, holdsOrigin.choose(0, squareOfCorner)),
    densityA: reversesA.choose(byPeak(0, gap.map('Neg'), squareA).map('Exp').mul(DENSITY_AT_ZERO), 0),
    densityB: reversesB.choose(byPeak(gap, 0, squareB).map('Exp').mul(DENSITY_AT_ZERO), 0),
    corner: byPeak(squareV, squareU, holdsOrigin.choose(squareOfCorner, 0))
      .map('Exp')
      .mul(DENSITY_AT_ZERO ** 2),
  };
}

/** The mass and the improvement of the strip from a − width to a, over the density at a. */
function narrowStrip(a: Value, width: Value): Value[] {
  return freeing(() => {
    const t = column(NODES).mul(width);
    const terms = t.mul(t.mul(-0.5).add(a)).map('Exp').mul(column(WEIGHTS));
    return [terms, terms.mul(t)].map((summands) => summands.sum(0).mul(width));
  });
}

/** As the results of `integrate` in the WebAssembly kernel. The last three are needed only for slopes. */
interface Integrals {
  logUnit: Value;
  s: Value;
  mass: Value;
  improvement: Value;
  corner: Value;
  alongA(): Value;
  alongB(): Value;
  improvementAlongB(): Value;
}

function integrate(wedge: Wedge): Integrals {
  const { a, b, rho, s, u, v, reversesA, reversesB, signA, signB } = wedge;
  const { logUnit, densityA, densityB, corner, holdsOrigin } = densitiesOf(wedge);
  const rateA = v.mul(signA).map('Neg');
  const rateB = u.mul(signB).map('Neg');
  const [sizeA, sizeB] = [a.map('Abs'), b.map('Abs')];
  const sign = signA.mul(signB);
  const cosine = rho.mul(sign);
  const isAcute = cosine.above(0);

  // The rays of the acute wedge, whose second edge is always the one along Z = b.
  const firstRate = isAcute.choose(rateA, sizeA);
  const [reach1, reach2] = [firstRate, rateB].map((rate) => rate.add(RATE_OFFSET).map('Reciprocal'));
  const [rates, gains, weights] = freeing(() => {
    const p = column(MIRRORED_NODES).mul(reach1);
    const q = column(NODES).mul(reach2);
    const squares = p.mul(p.add(q.mul(isAcute.choose(cosine, s).mul(2)))).add(q.map('Square'));
    const length = squares.map('Sqrt');
    return [
      p.mul(firstRate).add(q.mul(rateB)).div(length),
      p.mul(isAcute.choose(0, 1)).add(q.mul(s)).div(length),
      column(WEIGHTS).div(squares),
    ];
  });

  // One evaluation serves the closed forms, in the first four rows, and the rays.
  const [m0, m1, m2] = moments(concat([stack([rateA, rateB, sizeA, sizeB]), rates], 0));
  const [m0RateA, m0RateB, m0A, m0B] = m0.part(0, 0, 4).unstack();
  const [, m1RateB, m1A, m1B] = m1.part(0, 0, 4).unstack();
  const overRays = (moment: Value, factors: Value): Value =>
    moment
      .part(0, 4, 4 + NODES.length)
      .mul(factors)
      .sum(0);

  const edgeA = corner.mul(m0RateA);
  const rightAngle = isAcute.choose(0, edgeA);
  const acute = corner
    .mul(isAcute.choose(s, cosine.map('Neg')))
    .mul(reach1)
    .mul(reach2);
  const cornerMass = rightAngle
    .mul(m0A)
    .add(acute.mul(overRays(m1, weights)))
    .mul(sign);
  const cornerImprovement = rightAngle
    .mul(m1A)
    .add(acute.mul(overRays(m2, weights.mul(gains))))
    .mul(signA);

  const tailA = densityA.mul(m0A).mul(a.below(0).choose(1, -1));
  const tailB = densityB.mul(m0B).mul(b.below(0).choose(-1, 1));
  const planeMass = tailA.add(tailB).add(holdsOrigin.choose(1, 0));
  const planeImprovement = densityA
    .mul(m1A)
    .add(s.mul(u).mul(tailB))
    .sub(rho.mul(densityB).mul(m1B))
    .add(holdsOrigin.choose(a, 0));

  const width = a.sub(b);
  const isNarrow = reversesA.and(reversesB).and(width.mul(sizeA.add(sizeB).add(1)).below(NARROW_STRIP));
  const [stripMass, stripImprovement] = narrowStrip(a, width).map((integral) => integral.mul(densityA));

  return {
    logUnit,
    s,
    corner,
    mass: isNarrow.choose(stripMass, planeMass).add(cornerMass),
    improvement: isNarrow
      .choose(stripImprovement.add(op('Sub', [1, rho]).mul(densityB)), planeImprovement)
      .add(cornerImprovement),
    alongA: () => densityA.add(edgeA.mul(signA)),
    alongB: () => densityB.add(corner.mul(m0RateB).mul(signB)),
    improvementAlongB: () => corner.mul(m1RateB).add(densityB.mul(u)),
  };
}

/** The kernel of log f, where `derivatives` gives ∂f/∂a, −∂f/∂b and −∂f/∂ρ. */
function logarithmOf(integral: 'mass' | 'improvement', derivatives: (found: Integrals) => Value[]): Kernel {
  return kernel((inputs, { withSlopes }: NormalAttrs) => {
    const [a, b, rho] = [inputs.a, inputs.b, inputs.rho].map((x) => x.reshape([x.size]));
    const found = integrate(wedgeOf(a, b, rho));
    const f = found[integral];
    const results = [found.logUnit.add(f.map('Log'))];
    if (withSlopes) {
      const [inA, inB, inRho] = derivatives(found);
      const negated = f.map('Neg');
      results.push(
        inA.div(f),
        inB.div(negated),
        rho.map('Abs').above(LARGEST_RHO).choose(0, inRho.div(negated)),
      );
    }
    return results.map((result) => result.reshape(inputs.a.shape));
  }, 'float32');
}

export const eciKernels: Kernels = {
  [LogConstrainedImprovement]: logarithmOf('improvement', (found) => [
    found.mass,
    found.s.mul(found.improvementAlongB()),
    found.alongB(),
  ]),
  [LogOrthant]: logarithmOf('mass', (found) => [found.alongA(), found.alongB(), found.corner.div(found.s)]),
};

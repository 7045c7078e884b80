import { describe, expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import {
  correlations,
  dot,
  invert,
  kriging,
  kronecker,
  ones,
  PROBLEM,
  range,
  relativeError,
  times,
  wavyRuns,
} from './dense.js';

const runs = wavyRuns(24, 5);
const points = runs.map(({ u, v }) => [u, v]);
const [y, z] = [runs.map((run) => run.y), runs.map((run) => run.z)];
const probes = wavyRuns(12, 2);
const candidates = { u: probes.map(({ u }) => u), v: probes.map(({ v }) => v) };
const plain = { warp: 'none' } as const;

/** The paper's estimates, and its 2n × 2n covariance. */
function bivariate(R, rho?: number) {
  const [fy, fz] = [kriging(R, ones(y.length), y), kriging(R, ones(y.length), z)];
  const cross =
    rho === undefined ? dot(fy.residual, fz.alpha) / y.length : rho * Math.sqrt(fy.variance * fz.variance);
  const sigma = [
    [fy.variance, cross],
    [cross, fz.variance],
  ];
  const { inverse, logDet } = invert(kronecker(sigma, R));
  const residual = [...fy.residual, ...fz.residual];
  const logLikelihood =
    -(logDet + dot(residual, times(inverse, residual)) + residual.length * Math.log(2 * Math.PI)) / 2;
  return { fits: [fy, fz], sigma, inverse, residual, logLikelihood };
}

describe('the separable model', () => {
  it.each(['matern52', 'matern32', 'gaussian'] as const)(
    "has the paper's dense posterior with %s",
    async (kernel) => {
      const model = await fit(PROBLEM, runs, { ...plain, model: 'separable', kernel });
      const summary = model.summary();
      const { R, r } = correlations(points, summary as never, kernel);
      const { fits, sigma, inverse, residual } = bivariate(R);
      const scores = await model.score(candidates);
      probes.forEach(({ u, v }, row) => {
        (['y', 'z'] as const).forEach((name, j) => {
          const tilde = kronecker([sigma[j]], [r([u, v])])[0];
          const sums = fits[j].inverse.map((line) => line.reduce((a, b) => a + b));
          const estimatedMean =
            (sigma[j][j] * (1 - dot(sums, r([u, v]))) ** 2) / sums.reduce((a, b) => a + b);
          const variance = sigma[j][j] - dot(tilde, times(inverse, tilde)) + estimatedMean;
          expect(
            relativeError(scores.mean[name][row], fits[j].beta[0] + dot(tilde, times(inverse, residual))),
          ).toBeLessThan(1e-8);
          expect(relativeError(scores.sd[name][row], Math.sqrt(variance))).toBeLessThan(1e-8);
        });
      });
      expect(summary.correlation[0][1]).toBeCloseTo(sigma[0][1] / Math.sqrt(sigma[0][0] * sigma[1][1]), 9);
    },
  );

  it('has the dense likelihood at any rho and length-scales, whichever way the outputs point', async () => {
    const turned = { parameters: PROBLEM.parameters, maximize: 'y', constraints: PROBLEM.constraints };
    for (const problem of [PROBLEM, turned]) {
      const model = await fit(problem, runs, { ...plain, model: 'separable' });
      const { R } = correlations(points, { lengthScales: [4, 0.3], nugget: model.summary().nugget });
      const [value] = model.graph((g) =>
        g.read(g.logLikelihood({ lengthScales: g.tensor([4, 0.3]), rho: g.tensor(-0.35) })),
      );
      expect(relativeError(value, bivariate(R, -0.35).logLikelihood)).toBeLessThan(1e-9);
    }
  });

  it('uses every value when outputs have gaps, and takes rho from the complete runs', async () => {
    const gappy = runs.map((run, row) => ({
      ...run,
      y: row < 4 ? null : run.y,
      z: row >= 21 ? null : run.z,
    }));
    const model = await fit(PROBLEM, gappy, { ...plain, model: 'separable' });
    const summary = model.summary();
    const fitOn = (values, from, to) => {
      const { R, r } = correlations(points.slice(from, to), summary as never);
      return { r, ...kriging(R, ones(to - from), values.slice(from, to)) };
    };
    const scores = await model.score(candidates);
    for (const [name, own] of [
      ['y', fitOn(y, 4, 24)],
      ['z', fitOn(z, 0, 21)],
    ] as const) {
      expect(scores.mean[name][0]).toBeCloseTo(own.predict(own.r([probes[0].u, probes[0].v]), [1]).mean, 8);
    }
    const [fy, fz] = [fitOn(y, 4, 21), fitOn(z, 4, 21)];
    expect(summary.correlation[0][1]).toBeCloseTo(
      dot(fy.residual, fz.alpha) / 17 / Math.sqrt(fy.variance * fz.variance),
      8,
    );
  });
});

describe('the independent model', () => {
  it('is ordinary kriging of each output', async () => {
    const model = await fit(PROBLEM, runs, { ...plain, model: 'independent' });
    const scores = await model.score(candidates);
    for (const [name, values] of [
      ['y', y],
      ['z', z],
    ] as const) {
      const { R, r } = correlations(points, model.summary().outputs[name]);
      const own = kriging(R, ones(24), values);
      probes.forEach(({ u, v }, row) => {
        const { mean, share } = own.predict(r([u, v]), [1]);
        expect(scores.mean[name][row]).toBeCloseTo(mean, 8);
        expect(scores.sd[name][row]).toBeCloseTo(Math.sqrt(own.variance * share), 8);
      });
    }
  });

  it('finds which parameter matters, and how noisy the output is', async () => {
    const noise = wavyRuns(120, 5).map(({ v }) => 0.2 * v);
    const data = wavyRuns(120, 4).map(({ u, v }, row) => ({
      u,
      v,
      y: Math.sin(0.4 * u) + noise[row],
      z: Math.sin(3 * v),
    }));
    const { outputs } = (await fit(PROBLEM, data, { model: 'independent' })).summary();
    expect(outputs.y.lengthScales.v / 2).toBeGreaterThan((5 * outputs.y.lengthScales.u) / 20);
    expect([outputs.y.noisy, outputs.z.noisy]).toEqual([true, false]);
    expect(outputs.z.nugget).toBeLessThan(1e-9);
  });
});

describe('the conditional model', () => {
  it('is kriging of z, and of y with z in its trend', async () => {
    const model = await fit(PROBLEM, runs, plain);
    const { outputs } = model.summary();
    expect([outputs.y.trend, outputs.z.trend]).toEqual([[['z']], []]);
    const [forY, forZ] = [correlations(points, outputs.y), correlations(points, outputs.z)];
    const [delta, own] = [
      kriging(
        forY.R,
        z.map((value) => [1, value]),
        y,
      ),
      kriging(forZ.R, ones(24), z),
    ];
    const scores = await model.score(candidates);
    probes.forEach(({ u, v }, row) => {
      const constraint = own.predict(forZ.r([u, v]), [1]);
      const objective = delta.predict(forY.r([u, v]), [1, constraint.mean]);
      // This model divides by n − p, where the paper's divides by n.
      const variance =
        24 *
        ((delta.beta[1] ** 2 * own.variance * constraint.share) / 23 +
          (delta.variance * objective.share) / 22);
      expect(scores.mean.y[row]).toBeCloseTo(objective.mean, 7);
      expect(scores.sd.y[row]).toBeCloseTo(Math.sqrt(variance), 7);
    });
  });

  const at = { lengthScales: [4, 0.3], nugget: 1e-6 };
  const likelihoodOf = async (data, name) =>
    (await fit(PROBLEM, data, { ...plain, model: name })).graph(
      (g) =>
        g.read(g.logLikelihood({ lengthScales: g.tensor(at.lengthScales), nugget: g.tensor(at.nugget) }))[0],
    );

  it('contains the separable model: with equal length-scales the likelihoods are one', async () => {
    const separable = bivariate(correlations(points, at).R).logLikelihood;
    expect(relativeError(await likelihoodOf(runs, 'conditional'), separable)).toBeLessThan(1e-9);
  });

  it('contains the independent model: where beta is 0 the likelihoods are one, and elsewhere it is higher', async () => {
    const [, beta] = kriging(
      correlations(points, at).R,
      z.map((value) => [1, value]),
      y,
    ).beta;
    const unrelated = runs.map((run) => ({ ...run, y: run.y - beta * run.z }));
    expect(await likelihoodOf(unrelated, 'conditional')).toBeCloseTo(
      await likelihoodOf(unrelated, 'independent'),
      8,
    );
    expect(await likelihoodOf(runs, 'conditional')).toBeGreaterThan(
      (await likelihoodOf(runs, 'independent')) + 1,
    );
  });

  it('finds an exact polynomial and a power law, and extrapolates them', async () => {
    const problem = { ...PROBLEM, parameters: { u: { min: 1, max: 30 }, v: { min: 0.1, max: 3 } } };
    const truth = ({ u, v }) => ({ u, v, y: u ** 3 / v, z: 2 + u * v - v * v });
    const model = await fit(
      problem,
      runs.map(({ u, v }) => truth({ u: u - 8, v: v + 1.2 })),
    );
    const { outputs } = model.summary();
    expect(outputs.z.trend).toEqual(
      expect.arrayContaining([
        ['u', 'v'],
        ['v', 'v'],
      ]),
    );
    expect([outputs.y.logInputs, outputs.z.logInputs]).toEqual([true, false]);
    const [far, { mean }] = [truth({ u: 29, v: 2.9 }), await model.score({ u: [29], v: [2.9] })];
    expect(mean.z[0]).toBeCloseTo(far.z, 5);
    expect(mean.y[0] / far.y).toBeCloseTo(1, 1);
  });

  it('learns about the objective from runs that measured only the constraint', async () => {
    const extra = wavyRuns(80, 3).map(({ u, v, z }) => ({ u, v, z }));
    const errorWith = async (data) => {
      const { mean } = await (await fit(PROBLEM, data, plain)).score(candidates);
      return Math.hypot(...probes.map((probe, row) => probe.y - mean.y[row]));
    };
    expect(await errorWith([...runs, ...extra])).toBeLessThan((await errorWith(runs)) / 2);
  });
});

describe('leave-one-out', () => {
  it('equals predicting each run, constraint and all, from the others', async () => {
    const model = await fit(PROBLEM, runs, plain);
    const { outputs } = model.summary();
    const checked = model.leaveOneOut();
    const zVariance = (kriging(correlations(points, outputs.z).R, ones(24), z).variance * 24) / 23;
    for (const left of range(24)) {
      const without = (values) => values.filter((_, row) => row !== left);
      const [forY, forZ] = [
        correlations(without(points), outputs.y),
        correlations(without(points), outputs.z),
      ];
      const constraint = kriging(forZ.R, ones(23), without(z)).predict(forZ.r(points[left]), [1]);
      expect(checked.z.predicted[left]).toBeCloseTo(constraint.mean, 7);
      const sd = Math.sqrt(zVariance * (constraint.share + outputs.z.nugget));
      expect(checked.z.upper[left] - checked.z.predicted[left]).toBeCloseTo(1.959964 * sd, 5);
      // The closed form keeps the slope on z that all the runs give, which differs a little.
      const delta = kriging(
        forY.R,
        without(z).map((value) => [1, value]),
        without(y),
      );
      expect(checked.y.predicted[left]).toBeCloseTo(
        delta.predict(forY.r(points[left]), [1, constraint.mean]).mean,
        1,
      );
    }
  });
});

import { describe, expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { posteriorGraph } from '../../src/model/posterior.js';
import { sourcesOf } from '../../src/model/sources.js';
import { parseProblem } from '../../src/problem/problem.js';
import { toObservations } from '../../src/problem/runs.js';
import { fitModel, searchBackend } from '../../src/search/fitted.js';
import { resolveOptions } from '../../src/search/options.js';
import { Random } from '../../src/support/random.js';
import { read } from '../../src/tensor/index.js';
import { correlations, dot, kriging, ones, predictAt, PROBLEM, range, times, wavyRuns } from './dense.js';

const PLAIN = { model: 'independent', warp: 'none' } as const;
const placeOf = ({ u, v }) => [u, v];
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function noisyRuns(count, sd, seed = 1) {
  const random = new Random(seed, 9);
  return wavyRuns(count, seed).map((run) => ({
    ...run,
    y: run.y + sd * random.normal(),
    z: run.z + (sd / 2) * random.normal(),
  }));
}

/** Simpson's rule. */
function normalCdf(x) {
  const weights = range(201).map((i) => (i % 200 === 0 ? 1 : 2 + 2 * (i % 2)));
  const densities = range(201).map((i) => Math.exp(-(((i * x) / 200) ** 2) / 2));
  return 0.5 + (dot(weights, densities) * x) / 600 / Math.sqrt(2 * Math.PI);
}

/** A sampler of an output's true values at some points, from the dense joint posterior. */
function jointSampler(runs, name, summary, points) {
  const { R, r } = correlations(runs.map(placeOf), summary);
  const values = runs.map((run) => run[name]);
  const { inverse, predict, variance } = kriging(R, ones(runs.length), values);
  const solved = points.map((point) => times(inverse, r(point)));
  const [unit, total] = [runs.map(() => 1), inverse.flat().reduce((sum, entry) => sum + entry)];
  const prior = correlations(points, { ...summary, nugget: 1e-10 }).R;
  const root = points.map(() => points.map(() => 0));
  points.forEach((a, i) => {
    for (let j = 0; j <= i; j++) {
      const ofMean = ((1 - dot(solved[i], unit)) * (1 - dot(solved[j], unit))) / total;
      const left = variance * (prior[i][j] - dot(r(a), solved[j]) + ofMean) - dot(root[i], root[j]);
      root[i][j] = i === j ? Math.sqrt(left) : left / root[j][j];
    }
  });
  const means = points.map((point) => predict(r(point), [1]).mean);
  return (random) => {
    const normals = points.map(() => random.normal());
    return means.map((centre, i) => centre + dot(root[i], normals));
  };
}

describe('a stated noise', () => {
  const stated = (noise) => ({ ...PROBLEM, outputs: { y: { noise } } });

  it.each(['none', 'auto'] as const)('gives the dense posterior, run by run, with warp %s', async (warp) => {
    const random = new Random(4);
    const runs = wavyRuns(41).map((run, row) => {
      const sd = [0.3, 1, 3][row % 3];
      return { ...run, sd, y: Math.exp(run.y) + sd * random.normal() };
    });
    const model = await fit(stated('sd'), runs, { ...PLAIN, warp });
    const summary = model.summary().outputs.y;
    expect([summary.noise, 'warp' in summary]).toEqual([1, warp === 'auto']);

    const { centre = 0, scale = 0 } = summary.warp ?? {};
    const warped = (y) => (scale ? Math.asinh((y - centre) / scale) : y);
    const noises = runs.map(({ y, sd }) => (scale ? sd / Math.hypot(scale, y - centre) : sd) ** 2);
    const signal = median(noises) / summary.nugget;
    const { R, r } = correlations(runs.map(placeOf), { ...summary, nugget: 0 });
    noises.forEach((noise, i) => (R[i][i] += noise / signal));
    const { predict } = kriging(
      R,
      ones(41),
      runs.map(({ y }) => warped(y)),
    );
    for (const run of [...runs.slice(0, 3), ...wavyRuns(3, 2)]) {
      const point = parseProblem(PROBLEM).space.toPoint(run, '');
      const [{ y }, dense] = [model.forecastAt([point]), predict(r(placeOf(run)), [1])];
      expect(warped(y.predicted[0])).toBeCloseTo(dense.mean, 5);
      expect(
        (warped(y.upper[0]) - warped(y.lower[0])) / 3.919928 / Math.sqrt(dense.share * signal),
      ).toBeCloseTo(1, 4);
    }
  });

  it('leaves the signal’s variance at the maximum of the dense likelihood', async () => {
    const runs = noisyRuns(40, 0.3);
    // Twice the true noise, so that the likelihood's own choice of a nugget would be far off.
    const model = await fit(stated(0.6), runs, PLAIN);
    const summary = model.summary().outputs.y;
    const logLikelihood = (nugget) => {
      const { R } = correlations(runs.map(placeOf), { ...summary, nugget });
      const dense = kriging(
        R,
        ones(40),
        runs.map(({ y }) => y),
      );
      const ratio = (dense.variance * nugget) / 0.36;
      return dense.logLikelihood - 20 * (ratio - 1 - Math.log(ratio));
    };
    for (const factor of [0.6, 1.6])
      expect(logLikelihood(summary.nugget)).toBeGreaterThan(logLikelihood(factor * summary.nugget));
    const total = (nugget) =>
      model.graph((g) => g.read(g.logLikelihood({ nugget: g.tensor([nugget, 1e-3]) }))[0]);
    expect(total(0.5) - total(0.1)).toBeCloseTo(logLikelihood(0.5) - logLikelihood(0.1), 6);
  });

  it.each(['conditional', 'separable', 'independent'] as const)('holds under the %s model', async (model) => {
    const runs = noisyRuns(30, 0.3);
    const exact = await fit(stated(0), runs, { model });
    expect((await predictAt(exact, { u: runs[0].u, v: runs[0].v })).mean.y).toBeCloseTo(runs[0].y, 4);
    const noisy = await fit(stated(0.3), runs, { model, noise: 'none' });
    expect(noisy.summary().outputs).toMatchObject({ y: { noisy: true, noise: 0.3 }, z: { noisy: false } });
    const { sd } = await predictAt(noisy, { u: runs[0].u, v: runs[0].v });
    expect(Math.abs(sd.y - 0.2)).toBeLessThan(0.1);
  });

  it.each([
    [-1, /"noise" of the output "y" is -1. Give the standard deviation/],
    ['5%', /is the text "5%". Give a plain number/],
    ['0.3 mm', /Give a plain number/],
    ['z', /names a parameter or an output/],
    ['sd', /No run has "sd"/],
  ])('refuses %s', async (noise, message) => {
    await expect(fit(stated(noise), wavyRuns(5))).rejects.toThrow(message);
  });

  it('names the run whose noise is negative', async () => {
    const runs = wavyRuns(5).map((run, row) => ({ ...run, sd: [0.1, null, -0.2][row] }));
    await expect(fit(stated('sd'), runs)).rejects.toThrow(/run 3.*"sd" is -0.2/);
  });
});

it('the covariance between points is the dense one, with a trend', () => {
  const runs = noisyRuns(40, 0.1).map((run) => ({ ...run, z: run.z + 0.5 * run.u + 6 * run.v ** 2 }));
  const problem = parseProblem({ parameters: PROBLEM.parameters, minimize: 'z' });
  const fitted = fitModel(problem, toObservations(problem, runs), resolveOptions({ warp: 'none' }));
  const { surrogate } = fitted;
  const { trend, hyperparameters } = surrogate.predictors[0].process!;
  expect(trend.monomials.length).toBeGreaterThan(0);
  const points = wavyRuns(4, 2).map((run) => problem.space.toPoint(run, ''));
  const cross = searchBackend(fitted).run(() => {
    const at = (some) => posteriorGraph(surrogate)(surrogate.features.encode(some));
    return read(sourcesOf(surrogate)[0].covarianceGraph(at(points.slice(2)))(at(points.slice(0, 2))).cross);
  });

  const fittedAs = {
    lengthScales: hyperparameters.logLengthScales.map(Math.exp),
    nugget: Math.exp(hyperparameters.logNugget),
  };
  const { R, r } = correlations(
    surrogate.points.map((point) => [...point]),
    fittedAs,
  );
  const terms = (x) => [
    1,
    ...trend.monomials.map((term) => term.reduce((all, i) => all * (2 * x[i] - 1), 1)),
  ];
  const { predict } = kriging(R, surrogate.points.map(terms), surrogate.latents[0]);
  // The variance of a sum gives the covariance. `share` takes the prior variance for 1, where a sum has 2 + 2r.
  const share = (...xs) => {
    const sum = (of) => of(xs[0]).map((_, i) => xs.reduce((all, x) => all + of(x)[i], 0));
    return predict(
      sum((x) => r([...x])),
      sum(terms),
    ).share;
  };
  range(4).forEach((k) => {
    const [a, b] = [points[k >> 1], points[2 + (k & 1)]];
    const prior = correlations([[...a], [...b]], fittedAs).R[0][1];
    expect(cross[k]).toBeCloseTo((share(a, b) + 1 + 2 * prior - share(a) - share(b)) / 2, 8);
  });
});

it.each([
  ['noisy', 0.4, 0],
  ['noisy and pending', 0.4, 2],
  ['pending', 0, 2],
])('ECI among %s runs is the expected gain on the best true value, by sampling', async (_, sd, awaited) => {
  const runs = sd ? [...noisyRuns(30, sd), ...wavyRuns(10)] : wavyRuns(14);
  const options = { ...PLAIN, noise: sd ? 'fit' : 'none' } as const;
  const first = await fit(PROBLEM, runs, options);
  const planned = first.suggest(awaited + 1).map(({ parameters }) => parameters);
  const pending = planned.slice(0, awaited);
  const model = await fit(PROBLEM, [...runs, ...pending], options);
  const { outputs } = model.summary();
  expect(outputs.y.noisy).toBe(sd > 0);
  const grid = wavyRuns(300, 7);
  const { logEci } = await model.score({ u: grid.map(({ u }) => u), v: grid.map(({ v }) => v) });
  const top = range(300)
    .sort((a, b) => logEci[b] - logEci[a])
    .slice(0, 4);

  const known = [...runs, ...pending].map(placeOf);
  const points = [...known, ...top.map((row) => placeOf(grid[row]))];
  const [drawY, drawZ] = ['y', 'z'].map((name) => jointSampler(runs, name, outputs[name], points));
  const random = new Random(3);
  const gains = range(8000).map(() => {
    const [y, z] = [drawY(random), drawZ(random)];
    const best = Math.min(...known.map((_, i) => (z[i] >= 0.1 ? y[i] : Infinity)));
    return top.map((_, k) => (z[known.length + k] >= 0.1 ? Math.max(0, best - y[known.length + k]) : 0));
  });
  top.forEach((row, k) => {
    const ratio = Math.exp(logEci[row]) / mean(gains.map((each) => each[k]));
    expect(Math.abs(Math.log(ratio)), `ratio ${ratio}`).toBeLessThan(0.3);
  });
});

it('finds a noise that shows only once the tails are warped away', async () => {
  const parameters = Object.fromEntries(range(4).map((i) => [`x${i}`, { min: 0.05, max: 20 }]));
  for (const seed of [1, 2, 3]) {
    const random = new Random(seed);
    const runs = range(60).map((row) => {
      const x = range(4).map(() => (row < 15 ? 0.05 * 400 ** random.uniform() : 6 + 6 * random.uniform()));
      const y =
        x.reduce((sum, each, i) => sum + (5 + i) / (each + 0.1 * x[(i + 1) % 4]), 0) + 0.05 * random.normal();
      return { ...Object.fromEntries(x.map((each, i) => [`x${i}`, each])), y };
    });
    const { noise } = (await fit({ parameters, minimize: 'y' }, runs)).summary().outputs.y;
    expect(Math.abs(Math.log(noise! / 0.05))).toBeLessThan(0.7);
  }
});

describe('the chance of meeting a limit', () => {
  const problem = {
    parameters: { x: { min: 0, max: 1 } },
    maximize: 'gain',
    constraints: { bow: { max: 0.5 } },
  };

  it('is for the stated limit when noisy readings are rounded, beside that of one measurement', async () => {
    const random = new Random(2);
    const runs = range(200).map((row) => {
      const x = row / 199;
      return { x, gain: x, bow: Math.round(100 * (0.3 + 0.4 * x + 0.03 * random.normal())) / 100 };
    });
    const model = await fit(problem, runs);
    const { mean, sd, noise, pFeasible, pMeasuredFeasible } = model.recommend()!;
    expect(model.summary().outputs.bow.limits).toBeUndefined();
    expect(Object.keys(noise!)).toEqual(['bow']);
    expect(noise!.bow).toBeCloseTo(0.03, 2);
    expect(pFeasible).toBeCloseTo(normalCdf((0.5 - mean.bow) / sd.bow), 4);
    expect(pMeasuredFeasible).toBeCloseTo(normalCdf((0.505 - mean.bow) / Math.hypot(sd.bow, noise!.bow!)), 4);
  });

  it('is for a wider limit when counts rest on it, and the summary says so', async () => {
    const runs = range(30).map((row) => ({ x: row / 29, gain: row, bow: Math.floor(row / 6) }));
    const model = await fit({ ...problem, constraints: { bow: { max: 2 } } }, runs);
    expect(model.summary().outputs.bow.limits).toEqual({ max: 2.5 });
    expect(model.recommend()!.parameters.x).toBeGreaterThan(12 / 29);
  });
});

import { describe, expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { penalisedLoss } from '../../src/model/classifier/evidence.js';
import { latentGraph, solvePosterior } from '../../src/model/classifier/posterior.js';
import { Features } from '../../src/model/data/features.js';
import { parseProblem } from '../../src/problem/problem.js';
import { Random } from '../../src/support/random.js';
import { average } from '../../src/support/vectors.js';
import { constant, read, selectBackend, tf } from '../../src/tensor/index.js';
import { apart, bowl, pointsOf, scattered, SQUARE } from '../search/cases.js';
import { covariances, denseEp } from './dense-ep.js';
import { range } from './dense.js';

const backend = selectBackend({ backend: 'wasm', threads: 1, flops: 0 });
const FREE = { parameters: SQUARE, minimize: 'y' } as const;
const PASS_FAIL = { ...FREE, constraints: { ok: { min: 1 } } } as const;

function verdictsOf(points, signs, hasAccidents = false) {
  const features = new Features(parseProblem(FREE).parameters, []);
  const [x, kernel] = [Float64Array.from(points.flat()), 'matern52' as const];
  return { features, kernel, x, signs: Float64Array.from<number>(signs), fitsNoise: true, hasAccidents };
}

function solved(verdicts, { lengthScales, nugget, planeScale }) {
  const logs = { logNugget: Math.log(nugget), logPlaneScale: Math.log(planeScale) };
  const hyperparameters = { logLengthScales: lengthScales.map(Math.log), ...logs };
  return backend.run(() => solvePosterior(verdicts, hyperparameters));
}

describe('expectation propagation', () => {
  const points = scattered(12).map(({ a, b }) => [a, b]);
  const signs = points.map(([a, b], i) => (a + b > 0.9 && i !== 5 ? 1 : -1));
  const modelWith = (nugget) => ({ lengthScales: [0.4, 0.7], nugget, planeScale: 1.5 });

  it.each([
    ['sharp verdicts', 1e-8, false],
    ['noisy verdicts', 0.3, false],
    ['accidents', 1e-8, true],
  ])('has the evidence, cavities and posterior of a dense one, for %s', (_, nugget, hasAccidents) => {
    const posterior = solved(verdictsOf(points, signs, hasAccidents), modelWith(nugget));
    const dense = denseEp(points, signs, modelWith(nugget), posterior.accidentRate);
    expect(posterior.accidentRate > 0).toBe(hasAccidents);
    expect(posterior.logEvidence).toBeCloseTo(dense.logEvidence, 2);
    const { cavity } = posterior;
    dense.cavities.forEach((z, i) => expect(cavity.mean[i] / cavity.sd[i]).toBeCloseTo(z, 1));
    for (const { a, b } of scattered(5, bowl, 2)) {
      const [mean, sd] = backend.run(() =>
        Object.values(latentGraph(posterior)(constant([a, b], [1, 2]))).map((each) => read(each)[0]),
      );
      const expected = dense.at([a, b]);
      expect(Math.hypot(mean - expected.mean, sd - expected.sd)).toBeLessThan(0.02 * expected.sd);
    }
  });

  it.each([0, 3, 6, 9])('is within 10% of the exact evidence of three runs, from run %i', (first) => {
    const [three, sides] = [points.slice(first, first + 3), [1, -1, 1]];
    const { K } = covariances(three, modelWith(0.01));
    const angle = (i, j) => Math.asin((sides[i] * sides[j] * K[i][j]) / Math.sqrt(K[i][i] * K[j][j]));
    const orthant = 1 / 8 + (angle(0, 1) + angle(0, 2) + angle(1, 2)) / (4 * Math.PI);
    const { logEvidence } = solved(verdictsOf(three, sides), modelWith(0.01));
    expect(Math.abs(logEvidence - Math.log(orthant))).toBeLessThan(0.1);
  });

  it.each([1e-4, 0.3])('has the gradient of finite differences at a nugget of %d', (nugget) => {
    backend.run(() => {
      const loss = penalisedLoss(verdictsOf(points, signs), 1e-8);
      const vector = Float64Array.of(0.4, 0.7, nugget, 1.5).map(Math.log);
      loss(vector).gradient.forEach((slope, i) => {
        const [above, below] = [1e-4, -1e-4].map((step) => loss(vector.with(i, vector[i] + step)).value);
        expect(slope).toBeCloseTo((above - below) / 2e-4, 3);
      });
    });
  });
});

/** Runs that pass with a chance that depends on their settings. */
function trials(count, chanceAt, seed, form: 'verdict' | 'failure') {
  const random = new Random(seed, 1);
  const evaluate = (point) => {
    const [{ y }, passes] = [bowl(point), random.uniform() < chanceAt(point)];
    return form === 'verdict' ? { y, ok: Number(passes) } : passes ? { y } : { state: 'failed' };
  };
  return scattered(count, evaluate, seed);
}

async function chances(runs, points): Promise<number[]> {
  const model = await fit('ok' in runs[0] ? PASS_FAIL : FREE, runs);
  const { pFeasible, pFailure } = await model.score({
    a: points.map(({ a }) => a),
    b: points.map(({ b }) => b),
  });
  return pFailure ? Array.from(pFailure, (chance) => 1 - chance) : [...pFeasible];
}

const inDisc = ({ a, b }) => Number(Math.hypot(a - 0.3, b - 0.4) < 0.5);
const gradual = ({ a, b }) => 1 / (1 + Math.exp(-6 * (a + b * b - 0.7)));
const PROBES = scattered(200, bowl, 99);

describe.each(['verdict', 'failure'] as const)('the chance of a %s', (form) => {
  it('comes true about as often as it says', async () => {
    const pairs: number[][] = [];
    for (const chanceAt of [inDisc, gradual, () => 0.7]) {
      for (const seed of range(4)) {
        const said = await chances(trials(60, chanceAt, seed, form), PROBES);
        pairs.push(...said.map((chance, i) => [chance, chanceAt(PROBES[i])]));
      }
    }
    for (const bin of range(5)) {
      const inBin = pairs.filter(([said]) => Math.min(4, Math.floor(5 * said)) === bin);
      expect(Math.abs(average(inBin.map(([said, truth]) => said - truth)))).toBeLessThan(0.1);
    }
  });

  it.each([
    ['a sharp boundary', inDisc, 0.04],
    ['a gradual one', gradual, 0.05],
  ])('is close to the truth after 1,200 runs, with %s', async (_, chanceAt, tolerance) => {
    const said = await chances(trials(1200, chanceAt, 1, form), PROBES);
    expect(average(said.map((chance, i) => Math.abs(chance - chanceAt(PROBES[i]))))).toBeLessThan(tolerance);
  });

  it('is the share of passes everywhere, after 1,200 runs with no pattern', async () => {
    const runs = trials(1200, () => 0.9, 1, form);
    const share = average(runs.map(({ ok, state }) => ok ?? Number(!state)));
    const said = await chances(runs, PROBES);
    expect(average(said.map((chance) => Math.abs(chance - share)))).toBeLessThan(0.02);
  });

  it('is lowest near a single failure, and stays high elsewhere', async () => {
    const [failed, far] = [0.98, 0.3].map((a) => ({ a, b: a }));
    const runs = [...trials(20, () => 1, 1, form), { ...trials(1, () => 0, 1, form)[0], ...failed }];
    const [there, elsewhere] = await chances(runs, [failed, far]);
    expect(there).toBeLessThan(0.5);
    expect(elsewhere).toBeGreaterThan(0.9);
  });

  it('is the share of passes among replicates that disagree', async () => {
    const [passed, failed] = [1, 0].map((chance) => trials(1, () => chance, 1, form)[0]);
    const runs = range(20).map((i) => (i % 4 === 0 ? failed : passed));
    expect((await chances(runs, [passed]))[0]).toBeCloseTo(0.75, 1);
  });

  it('survives a run with a mistyped setting far outside the box', async () => {
    const runs = trials(30, ({ a }) => Number(a < 0.6), 1, form);
    const said = await chances(
      [{ ...runs[0], b: 5e4 }, ...runs],
      [0.2, 0.9].map((a) => ({ a, b: 0.5 })),
    );
    expect(said.map(Math.round)).toEqual([1, 0]);
  });
});

it('verdicts that disagree at one setting are even there, also when noise is ruled out', async () => {
  const twins = [0, 1].map((ok) => ({ a: 0.8, b: 0.4, y: 0.25, ok }));
  const model = await fit(PASS_FAIL, [...trials(20, inDisc, 1, 'verdict'), ...twins], { noise: 'none' });
  expect((await model.score({ a: [0.8], b: [0.4] })).pFeasible[0]).toBeCloseTo(0.5, 1);
});

it.each([0, 1])('spreads its suggestions while every verdict is %i', async (ok) => {
  const suggestions = (
    await fit(
      PASS_FAIL,
      trials(8, () => ok, 1, 'verdict'),
    )
  ).suggest(2);
  const [first, second] = pointsOf(suggestions);
  expect(apart(first, second)).toBeGreaterThan(0.04);
  for (const { prediction } of suggestions) expect(Math.round(prediction.pFeasible)).toBe(ok);
});

it('an upper limit makes 0 the pass, and the mean is still the chance of a 1', async () => {
  const runs = trials(30, inDisc, 1, 'verdict');
  const model = await fit({ ...FREE, constraints: { ok: { max: 0 } } }, runs);
  const { mean, pFeasible } = await model.score({ a: [0.3, 1], b: [0.4, 1] });
  expect(Array.from(pFeasible, Math.round)).toEqual([0, 1]);
  pFeasible.forEach((chance, i) => expect(mean.ok[i]).toBeCloseTo(1 - chance, 9));
});

it('a pending run changes no chance, and lowers the worth of its neighbours', async () => {
  const runs = trials(20, (point) => 1 - inDisc(point), 1, 'verdict');
  const before = await fit(PASS_FAIL, runs);
  const [{ a, b }] = pointsOf(before.suggest());
  const after = await fit(PASS_FAIL, [...runs, { a, b, state: 'pending' }]);
  const [was, is] = await Promise.all([before, after].map((model) => model.score({ a: [a + 1e-3], b: [b] })));
  expect(is.pFeasible[0]).toBeCloseTo(was.pFeasible[0], 9);
  // The objective is an exact quadratic, so only the assumed verdict can lower ECI.
  expect(was.pFeasible[0]).toBeLessThan(0.5);
  expect(is.logEci[0]).toBeLessThan(was.logEci[0] - 0.1);
});

it("the user's log-likelihood holds the classifier's evidence, with its gradient", async () => {
  const runs = trials(12, gradual, 1, 'verdict').map((run) => ({ ...run, y: 1 }));
  const model = await fit(PASS_FAIL, runs);
  const { lengthScales } = model.summary().outputs.ok!;
  model.graph((g) => {
    const [fitted] = g.read(g.logLikelihood());
    // Twelve tosses of a fair coin have an evidence of 2⁻¹².
    expect(fitted).toBeGreaterThan(-12 * Math.LN2);
    expect(fitted).toBeLessThan(0);
    const at = (scales) => g.logLikelihood({ lengthScales: scales });
    const { a, b } = lengthScales;
    expect(g.read(at(g.tensor([a, b])))[0]).toBeCloseTo(fitted, 6);
    const [above, below] = [1e-3, -1e-3].map((step) => g.read(at(g.tensor([a + step, b])))[0]);
    expect(g.read(tf.grad(at)(g.tensor([a, b])))[0]).toBeCloseTo((above - below) / 2e-3, 2);
  });
});

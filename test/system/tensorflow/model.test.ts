import { afterEach, describe, expect, it, vi } from 'vitest';
import { fit, optimize, type ModelOptions, type Problem } from '../../../src/index.js';
import { parseProblem } from '../../../src/problem/problem.js';
import { toObservations } from '../../../src/problem/runs.js';
import { fitModel } from '../../../src/search/fitted.js';
import { Model } from '../../../src/api/model.js';
import { resolveOptions } from '../../../src/search/options.js';
import { Random } from '../../../src/support/random.js';
import { tf } from '../../../src/tensor/index.js';
import { largestError } from '../../../src/tensor/tensorflow/compare.js';
import { device } from '../../../src/tensor/tensorflow/device.js';
import { watchBinding } from './watch.js';

const watch = watchBinding();

afterEach(() => vi.unstubAllEnvs());

const parameters = { p: { min: 0, max: 1 }, q: { min: 0, max: 1 } };
const ONE_LIMIT: Problem = { parameters, minimize: 'y', constraints: { z: { min: 0 } } };
const THREE_LIMITS: Problem = { ...ONE_LIMIT, constraints: { z: { min: 0 }, w: { min: -0.5, max: 0.8 } } };

const CASES: [string, Problem, ModelOptions][] = [
  ['conditional', ONE_LIMIT, { model: 'conditional' }],
  ['independent, Gaussian', ONE_LIMIT, { model: 'independent', kernel: 'gaussian' }],
  ['separable, Proposition 1', ONE_LIMIT, { model: 'separable', acquisition: 'paper', kernel: 'matern32' }],
  ['conditional, three limits', THREE_LIMITS, { model: 'conditional' }],
  ['separable, three limits', THREE_LIMITS, { model: 'separable' }],
];

/** One fit, seen through each backend. The noise keeps it well conditioned. */
function twins(problem: Problem, options: ModelOptions): Record<'tensorflow' | 'wasm', Model> {
  const random = new Random(3);
  const rows = Array.from({ length: 40 }, () => {
    const [p, q] = [random.uniform(), random.uniform()];
    const z = Math.sin(5 * p) - q + 0.1 * random.normal();
    return { p, q, z, y: Math.cos(4 * q) + z + 0.1 * random.normal(), w: p - q * z + 0.1 * random.normal() };
  });
  const parsed = parseProblem(problem);
  const fitted = fitModel(
    parsed,
    toObservations(parsed, rows),
    resolveOptions({ ...options, backend: 'wasm' }),
  );
  const settings = { ...fitted.settings, backend: 'tensorflow' } as const;
  return { wasm: new Model(fitted), tensorflow: new Model({ ...fitted, settings }) };
}

function candidates(count: number): Record<'p' | 'q', Float64Array> {
  const random = new Random(4);
  const draw = (): Float64Array => new Float64Array(count).map(() => random.uniform());
  return { p: draw(), q: draw() };
}

async function allScores(model: Model, count: number): Promise<number[]> {
  const { logEci, pFeasible, mean, sd } = await model.score(candidates(count));
  return [logEci, pFeasible, ...Object.values(mean), ...Object.values(sd)].flatMap((column) => [...column]);
}

/**
 * Each point's gradient as its length and a direction, so that errors count against the whole vector.
 * In a tail, a component near 1 can be the difference of terms as large as its neighbour, in the thousands.
 */
function asDirections(gradients: Float64Array): number[] {
  const width = Object.keys(parameters).length;
  return Array.from({ length: Math.ceil(gradients.length / width) }).flatMap((_, row) => {
    const gradient = [...gradients.subarray(row * width, (row + 1) * width)];
    const length = Math.max(1, Math.hypot(...gradient));
    return [length, ...gradient.map((slope) => slope / length)];
  });
}

function traffic(work: () => unknown): { uploads: number; downloads: number } {
  const { uploads, downloads } = watch;
  work();
  return { uploads: watch.uploads - uploads, downloads: watch.downloads - downloads };
}

describe.each(CASES)('%s', (_name, problem, options) => {
  it('has the likelihood, posterior, log ECI and gradients of wasm, to 1e-9', async () => {
    const { tensorflow, wasm } = twins(problem, options);
    const graphs = (model: Model): number[] =>
      model.graph((g) => {
        const { p, q } = candidates(50);
        const x = g.tensor(Array.from(p, (value, row) => [value, q[row]]));
        const rho = options.model === 'separable' && problem === ONE_LIMIT;
        return [
          tf.valueAndGrad(g.logEci)(x),
          tf.valueAndGrad((points) => g.posterior(points).mean)(x),
          tf.valueAndGrad((points) => g.posterior(points).sd)(x),
          tf.valueAndGrad((lengthScales) => g.logLikelihood({ lengthScales }))(g.tensor([0.3, 0.7])),
          tf.valueAndGrad((value) => g.logLikelihood(rho ? { rho: value } : { nugget: value }))(
            g.tensor(0.4),
          ),
        ].flatMap(({ value, grad }) => [...g.read(value), ...asDirections(g.read(grad))]);
      });
    const expected = [...graphs(wasm), ...(await allScores(wasm, 300))];
    expect(expected.every(Number.isFinite)).toBe(true);
    expect(
      largestError([...graphs(tensorflow), ...(await allScores(tensorflow, 300))], expected),
    ).toBeLessThan(1e-9);
  });

  it('scores each chunk with one upload and one download', () => {
    const { tensorflow } = twins(problem, options);
    vi.stubEnv('CORBO_GPU_MEMORY', '1');
    const [one, many] = [2, 800].map((count) => traffic(() => tensorflow.score(candidates(count))));
    expect(one.downloads).toBe(1);
    expect(many.downloads).toBeGreaterThan(5);
    expect(many.uploads - one.uploads).toBe(many.downloads - 1);
  });
});

it('predicts outputs that have a range as wasm does', async () => {
  const outputs = { y: { range: [-3.2, null] }, z: { range: [-2.2, 1.2] } } as const;
  const { tensorflow, wasm } = twins({ ...ONE_LIMIT, outputs }, {});
  const expected = await allScores(wasm, 300);
  expect(expected).not.toEqual(await allScores(twins(ONE_LIMIT, {}).wasm, 300));
  expect(largestError(await allScores(tensorflow, 300), expected)).toBeLessThan(1e-9);
});

it('fits and predicts verdicts and failed runs as wasm does', async () => {
  const random = new Random(5);
  const rows = Array.from({ length: 30 }, () => {
    const [p, q] = [random.uniform(), random.uniform()];
    return p > 0.8
      ? { p, q, state: 'failed' }
      : { p, q, y: p + q, ok: Number(p + q + 0.2 * random.normal() > 1) };
  });
  const problem: Problem = { parameters, minimize: 'y', constraints: { ok: { min: 1 } } };
  const chances = async (backend: 'tensorflow' | 'wasm'): Promise<number[]> => {
    const { pFeasible, pFailure } = await (await fit(problem, rows, { backend })).score(candidates(100));
    return [...pFeasible, ...pFailure!];
  };
  expect(largestError(await chances('tensorflow'), await chances('wasm'))).toBeLessThan(1e-4);
});

it('a step of an ascent uploads its points, reads values and gradients, and leaves no handle after 100', () => {
  twins(ONE_LIMIT, {}).tensorflow.graph((g) => {
    const step = (at: number): void =>
      tf.tidy(() => {
        const { value, grad } = tf.valueAndGrad(g.logEci)(
          g.tensor([
            [at, 0.5],
            [0.5, at],
          ]),
        );
        g.read(value);
        g.read(grad);
      });
    step(0);
    const handles = device.binding.getNumOfTensors();
    const steps = traffic(() => Array.from({ length: 100 }, (_, index) => step(index / 100)));
    expect(steps).toEqual({ uploads: 100, downloads: 200 });
    expect(device.binding.getNumOfTensors()).toBe(handles);
  });
});

it('scores are the same when the device runs out of memory on the way', async () => {
  const { tensorflow } = twins(ONE_LIMIT, {});
  const expected = await allScores(tensorflow, 500);
  const { downloads } = watch;
  let failures = 2;
  watch.beforeOp = (name) => {
    if (name === 'MatrixTriangularSolve' && failures-- > 0)
      throw new Error('Invalid TF_Status: 8\nMessage: OOM when allocating');
  };
  expect(largestError(await allScores(tensorflow, 500), expected)).toBeLessThan(1e-11);
  expect(watch.downloads - downloads).toBe(4);
});

it('a search with steps, choices and a failed run issues only listed ops, and never uses wasm', async () => {
  const { kernels } = (await import('../../../src/tensor/wasm/store.js')).store;
  const lookUp = vi.spyOn(kernels, 'get');
  const problem = {
    parameters: { p: { min: 0, max: 1 }, n: { min: 1, max: 9, step: 1 }, kind: { choices: ['a', 'b'] } },
    minimize: 'y',
    constraints: { z: { max: 0.9 } },
  } as const;
  const { trials } = await optimize(
    problem,
    ({ p, n, kind }, { id }) => ({
      y: id === 3 ? NaN : (p - 0.3) ** 2 + n / 9 + (kind === 'a' ? 1 : 0),
      z: p + 1 / n,
    }),
    { backend: 'tensorflow', budget: 9, initial: 8 },
  );
  expect(trials.filter(({ state }) => state === 'done')).toHaveLength(8);
  expect(lookUp).not.toHaveBeenCalled();
});

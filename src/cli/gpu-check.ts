/** The work of `corbo gpu check`. */
import { parseProblem } from '../problem/problem.js';
import { toObservations } from '../problem/runs.js';
import { fitModel, type Fitted } from '../search/fitted.js';
import { Model } from '../api/model.js';
import { resolveOptions } from '../search/options.js';
import { CorboError } from '../support/errors.js';
import { Random } from '../support/random.js';
import { selectBackend } from '../tensor/index.js';
import { requireBinding } from '../node/tensorflow/load.js';
import { compareOps, largestError, type Comparison } from '../tensor/tensorflow/compare.js';
import { probe, type Probe } from '../node/tensorflow/probe.js';

export interface GpuCheck extends Probe {
  node: string;
  passed: boolean;
  tolerance: number;
  comparisons: Comparison[];
  scoring: { runs: number; candidates: number; perSecond: Record<'tensorflow' | 'wasm', number> };
}

type Columns = Record<string, Float64Array>;

const TOLERANCE = 1e-9;
const RUNS = 200;
const NOISE = 0.5;
const NAMES = ['x1', 'x2', 'x3', 'x4', 'x5', 'x6'];

/** The noise keeps the model well conditioned, so that rounding alone cannot exceed the tolerance. */
function fitExample(random: Random): Fitted {
  const problem = parseProblem({
    parameters: Object.fromEntries(NAMES.map((name) => [name, { min: 0, max: 1 }])),
    minimize: 'y',
    constraints: { z: { min: 0 } },
  });
  const rows = Array.from({ length: RUNS }, () => {
    const x = NAMES.map(() => random.uniform());
    const z = x.reduce((sum, value, i) => sum + Math.sin(4 * value + i), NOISE * random.normal());
    const y = x.reduce((sum, value) => sum + Math.cos(5 * value), z + NOISE * random.normal());
    return { ...Object.fromEntries(NAMES.map((name, i) => [name, x[i]])), y, z };
  });
  return fitModel(problem, toObservations(problem, rows), resolveOptions({ backend: 'wasm' }));
}

async function timeScoring(
  fitted: Fitted,
  backend: 'tensorflow' | 'wasm',
  columns: Columns,
): Promise<{ logEci: Float64Array; perSecond: number }> {
  const model = new Model({ ...fitted, settings: { ...fitted.settings, backend } });
  // The first use of each kernel loads it.
  await model.score(Object.fromEntries(NAMES.map((name) => [name, columns[name].subarray(0, 2000)])));
  const start = performance.now();
  const { logEci } = await model.score(columns);
  return { logEci, perSecond: (1000 * logEci.length) / (performance.now() - start) };
}

export async function checkGpu(count: number | undefined): Promise<GpuCheck> {
  const path = requireBinding();
  const found = await probe(path);
  if ('failure' in found) {
    throw new CorboError(
      'backend',
      `The binding ${path} does not run. ${found.failure}\nRun "corbo gpu setup" again.`,
    );
  }
  const { threads } = resolveOptions({});
  const [tensorflow, wasm] = (['tensorflow', 'wasm'] as const).map((backend) =>
    selectBackend({ backend, threads, flops: 0 }),
  );
  const comparisons = compareOps(tensorflow, wasm);

  const random = new Random(1);
  const fitted = fitExample(random);
  const candidates = count ?? (found.isGpu ? 1_000_000 : 20_000);
  const columns = Object.fromEntries(
    NAMES.map((name) => [name, new Float64Array(candidates).map(() => random.uniform())]),
  );
  const expected = await timeScoring(fitted, 'wasm', columns);
  const actual = await timeScoring(fitted, 'tensorflow', columns);
  comparisons.push({ op: 'log ECI of a fitted model', error: largestError(actual.logEci, expected.logEci) });

  return {
    ...found,
    node: process.version,
    passed: comparisons.every(({ error }) => error <= TOLERANCE),
    tolerance: TOLERANCE,
    comparisons,
    scoring: {
      runs: RUNS,
      candidates,
      perSecond: { tensorflow: actual.perSecond, wasm: expected.perSecond },
    },
  };
}

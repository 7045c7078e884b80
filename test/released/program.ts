/** A program written against the release d1a2cf5. It must compile and run as it stands, so never edit it. */
import assert from 'node:assert/strict';
import * as tf from '@tensorflow/tfjs';
import { CorboError, fit, logEci, optimize, Study } from 'corbo';
import type * as corbo from 'corbo';

const problem = {
  parameters: {
    x: { min: 1, max: 4, unit: 'mm', scale: 'log' } satisfies corbo.RangeSpec,
    plies: { min: 2, max: 8, step: 2 },
    resin: { choices: ['A', 'B'] },
  },
  minimize: 'y',
  unit: 'kg',
  constraints: { z: { min: 2, max: 9, unit: 'MPa' } satisfies corbo.ConstraintSpec },
  rules: ['x + plies <= 11'],
} as const satisfies corbo.Problem;
type P = typeof problem;

function measure({ x, plies, resin }: corbo.ParameterValues<P>): Record<corbo.OutputName<P>, number> {
  const extra: Record<'A' | 'B', number> = { A: 0, B: 0.5 };
  return { y: Math.exp(x / 2) + plies / 4 + extra[resin], z: x + Math.sin(plies) / 4 };
}

const runs = [1, 1.5, 2, 2.5, 3, 3.5, 3.8, 4].map((x, row) => {
  const parameters = { x, plies: 2 + 2 * (row % 3), resin: row % 2 ? 'A' : 'B' } as const;
  return { ...parameters, ...measure(parameters) };
});

const options: corbo.ModelOptions = {
  model: 'conditional',
  acquisition: 'exact',
  kernel: 'matern52',
  noise: 'fit',
  warp: 'auto',
  backend: 'wasm',
  seed: 1,
  threads: 1,
};

const assertFinite = (...values: number[]): void => assert.ok(values.every(Number.isFinite), values.join());

function checkPrediction(prediction: corbo.Prediction<P> | undefined): void {
  assert.ok(prediction);
  const { parameters, mean, sd, pFeasible } = prediction;
  assertFinite(parameters.x, parameters.plies, mean.y, mean.z, sd.y, sd.z, pFeasible);
  assert.equal(typeof prediction.logEci, 'number');
}

async function useOptimize(): Promise<void> {
  const evaluate: corbo.Evaluate<P> = async (parameters, context: corbo.EvaluationContext<P>) => {
    assert.deepEqual([context.id > runs.length, context.signal.aborted], [true, false]);
    assert.deepEqual(context.measure, ['y', 'z']);
    return measure(parameters);
  };
  const costs: number[] = [];
  const settings: corbo.OptimizeOptions<P> = {
    ...options,
    budget: 3,
    runs,
    initial: 4,
    parallel: 1,
    timeout: 1000,
    maxFailures: 2,
    signal: new AbortController().signal,
    onTrial: (trial, { best, cost }) => costs.push(best && trial.state === 'done' ? cost : NaN),
  };
  const result: corbo.OptimizeResult<P> = await optimize(problem, evaluate, settings);
  const best: corbo.BestTrial<P> | undefined = result.best;
  const reason: corbo.StopReason = result.stopReason;
  assert.ok(best?.feasible && best.outputs.z >= 2);
  assert.deepEqual([reason, result.cost, result.trials.length, costs], ['budget', 3, 11, [1, 2, 3]]);
  assert.equal(typeof result.message, 'string');
  checkPrediction(result.recommendation);

  const choice: corbo.ChoiceSpec = { choices: [1, 'two', true] satisfies corbo.Choice[] };
  const listed = await optimize({ parameters: { choice }, maximize: 'y' }, () => 1, { budget: 9 });
  assert.deepEqual([listed.stopReason, listed.trials.length], ['exhausted', 3]);
}

async function useStudy(file: string): Promise<void> {
  const study = new Study(problem, { ...options, file, initial: 4 } satisfies corbo.StudyOptions);
  assert.equal((await study.add(runs)).length, runs.length);
  const first: corbo.Trial<P> = await study.ask();
  const [second, third] = await study.ask(2);
  assert.deepEqual([first.id, first.state, first.measure, first.cost], [9, 'pending', ['y', 'z'], 1]);
  const outputs: corbo.OutputValues<P> = { y: 0.5, z: null };
  assert.deepEqual((await study.tell(first, outputs, { x: 2.2 })).outputs, { y: 0.5 });
  assert.equal((await study.correct(first.id, { y: 3.6, z: 2.3 })).parameters.x, 2.2);
  assert.equal((await study.fail(second, 'The bag leaked')).reason, 'The bag leaked');
  assert.equal((await study.tell(third.id, measure(third.parameters))).state, 'done');
  const reopened: Study = Study.open(file, { threads: 1 });
  assert.deepEqual([reopened.trials, reopened.best, reopened.problem], [study.trials, study.best, problem]);
  assert.equal((await study.model()).summary().runs, 10);
  checkPrediction(await study.recommend());
}

async function useModel(): Promise<void> {
  const onProgress = (stage: string, fraction: number): void => assertFinite(stage.length, fraction);
  const settings: corbo.FitOptions = { model: 'separable', acquisition: 'exact', onProgress };
  const model: corbo.Model<P> = await fit(problem, runs, settings);
  const candidates: corbo.Candidates<P> = { x: Float64Array.of(2, 3), plies: [2, 4], resin: ['A', 'B'] };
  const scores: corbo.Scores<P> = await model.score(candidates);
  for (const column of [scores.logEci, scores.pFeasible, scores.mean.y, scores.sd.z])
    assert.ok(column instanceof Float64Array && column.length === 2);

  const suggestions: corbo.Suggestion<P>[] = model.suggest(2, { onProgress });
  assert.deepEqual([suggestions.length, suggestions[0].measure], [2, ['y', 'z']]);
  checkPrediction(model.suggest()[0].prediction);
  checkPrediction(model.recommend());

  const summary: corbo.ModelSummary = model.summary();
  const output: corbo.OutputSummary = summary.outputs.y;
  assert.deepEqual([summary.model, summary.runs, summary.hasFeasibleRun], ['separable', 8, true]);
  assertFinite(summary.correlation[0][1], summary.lengthScales!.x, output.lengthScales.x, output.nugget);
  const errors: corbo.LeaveOneOut = model.leaveOneOut().z;
  assertFinite(
    errors.rmse,
    errors.r2,
    errors.coverage,
    ...errors.predicted,
    ...errors.lower,
    ...errors.upper,
  );
  assert.deepEqual(errors.runs, [...runs.keys()]);
}

async function useGraph(): Promise<void> {
  const rows = [0, 1, 2, 3, 4].map((x) => ({ x, y: Math.cos(x) }));
  const model = await fit({ parameters: { x: { min: 0, max: 4 } }, minimize: 'y' }, rows);
  const scores = await model.score({ x: [3.3] });
  model.graph((g: corbo.Graph) => {
    const x: tf.Tensor2D = g.tensor([[3.3]]);
    assert.ok(Math.abs(g.read(g.posterior(x).mean)[0] - scores.mean.y[0]) < 1e-9);
    assertFinite(...g.read(tf.grad((at) => tf.sum(g.logEci(at)))(x)), ...g.read(g.posterior(x).sd));
    assertFinite(...g.read(g.logLikelihood({ lengthScales: g.tensor([1]), nugget: g.tensor(0.01) })));
  });
  // E[(0 − Y)⁺] · P(Z > 0) for independent standard normals.
  assert.ok(Math.abs(logEci(0, 0, 0) - Math.log(0.5 / Math.sqrt(2 * Math.PI))) < 1e-12);
}

async function useErrors(file: string): Promise<void> {
  const mistakes: [corbo.ErrorCode, () => unknown][] = [
    ['problem', () => new Study({ parameters: { x: { min: 1, max: 0 } }, minimize: 'y' })],
    ['data', () => fit(problem, [{ ...runs[0], resin: 'C' }, ...runs])],
    ['option', () => new Study(problem, { initial: -1 })],
    ['study', () => Study.open(`${file}.absent`)],
  ];
  for (const [code, mistake] of mistakes) {
    await assert.rejects(
      async () => mistake(),
      (error) => error instanceof CorboError && error.name === 'CorboError' && error.code === code,
    );
  }
  assert.equal(new CorboError('file', 'A message', { cause: 1 }).cause, 1);
}

async function main(file: string): Promise<void> {
  for (const use of [useOptimize, useStudy, useModel, useGraph, useErrors]) await use(file);
  console.log('Finished.');
}

void main(process.argv[2]);

// A user's program. It is only compiled, against the installed package, as ESM and as CommonJS.
// The types of the whole of TensorFlow.js need skipLibCheck, which corbo's must not. The manual's examples import it.
import * as tf from '@tensorflow/tfjs-core';
import { fit, logEci, optimize, Study } from 'corbo';
import type { Evaluate, FitOptions, Model, Problem, Trial } from 'corbo';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<A>(): <B>(value: B, ...proof: Same<A, B> extends true ? [] : [never]) => void;

interface Run {
  T1: number;
  deformation: number;
  cure: number;
}
declare const deformation: number, cure: number, runs: Run[], options: FitOptions, text: string;
declare function simulate(T1: number): Promise<Run>;

const problem = {
  parameters: { T1: { min: 125, max: 180, unit: '°C' } },
  minimize: 'deformation',
  constraints: { cure: { min: 0.96 } },
} as const;

export async function theWholeLibrary(): Promise<void> {
  const result = await optimize(problem, async ({ T1 }) => ({ deformation, cure, T1 }), {
    budget: 60,
    initial: 10,
    seed: 1,
  });
  same<number | undefined>()(result.best?.outputs.cure);
  same<number>()(result.trials[0].parameters.T1);
  await optimize(problem, ({ T1 }) => simulate(T1), { budget: 1, runs });
  await optimize(problem, () => ({ deformation: null, cure: true }), { budget: 1 });

  const model = await fit(problem, runs, options);
  const scores = await model.score({ T1: new Float64Array(1e6) });
  same<Record<'deformation' | 'cure', Float64Array>>()(scores.mean);
  same<number>()(logEci(0, 0, 0.5));
  const slope = model.graph((g) => {
    const x = g.tensor([[150, 8, 0.1]]);
    return g.read(tf.grad((x) => tf.sum(g.logEci(x)))(x));
  });
  same<Float64Array>()(slope);
  model.graph((g) => tf.grads((lengthScales, rho) => g.logLikelihood({ lengthScales, rho })));

  const study = new Study(problem);
  const trial: Trial<typeof problem> = await study.ask();
  await study.tell(trial, await simulate(trial.parameters.T1));
  await study.add(runs);
  same<Model<typeof problem>>()(await study.model());
}

export async function wrongNames(study: Study<typeof problem>, model: Model<typeof problem>): Promise<void> {
  // @ts-expect-error a parameter
  await optimize(problem, ({ T2 }) => ({ deformation: T2, cure }), { budget: 1 });
  // @ts-expect-error one of two outputs
  await optimize(problem, async () => ({ deformaton: 1, cure }), { budget: 1 });
  // @ts-expect-error an option
  await optimize(problem, () => ({ deformation, cure }), { budget: 1, sead: 1 });
  // @ts-expect-error an option's value
  await fit(problem, runs, { model: 'seperable' });
  // @ts-expect-error an output that is told
  await study.tell(1, { deformation, cured: 1 });
  // @ts-expect-error an output that is read
  console.log(study.best?.outputs.cured);
  // @ts-expect-error a column of candidates
  await model.score({ T2: [1] });
}

export async function aProblemWrittenInTheCall(): Promise<void> {
  await optimize(
    {
      parameters: { dose: { min: 0.001, max: 1, scale: 'log' }, catalyst: { choices: ['L1', 'L4'] } },
      maximize: 'yield',
      constraints: { cure: { min: 0.96, cost: 0.1 } },
    },
    ({ dose, catalyst }, { measure }) => {
      same<'L1' | 'L4'>()(catalyst);
      return measure.includes('yield') ? { yield: dose, cure } : { cure };
    },
    { budget: 1 },
  );
}

/** TypeScript gives an imported JSON file the same type. */
export async function aProblemInAPlainConst(): Promise<void> {
  const plain = {
    parameters: { T1: { min: 1, max: 180, scale: 'log' }, catalyst: { choices: ['L1', 'L4'] } },
    minimize: 'deformation',
    constraints: { cure: { min: 0.96 } },
    rules: ['T1 >= 100'],
  };
  const { best } = await optimize(plain, ({ T1, catalyst }) => simulate(T1 + catalyst.length), { budget: 1 });
  same<number | undefined>()(best?.outputs.deformation);
  // @ts-expect-error parameters are still known by name
  console.log(best?.parameters.T2);
  await new Study(plain).tell(1, await simulate(1));
  await (await fit(plain, runs)).score({ T1: [1], catalyst: ['L1'] });
}

export async function aProblemReadAtRunTime(): Promise<void> {
  const { best } = await optimize(JSON.parse(text), ({ T1 }) => simulate(2 * T1), { budget: 1 });
  same<number | undefined>()(best?.outputs.cure);
  const scores = await (await fit(JSON.parse(text), runs)).score({ T1: [1], catalyst: ['L1'] });
  same<Float64Array>()(scores.mean.cure);
  await optimize(JSON.parse(text) as Problem, ({ T1 }) => simulate(Number(T1)), { budget: 1 });
  await Study.open('oven.jsonl').tell(1, await simulate(1));
}

export function aGenericWrapper<P extends Problem>(given: P, evaluate: Evaluate<P>): Promise<unknown> {
  return optimize(given, evaluate, { budget: 1 });
}

import type { Dataset } from './data/dataset.js';
import type { Output } from './data/output.js';
import type { ProcessPlan } from './gp/process.js';
import type { ModelName } from './predictors/arrangement.js';
import type { Coupling } from './predictors/coupling.js';
import type { Predictor } from './predictors/predictor.js';
import type { FittedLaw } from './selection/laws.js';

/** A fitted model of all of a problem's outputs. It holds no tensor. */
export interface Surrogate extends Dataset {
  readonly model: ModelName;
  /** Each output has one, which comes after those of its parents. */
  readonly predictors: Predictor[];
  readonly laws: FittedLaw[];
  readonly coupling?: Coupling;
  /** If it holds fantasies at pending runs, the surrogate without them. */
  readonly beforePending?: Surrogate;
}

export function predictorOf({ predictors }: Surrogate, output: Output): Predictor {
  return predictors.find(({ outputs }) => outputs.includes(output))!;
}

/** How an output is modelled, if by a process or a law. */
export function planOf(surrogate: Surrogate, output: Output): ProcessPlan | undefined {
  const { process, plans } = predictorOf(surrogate, output);
  return process ?? plans?.find(({ outputs }) => outputs[0] === output);
}

/** The outputs that are correlated with one: its parents, or those that share R with it. */
export function linkedTo(surrogate: Surrogate, output: Output): readonly Output[] {
  const coupled = surrogate.coupling?.outputs;
  return coupled?.includes(output)
    ? coupled.filter((other) => other !== output)
    : predictorOf(surrogate, output).parents;
}

/** The correlation matrix of some coupled outputs. It is the same at every x. */
export function correlationAmong({ outputs, correlation }: Coupling, some: readonly Output[]): number[][] {
  return some.map((a) => some.map((b) => correlation[outputs.indexOf(a)][outputs.indexOf(b)]));
}

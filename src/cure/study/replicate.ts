import { setImmediate as nextTurn } from 'node:timers/promises';
import { meetsLimits, type ParsedProblem } from '../../problem/problem.js';
import type { ModelOptions } from '../../search/options.js';
import { Study } from '../../study/study.js';
import { CorboError } from '../../support/errors.js';
import { Random } from '../../support/random.js';
import type { Simulator } from '../dense-search.js';
import { METHODS, type Method } from './methods.js';

/** One optimisation, from one initial design. */
export interface Replicate {
  readonly method: Method;
  readonly initial: number;
  /** 1, 2, … */
  readonly number: number;
}

/** What all the replicates of a study share. */
export interface SharedSettings extends Omit<ModelOptions, 'model' | 'acquisition' | 'threads'> {
  readonly steps: number;
  readonly seed: number;
}

export interface Outcome {
  /** The best feasible objective after the initial design, then after each step. null while there is none. */
  readonly best: (number | null)[];
  /** Processor time, which other work on the machine does not inflate as it would the clock's. */
  readonly seconds: number;
  /** Fewer than were asked for if a finite space was used up. */
  readonly stepsTaken: number;
}

/** Returns the study too, for a caller that wants to look at its model. */
export async function runReplicate(
  problem: ParsedProblem,
  simulate: Simulator,
  { method, initial, number }: Replicate,
  { steps, seed, ...options }: SharedSettings,
): Promise<{ outcome: Outcome; study: Study }> {
  // The method is no key of this stream, so every method gets the same design and the same seed.
  const random = new Random(seed, initial, number);
  const design = problem.space.design(initial, random);
  const study = new Study(problem.source, {
    ...options,
    ...METHODS[method],
    seed: random.integer(2 ** 31),
    threads: 1,
    initial,
  });

  const { sign } = problem.objective;
  let record: number | null = null;
  const evaluate = (point: Float64Array): Record<string, number> => {
    const outputs = simulate(point);
    if (meetsLimits(problem, outputs) && (record === null || sign * outputs[0] < sign * record)) {
      record = outputs[0];
    }
    return Object.fromEntries(problem.outputs.map((name, index) => [name, outputs[index]]));
  };

  await study.add(design.map((point) => ({ ...problem.space.toValues(point), ...evaluate(point) })));
  const best: (number | null)[] = [record];
  const start = process.cpuUsage();
  try {
    while (best.length <= steps) {
      const trial = await study.ask();
      await study.tell(trial, evaluate(problem.space.toPoint(trial.parameters, `trial ${trial.id}`)));
      best.push(record);
      // Lets a worker notice that its parent has gone.
      await nextTurn();
    }
  } catch (error) {
    if (!(error instanceof CorboError && error.code === 'exhausted')) throw error;
  }
  const { user, system } = process.cpuUsage(start);
  const stepsTaken = best.length - 1;
  while (best.length <= steps) best.push(record);
  return { outcome: { best, seconds: (user + system) / 1e6, stepsTaken }, study };
}

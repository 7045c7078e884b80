import type { ParsedProblem } from '../../problem/problem.js';
import { resolveOptions, type ModelOptions } from '../../search/options.js';
import { CorboError } from '../../support/errors.js';
import { checkLimit, LIMITS } from '../../support/limits.js';
import { METHOD_NAMES, type Method } from './methods.js';
import type { Replicate, SharedSettings } from './replicate.js';

export interface StudyRequest extends Omit<ModelOptions, 'model' | 'acquisition'> {
  readonly replicates: number;
  readonly steps: number;
  readonly initial: readonly number[];
  /** By default, all that can take the problem. */
  readonly methods?: readonly Method[];
}

export interface StudyPlan {
  readonly methods: readonly Method[];
  readonly initial: readonly number[];
  /** Methods take turns, so that a change in the machine's speed falls on all alike. */
  readonly replicates: readonly Replicate[];
  readonly settings: SharedSettings;
  readonly workers: number;
}

function chooseMethods(
  problem: ParsedProblem,
  asked: StudyRequest['methods'],
  note: (text: string) => void,
): Method[] {
  const limits = problem.constraints.flatMap(({ min, max }) => [min, max]).filter(Number.isFinite).length;
  const methods = METHOD_NAMES.filter((method) => asked?.includes(method) ?? true);
  if (limits <= 1 || !methods.includes('paper')) return methods;
  const cause = `Proposition 1 takes one limit, and the problem has ${limits}`;
  if (asked) throw new CorboError('option', `${cause}. Take "paper" out of --methods.`);
  note(`${cause}, so the method "paper" is left out.`);
  return methods.filter((method) => method !== 'paper');
}

/** Checks a request against its problem, and lists the work. */
export function planStudy(
  problem: ParsedProblem,
  request: StudyRequest,
  note: (text: string) => void,
): StudyPlan {
  const { replicates: count, steps, initial, methods: asked, ...options } = request;
  const { kernel, noise, warp, backend, seed, threads } = resolveOptions(options);
  const largest = Math.max(...initial);
  checkLimit(largest + steps, LIMITS.runs, 'runs in a replicate', 'Lower --steps or --initial.');
  if (largest >= problem.space.size) {
    throw new CorboError(
      'option',
      `--initial ${largest} leaves nothing to search among the problem's ${problem.space.size} points. Lower it.`,
    );
  }
  const methods = chooseMethods(problem, asked, note);
  checkLimit(
    count * initial.length * methods.length * steps,
    LIMITS.studySteps,
    'steps in the study',
    'Lower --replicates or --steps.',
  );
  const replicates = Array.from({ length: count }, (_, index) =>
    initial.flatMap((size) => methods.map((method) => ({ method, initial: size, number: index + 1 }))),
  ).flat();
  return {
    methods,
    initial,
    replicates,
    settings: { steps, seed, kernel, noise, warp, backend },
    workers: threads,
  };
}

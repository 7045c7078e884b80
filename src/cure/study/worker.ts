import '../../node/install.js';
import { parseProblem } from '../../problem/problem.js';
import type { Problem } from '../../problem/types.js';
import type { Method } from './methods.js';
import { serveJobs } from './pool.js';
import { asSimulator, type PseudoSimulator } from './pseudo-simulator.js';
import { runReplicate, type Outcome, type Replicate, type SharedSettings } from './replicate.js';

export interface StudyJob {
  readonly problem: Problem;
  readonly fitted: PseudoSimulator;
  readonly replicate: Replicate;
  readonly settings: SharedSettings;
}

const WARM_UP_STEPS = 3;
const warm = new Set<Method>();

serveJobs(async ({ problem: source, fitted, replicate, settings }: StudyJob): Promise<Outcome> => {
  const problem = parseProblem(source);
  const simulate = asSimulator(problem, fitted);
  // Otherwise the method that comes first would be charged for loading and compiling the code.
  if (!warm.has(replicate.method)) {
    await runReplicate(problem, simulate, replicate, {
      ...settings,
      steps: Math.min(WARM_UP_STEPS, settings.steps),
    });
    warm.add(replicate.method);
  }
  return (await runReplicate(problem, simulate, replicate, settings)).outcome;
});

import '../../../src/node/install.js';
import { denseSearch } from '../../../src/cure/dense-search.js';
import { METHOD_NAMES, type Method } from '../../../src/cure/study/methods.js';
import { serveJobs } from '../../../src/cure/study/pool.js';
import { runReplicate } from '../../../src/cure/study/replicate.js';
import { typicalRegret, yardstickOf, type Series } from '../../../src/cure/study/results.js';
import { Random } from '../../../src/support/random.js';
import { CUBE_PROBLEM, drawSimulator, type Draw } from './draw.js';

export interface RhoJob extends Draw {
  readonly initial: number;
  readonly steps: number;
}

/** `estimate` is the ρ of the model after the last step. */
export type RhoResult = Record<Method, { regret: number; estimate: number }>;

serveJobs(async ({ initial, steps, ...draw }: RhoJob): Promise<RhoResult> => {
  const simulate = drawSimulator(draw);
  const series: (Series & { estimate: number })[] = [];
  for (const method of METHOD_NAMES) {
    const replicate = { method, initial, number: draw.number };
    const { outcome, study } = await runReplicate(CUBE_PROBLEM, simulate, replicate, { steps, seed: 0 });
    const estimate = method === 'independent' ? 0 : (await study.model()).summary().correlation[0][1];
    series.push({ method, initial, outcomes: [outcome], estimate });
  }
  const optimum = denseSearch(CUBE_PROBLEM, simulate, { samples: 1_500, generations: 80 })!;
  const known = CUBE_PROBLEM.space.sample(200, new Random(0)).map((point) => simulate(point)[0]);
  const yardstick = yardstickOf(1, optimum.outputs[0], known, series);
  return Object.fromEntries(
    series.map(({ method, outcomes, estimate }) => [
      method,
      { regret: typicalRegret(outcomes[0], yardstick), estimate },
    ]),
  ) as RhoResult;
});

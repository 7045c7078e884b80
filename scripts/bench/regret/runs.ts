import type { ModelOptions } from '../../../src/search/options.js';
import { figure } from '../markdown.js';
import { PEERS, startCorbo, startPeer, type Peer } from '../optimisers.js';
import { fromUnitBox, initialDesign, type BenchProblem } from '../problems.js';
import { CORBO, mapOnServers, peerLaunch } from '../server.js';
import { checkpoints, regretAt, traceCurve, type Run } from './curve.js';
import { fingerprint, PeerStore, type PeerRun } from './store.js';

export interface Plan {
  /** Seeds 0 to seeds − 1 are run. */
  readonly seeds: number;
  readonly jobs: number;
}

/** One way of running corbo on one problem. */
export interface Entry {
  readonly side: string;
  readonly problem: BenchProblem;
  readonly options: ModelOptions;
}

/** Past this many parameters, Optuna's process for each of as many constraints takes many seconds a step. */
const MOST_PARAMETERS_FOR_OPTUNA = 20;
/** A search of a hard problem takes many times as long as a smooth one, so it gets half of the seeds. */
const HARD_SHARE_OF_SEEDS = 0.5;

/** BoTorch takes several times as long as Optuna, and only the listed problems' targets name it. */
export function peersOf({ set, box, noise }: BenchProblem): readonly Peer[] {
  if (set === 'listed') return ['optuna', 'botorch'];
  if (set !== 'hard' || noise) return ['optuna'];
  return box.length > MOST_PARAMETERS_FOR_OPTUNA ? ['cobyla'] : ['optuna', 'cobyla'];
}

function withSeeds<Item extends { problem: BenchProblem }>(
  items: readonly Item[],
  seeds: number,
): (Item & { seed: number })[] {
  return Array.from({ length: seeds }, (_, seed) => items.map((item) => ({ ...item, seed })))
    .flat()
    .filter(({ problem, seed }) => problem.set !== 'hard' || seed < HARD_SHARE_OF_SEEDS * seeds);
}

function progress(total: number): (problem: BenchProblem, run: Run) => void {
  let done = 0;
  return (problem, { side, seed, curve }) => {
    const regrets = checkpoints(problem)
      .map((cost) => figure(regretAt(problem, curve, cost), 2))
      .join(' / ');
    console.error(`${++done}/${total} ${side} on ${problem.name}, seed ${seed}: ${regrets}`);
  };
}

export function runCorbo(entries: readonly Entry[], { seeds, jobs }: Plan): Promise<Run[]> {
  const tasks = withSeeds(entries, seeds);
  const report = progress(tasks.length);
  return mapOnServers(CORBO, jobs, tasks, async (server, { side, problem, options, seed }) => {
    const design = initialDesign(problem, seed);
    try {
      const step = await startCorbo(server, problem, design, { ...options, seed, threads: 1 });
      const curve = await traceCurve(problem, design, step);
      const x = problem.noise && (await server.call<number[] | null>('recommend'));
      const run = {
        side,
        problem: problem.name,
        seed,
        curve,
        ...(x && { recommended: problem.evaluate(x) }),
      };
      report(problem, run);
      return run;
    } catch (cause) {
      throw new Error(`${side} failed on ${problem.name}, seed ${seed}: ${String(cause)}`, { cause });
    }
  });
}

/** The stored runs. Python is started only for those that are missing, or for all with `rerunPeers`. */
export async function runPeers(
  problems: readonly BenchProblem[],
  { seeds, jobs, python, rerunPeers }: Plan & { python: string; rerunPeers: boolean },
): Promise<PeerRun[]> {
  const store = new PeerStore();
  const runs: PeerRun[] = [];
  for (const side of PEERS) {
    const entered = problems.filter((problem) => peersOf(problem).includes(side));
    const tasks = withSeeds(
      entered.map((problem) => ({ problem })),
      seeds,
    );
    const missing = tasks.filter(({ problem, seed }) => rerunPeers || !store.find(side, problem, seed));
    const report = progress(missing.length);
    await mapOnServers(peerLaunch(python, side, 1), jobs, missing, async (server, { problem, seed }) => {
      const design = initialDesign(problem, seed);
      const curve = await traceCurve(problem, design, await startPeer(server, problem, design, seed));
      const version = await server.call<string>('version');
      const unit = problem.noise && (await server.call<number[]>('recommend'));
      const run = {
        side,
        version,
        problem: problem.name,
        seed,
        fingerprint: fingerprint(problem, seed),
        curve,
        ...(unit && { recommended: problem.evaluate(fromUnitBox(problem, unit)) }),
      };
      store.put(run);
      report(problem, run);
    });
    runs.push(...tasks.flatMap(({ problem, seed }) => store.find(side, problem, seed) ?? []));
  }
  return runs;
}

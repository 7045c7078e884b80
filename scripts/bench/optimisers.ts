import type { ModelOptions } from '../../src/search/options.js';
import { fromUnitBox, outputNames, toRows, toUnitBox, type BenchProblem } from './problems.js';
import type { Server } from './server.js';

export const PEERS = ['optuna', 'botorch'] as const;
export type Peer = (typeof PEERS)[number];

export interface Evaluation {
  /** [y, z1, z2, …], with NaN for an output that was not asked for. */
  readonly outputs: number[];
  readonly cost: number;
}

/** Asks an optimiser for a point, evaluates it, and tells it the result. */
export type Step = () => Promise<Evaluation>;

/** Past runs as the peers take them. */
export function peerRuns(
  problem: BenchProblem,
  design: number[][],
): { points: number[][]; outputs: number[][] } {
  return {
    points: design.map((x) => toUnitBox(problem, x)),
    outputs: design.map((x) => problem.evaluate(x)),
  };
}

export async function startPeer(
  server: Server,
  problem: BenchProblem,
  design: number[][],
  seed: number,
): Promise<Step> {
  await server.call('start', { seed, ...peerRuns(problem, design) });
  return async () => {
    const outputs = problem.evaluate(fromUnitBox(problem, await server.call<number[]>('ask')));
    await server.call('tell', { outputs });
    return { outputs, cost: 1 };
  };
}

interface AskedTrial {
  parameters: Record<string, number>;
  measure: string[];
  cost: number;
}

export async function startCorbo(
  server: Server,
  problem: BenchProblem,
  design: number[][],
  options: ModelOptions,
): Promise<Step> {
  const names = outputNames(problem);
  await server.call('start', {
    problem: problem.problem,
    options: { ...options, initial: design.length },
    rows: toRows(problem, design),
  });
  return async () => {
    const { parameters, measure, cost } = await server.call<AskedTrial>('ask');
    const all = problem.evaluate(Object.keys(problem.problem.parameters).map((name) => parameters[name]));
    const measured = Object.fromEntries(measure.map((name) => [name, all[names.indexOf(name)]]));
    await server.call('tell', { outputs: measured });
    return { outputs: names.map((name) => measured[name] ?? NaN), cost };
  };
}

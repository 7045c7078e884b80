import type { ModelOptions } from '../../src/search/options.js';
import { asMeasured, fromUnitBox, outputNames, toRows, toUnitBox, type BenchProblem } from './problems.js';
import type { Server } from './server.js';

export const PEERS = ['optuna', 'botorch', 'cobyla'] as const;
export type Peer = (typeof PEERS)[number];

export interface Evaluation {
  /** The true [y, z1, z2, …], with NaN for an output that was not asked for. */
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
  const measured = asMeasured(problem, seed);
  await server.call('start', { seed, ...peerRuns(measured, design), ...(problem.noise && { noisy: true }) });
  return async () => {
    const x = fromUnitBox(problem, await server.call<number[]>('ask'));
    await server.call('tell', { outputs: measured.evaluate(x) });
    return { outputs: problem.evaluate(x), cost: 1 };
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
  const [names, measured] = [outputNames(problem), asMeasured(problem, options.seed ?? 0)];
  await server.call('start', {
    problem: problem.problem,
    options: { ...options, initial: design.length },
    rows: toRows(measured, design),
  });
  return async () => {
    const { parameters, measure, cost } = await server.call<AskedTrial>('ask');
    const x = Object.keys(problem.problem.parameters).map((name) => parameters[name]);
    const [truth, seen] = [problem.evaluate(x), measured.evaluate(x)];
    await server.call('tell', {
      outputs: Object.fromEntries(measure.map((name) => [name, seen[names.indexOf(name)]])),
    });
    return { outputs: truth.map((value, index) => (measure.includes(names[index]) ? value : NaN)), cost };
  };
}

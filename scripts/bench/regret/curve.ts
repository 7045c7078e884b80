import type { Evaluation, Step } from '../optimisers.js';
import type { BenchProblem } from '../problems.js';
import { median } from '../statistics.js';

/** The total costs at which regrets are compared. A full evaluation costs 1. */
export const checkpoints = ({ budget }: BenchProblem): number[] => [budget / 2, budget];

/** Each improvement of the best feasible objective, with the total cost so far. */
export type Curve = [cost: number, best: number][];

/** One optimiser on one problem from one initial design. */
export interface Run {
  /** A peer, or one of corbo's models. */
  readonly side: string;
  readonly problem: string;
  readonly seed: number;
  readonly curve: Curve;
  /** Under noise, the true outputs at the setting that it recommends in the end. */
  readonly recommended?: number[];
}

/** Evaluates the design, then takes steps until the budget is spent. */
export async function traceCurve(problem: BenchProblem, design: number[][], step: Step): Promise<Curve> {
  const curve: Curve = [];
  let [spent, best] = [0, Infinity];
  const record = ({ outputs: [y, ...limited], cost }: Evaluation): void => {
    // Rounded, so that twenty costs of 0.05 make exactly 1.
    spent = Number((spent + cost).toFixed(9));
    if (y < best && limited.every((z) => z >= 0)) {
      best = y;
      curve.push([spent, Number(y.toPrecision(11))]);
    }
  };
  for (const x of design) record({ outputs: problem.evaluate(x), cost: 1 });
  while (spent < problem.budget) record(await step());
  return curve;
}

/** Infinite with no feasible run. It is floored at 1e-6 × |optimum|, since digits beyond that help nobody. */
export function regretAt({ optimum }: BenchProblem, curve: Curve, cost: number): number {
  const best = curve.findLast(([spent]) => spent <= cost)?.[1] ?? Infinity;
  return Math.max(best - optimum, 1e-6 * Math.abs(optimum));
}

/** The runs of a benchmark, as medians over seeds. */
export class Results {
  constructor(readonly runs: readonly Run[]) {}

  runsOf(side: string, problem: BenchProblem): Run[] {
    return this.runs.filter((run) => run.side === side && run.problem === problem.name);
  }

  private curves(side: string, problem: BenchProblem): Curve[] {
    return this.runsOf(side, problem).map((run) => run.curve);
  }

  has(side: string, problem: BenchProblem): boolean {
    return this.curves(side, problem).length > 0;
  }

  regret(side: string, problem: BenchProblem, cost: number): number {
    return median(this.curves(side, problem).map((curve) => regretAt(problem, curve, cost)));
  }

  /** The costs at which the median may change, in order, up to the budget. */
  costs(side: string, problem: BenchProblem): number[] {
    const costs = this.curves(side, problem).flatMap((curve) => curve.map(([cost]) => cost));
    return [...new Set([...costs, problem.budget])]
      .filter((cost) => cost <= problem.budget)
      .sort((a, b) => a - b);
  }

  /** The least cost at which the median is at most `regret`; infinite if it never is. */
  costToReach(side: string, problem: BenchProblem, regret: number): number {
    return this.costs(side, problem).find((cost) => this.regret(side, problem, cost) <= regret) ?? Infinity;
  }
}

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { isMet } from '../../scripts/bench/markdown.js';
import type { Evaluation } from '../../scripts/bench/optimisers.js';
import { problemNamed } from '../../scripts/bench/problems.js';
import { cheapTargets } from '../../scripts/bench/regret/cheap.js';
import { regretAt, Results, traceCurve, type Curve } from '../../scripts/bench/regret/curve.js';
import { regretReport } from '../../scripts/bench/regret/report.js';
import { shareOf } from '../../scripts/bench/regret/shares.js';
import { fingerprint, PeerStore } from '../../scripts/bench/regret/store.js';
import { regretTargets } from '../../scripts/bench/regret/targets.js';

/** Its optimum is −2, so regret is floored at 2e-6. */
const problem = problemNamed('gardner1');

/** One run for each side, from its regret at each cost. */
function resultsOf(sides: Record<string, Record<number, number>>): Results {
  return new Results(
    Object.entries(sides).map(([side, regrets]) => {
      const curve: Curve = Object.entries(regrets).map(([cost, regret]) => [Number(cost), regret - 2]);
      return { side, problem: problem.name, seed: 0, curve };
    }),
  );
}

describe('regret', () => {
  it('counts only feasible runs with an objective, at the cost spent so far, until the budget ends', async () => {
    const evaluations: Evaluation[] = [
      { outputs: [-9, -1e-12], cost: 1 },
      ...new Array<Evaluation>(20).fill({ outputs: [NaN, 1], cost: 0.05 }),
      { outputs: [1, 0], cost: 1 },
      { outputs: [2, 1], cost: 1 },
      { outputs: [0.5, 1], cost: 56 },
      { outputs: [0, 1], cost: 1 },
    ];
    const curve = await traceCurve(problem, [], async () => evaluations.shift()!);
    expect(curve).toEqual([
      [3, 1],
      [60, 0.5],
    ]);
    expect([2.95, 3, 59, 60].map((cost) => regretAt(problem, curve, cost))).toEqual([Infinity, 3, 3, 2.5]);
  });

  it('is floored at a millionth of the optimum', () => {
    expect(regretAt(problem, [[1, -2]], 1)).toBe(2e-6);
  });

  it('has a median in which seeds with no feasible run count as the worst', () => {
    const medianOf = (...curves: Curve[]) =>
      new Results(curves.map((curve, seed) => ({ side: 'ours', problem: problem.name, seed, curve }))).regret(
        'ours',
        problem,
        30,
      );
    expect(medianOf([], [[1, 8]], [[1, 0]], [[1, -1]])).toBe(6);
    expect(medianOf([], [], [[1, 0]], [[1, -1]])).toBe(Infinity);
  });
});

describe('the targets', () => {
  const measured = (results: Results) =>
    regretTargets(results, 'ours', [problem]).map((target) => target.measured);

  it('take the better peer cell by cell for the mean, and Optuna for the worst cell', () => {
    const results = resultsOf({
      ours: { 30: 0.5, 60: 0.25 },
      optuna: { 30: 8, 60: 0.5 },
      botorch: { 30: 4, 60: 2 },
    });
    expect(measured(results)).toEqual([expect.closeTo(Math.sqrt(1 / 8 / 2), 12), 0.5, 1]);
  });

  it('leave out, and name, a cell where no peer is feasible', () => {
    const results = resultsOf({ ours: { 30: 4, 60: 1 }, optuna: { 60: 2 }, botorch: {} });
    expect(measured(results)).toEqual([expect.closeTo(0.5, 12), 0.5, 0]);
    expect(regretReport(results, ['ours'], [problem]).at(-1)).toContain('gardner1 at 30 (ours: 4)');
  });

  it('are missed when only the peers are feasible', () => {
    const results = resultsOf({ ours: { 60: 0 }, optuna: { 30: 1 }, botorch: { 30: 1 } });
    expect(regretTargets(results, 'ours', [problem]).map(isMet)).toEqual([false, false, false]);
  });

  it('compare cheap constraints by the cost at which each side first reaches a regret', () => {
    const results = resultsOf({ ours: { 20: 1, 40: 0.5 }, 'ours, cheap': { 15: 1, 16: 0.25 } });
    expect(cheapTargets(results, 'ours', problem).map((target) => target.measured)).toEqual([
      15 / 20,
      16 / 40,
    ]);
  });
});

it.each([
  [{ 10: 4, 20: 1 }, 20 / 50],
  [{ 10: 2 }, 60 / 40],
])("the share compares the runs needed for the best peer's final regret, or else for ours", (ours, share) => {
  const results = resultsOf({ ours, optuna: { 40: 2 }, botorch: { 45: 2, 50: 1 } });
  expect(shareOf(results, 'ours', problem)).toBe(share);
});

describe("the peers' stored runs", () => {
  it('are found again, unless the problem has changed', () => {
    const folder = mkdtempSync(join(tmpdir(), 'corbo-bench-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const path = join(folder, 'peers.jsonl');
    const run = {
      side: 'optuna',
      version: '1',
      problem: problem.name,
      seed: 3,
      fingerprint: fingerprint(problem, 3),
      curve: [],
    };
    new PeerStore(path).put(run);
    const store = new PeerStore(path);
    const changed = {
      ...problem,
      evaluate: (x: number[]) => problem.evaluate(x).map((value) => 1.001 * value),
    };
    expect(store.find('optuna', problem, 3)).toEqual(run);
    expect(store.find('optuna', problem, 4)).toBeUndefined();
    expect(store.find('optuna', changed, 3)).toBeUndefined();
  });
});

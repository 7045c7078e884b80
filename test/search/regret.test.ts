import { expect, it } from 'vitest';
import { initialDesign, problemNamed, toRows } from '../../scripts/bench/problems.js';
import { regretAt, Results, traceCurve } from '../../scripts/bench/regret/curve.js';
import { peersOf } from '../../scripts/bench/regret/runs.js';
import { PeerStore } from '../../scripts/bench/regret/store.js';
import { geometricMean } from '../../scripts/bench/statistics.js';
import { Study } from '../../src/index.js';

const SEEDS = [0, 1, 2, 3];

async function finalRegret(problem, seed) {
  const design = initialDesign(problem, seed);
  const study = new Study(problem.problem, { seed, initial: design.length, threads: 1 });
  await study.add(toRows(problem, design));
  const curve = await traceCurve(problem, design, async () => {
    const trial = await study.ask();
    const outputs = problem.evaluate(Object.values(trial.parameters));
    await study.tell(trial, { y: outputs[0], z1: outputs[1] });
    return { outputs, cost: 1 };
  });
  return regretAt(problem, curve, problem.budget);
}

it('ends below the best peer on ripples, a bent valley and a peak stress, which no trend represents', async () => {
  const [store, ratios] = [new PeerStore(), [] as number[]];
  for (const problem of ['ripples6', 'valley7', 'wall8'].map(problemNamed)) {
    const peers = peersOf(problem);
    const stored = new Results(
      peers.flatMap((peer) => SEEDS.map((seed) => store.find(peer, problem, seed)!)),
    );
    const theirs = Math.min(...peers.map((peer) => stored.regret(peer, problem, problem.budget)));
    for (const seed of SEEDS) ratios.push((await finalRegret(problem, seed)) / theirs);
  }
  expect(geometricMean(ratios)).toBeLessThan(1);
}, 400_000);

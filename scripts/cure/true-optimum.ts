/**
 * The true constrained optimum of the cure simulator, by dense search on the simulator itself.
 *
 *   npx tsx scripts/cure/true-optimum.ts [--thickness MM] [--problem FILE] [--samples N] [--seed N]
 */
import { parseArgs } from 'node:util';
import type { Cycle } from '../../src/cure/cycle.js';
import { denseSearch } from '../../src/cure/dense-search.js';
import { cureProblem, cureSimulator } from '../../src/cure/problems.js';
import { simulate } from '../../src/cure/simulate.js';

const text = { type: 'string' } as const;
const { values } = parseArgs({ options: { thickness: text, problem: text, samples: text, seed: text } });
const thickness = values.thickness === undefined ? undefined : Number(values.thickness);
// A thick part takes some fifty times as long to simulate.
const effort = thickness === undefined ? { samples: 100_000 } : { samples: 2_000, generations: 80 };

const problem = cureProblem(values.problem, thickness);
const optimum = denseSearch(problem, cureSimulator(problem, thickness), {
  ...effort,
  samples: Number(values.samples ?? effort.samples),
  seed: Number(values.seed ?? 0),
});
const cycle = optimum && (problem.space.toValues(optimum.point) as Cycle);
console.log(cycle ? { ...cycle, ...simulate(cycle, thickness) } : 'No cycle meets the limits.');

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fit, Study } from '../../src/index.js';
import { parseProblem } from '../../src/problem/problem.js';
import type { Choice } from '../../src/problem/types.js';
import { Random } from '../../src/support/random.js';
import { randomProblem } from './random-problems.js';

const seeds = fc.noShrink(fc.nat());

const lossOf = (row: Record<string, Choice>): number =>
  Object.values(row).reduce<number>(
    (loss, value, index) =>
      loss + (typeof value === 'number' ? Math.sin(index + Math.asinh(value)) : String(value).length),
    0,
  );

describe('whatever the bounds, steps, values, held parameters and rules, they are obeyed', () => {
  it('by designs, samples, repairs and neighbours, all of which are reachable', () => {
    const property = fc.property(seeds, (seed) => {
      const { problem, faults } = randomProblem(seed);
      const { space } = parseProblem(problem);
      const random = new Random(seed);
      const sample = space.sample(12, random);
      const points = [
        ...space.design(5, random),
        ...sample,
        ...sample.flatMap((point) => space.repair(point.map((each) => each + 0.3 * random.normal())) ?? []),
        ...space.neighbours(sample[0]),
      ];
      const rows = points.map((point) => space.toValues(point));
      expect(rows.flatMap(faults)).toEqual([]);
      expect(rows.filter((row) => !space.isReachable(space.toPoint(row, 'a test')))).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 80 });
  });

  it('by the trials of a study', async () => {
    const property = fc.asyncProperty(seeds, async (seed) => {
      const { problem, faults } = randomProblem(seed);
      const { space } = parseProblem(problem);
      const study = new Study(problem, { seed, initial: 4 });
      const room = space.design(7, new Random(seed)).length;
      for (let run = 0; run < room; run++) {
        const [trial] = await study.ask(1);
        expect(faults(trial.parameters)).toEqual([]);
        await study.tell(trial, { loss: lossOf(trial.parameters) });
      }
    });
    await fc.assert(property, { seed: 2, numRuns: 12 });
  });

  it('by the suggestions of a model of runs that obey none of them', async () => {
    const property = fc.asyncProperty(seeds, async (seed) => {
      const { problem, faults } = randomProblem(seed);
      const { space } = parseProblem({ ...problem, rules: [] });
      const random = new Random(seed);
      const runs = space
        .sample(12, random)
        .map((point) => space.toValues(point.map((each) => each + 0.2 * random.normal())))
        .map((row) => ({ ...row, loss: lossOf(row) }));
      const suggestions = await (await fit(problem, runs)).suggest(2);
      expect(suggestions.length).toBeGreaterThan(0);
      expect(suggestions.flatMap(({ parameters }) => faults(parameters))).toEqual([]);
    });
    await fc.assert(property, { seed: 3, numRuns: 12 });
  });
});

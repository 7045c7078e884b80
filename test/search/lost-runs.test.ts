/** Searches in which runs fail. The objective is no polynomial, so the trend cannot learn it outright. */
import { expect, it } from 'vitest';
import { optimize } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { bowl, BOWL_OPTIMUM, median, SQUARE } from './cases.js';

const well = (point) => Math.log1p(4 * bowl(point).y);

async function searches(budget, fails) {
  const [bests, lost] = [[], []] as number[][];
  for (const seed of [1, 2, 3]) {
    const random = new Random(seed);
    const evaluate = (point) => ({ y: fails(point, random) ? NaN : well(point) });
    const { best, trials } = await optimize({ parameters: SQUARE, minimize: 'y' }, evaluate, {
      budget,
      seed,
    });
    bests.push(best.outputs.y);
    lost.push(trials.filter(({ state }) => state === 'failed').length / budget);
  }
  return { best: median(bests), lost: median(lost) };
}

it.each([0, 0.1])(
  'closes in on an optimum at the edge of a crash, with accidents at a rate of %d',
  async (rate) => {
    const { best, lost } = await searches(40, ({ a, b }, random) => a + b < 1 || random.uniform() < rate);
    expect(best - Math.log1p(4 * BOWL_OPTIMUM)).toBeLessThan(2e-3);
    expect(lost).toBeLessThan(0.6);
  },
);

it('is not kept from the optimum by runs that fail at random', async () => {
  const { best } = await searches(30, (_, random) => random.uniform() < 0.25);
  expect(best).toBeLessThan(1e-4);
});

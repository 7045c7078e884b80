import { describe, expect, it } from 'vitest';
import type { Method } from '../../src/cure/study/methods.js';
import { curveRows, regretRows, summaryRow, yardstickOf, type Series } from '../../src/cure/study/results.js';
import { meanInterval } from '../../src/cure/study/statistics.js';

const seriesOf = (method: Method, ...curves: (number | null)[][]): Series => ({
  method,
  initial: 5,
  outcomes: curves.map((best) => ({ best, seconds: 3, stepsTaken: best.length - 1 })),
});

describe("a study's statistics", () => {
  it.each([
    [2, 12.706205],
    [3, 4.302653],
    [6, 2.570582],
    [11, 2.228139],
    [30, 2.04523],
    [1001, 1.962339],
  ])("give %d replicates the band of Student's tables", (count, quantile) => {
    // One value of `count` among zeros has mean 1 and standard error 1.
    const { mean, lower, upper } = meanInterval([count, ...new Array<number>(count - 1).fill(0)]);
    expect([mean, 1 - lower, upper - 1]).toEqual([
      1,
      expect.closeTo(quantile, 5),
      expect.closeTo(quantile, 5),
    ]);
  });

  it('count a replicate with no feasible run as the worst value known', () => {
    const series = seriesOf('exact', [null, null, 4], [6, 2, 2]);
    const yardstick = yardstickOf(1, 1, [3, 10], [series]);
    expect(curveRows(series, yardstick).map(({ mean }) => mean)).toEqual([8, 6, 3]);
    expect(regretRows(series, yardstick).map(({ median }) => median)).toEqual([7, 5, 2]);
  });

  it('interpolate quartiles between order statistics, as R does by default', () => {
    const series = seriesOf('exact', [9], [2], [5], [3]);
    expect(regretRows(series, yardstickOf(1, 1, [], [series]))).toMatchObject([
      { lower_quartile: 1.75, median: 3, upper_quartile: 5 },
    ]);
  });

  it.each([
    [[1, 1, 9], 1],
    [[1, 1, 9, 9], undefined],
    [[1, 9, 9, 9], undefined],
  ])('have a median time to the optimum only if most replicates get there: %j', (finals, steps) => {
    const series = seriesOf('exact', ...finals.map((final) => [9, final]));
    const row = summaryRow(series, undefined, yardstickOf(1, 1, [], [series]));
    expect(row.median_steps_to_optimum).toBe(steps);
  });

  it('measure regret upwards when maximising, from the best value that anything found, with a floor', () => {
    const series = seriesOf('exact', [4, 9, 10]);
    const regrets = regretRows(series, yardstickOf(-1, 9.5, [0], [series])).map(({ median }) => median);
    expect(regrets).toEqual([6, 1, expect.closeTo(1e-5, 12)]);
  });

  it('pair the replicates, so that a steady advantage has a narrow interval', () => {
    const baseline = seriesOf('independent', [90, 81, 41], [9, 1.2, 1.02]);
    const series = seriesOf('exact', [90, 41, 21], [9, 1.1, 1.01]);
    expect(summaryRow(series, baseline, yardstickOf(1, 1, [], [series, baseline]))).toMatchObject({
      final: 11.005,
      seconds_per_step: 1.5,
      median_steps_to_optimum: undefined,
      regret_ratio: expect.closeTo(0.5, 9),
      regret_ratio_lower: expect.closeTo(0.5, 9),
      regret_ratio_upper: expect.closeTo(0.5, 9),
    });
  });
});

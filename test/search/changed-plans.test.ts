/** The search under a problem that its past runs were not made for, and its warnings about their values. */
import { describe, expect, it } from 'vitest';
import { fit, optimize } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { range } from '../model/dense.js';

const UNIT = { min: 0, max: 1 };
const SEEDS = [1, 2, 3];
const lossAt = ({ a, speed }) => 20 - 8 * Math.exp(-6 * (a - 0.2 - 0.5 * speed) ** 2) + 9 * Math.sin(speed);

function runsOf(seed, count, measure) {
  const random = new Random(seed);
  return range(count).map(() => {
    const settings = { a: random.uniform(), speed: 0.75 * random.uniform() };
    return { ...settings, ...measure(settings, random) };
  });
}

describe.each(SEEDS)('with seed %d', (seed) => {
  const runs = runsOf(seed, 30, (settings) => ({ loss: lossAt(settings) }));
  const whole = { parameters: { a: UNIT, speed: UNIT }, minimize: 'loss' };

  it.each([
    ['narrowed bounds', { parameters: { a: UNIT, speed: { min: 0.8, max: 0.81 } } }],
    ['a held value', { parameters: { a: UNIT, speed: { min: 0.8, max: 0.8 } } }],
    ['a new rule', { rules: ['speed == 0.8'] }],
  ])('runs that %s put out of reach still lead to the best that is left', async (_, change) => {
    const model = await fit({ ...whole, ...change }, runs);
    const [{ parameters, prediction }] = model.suggest();
    expect(parameters.speed).toBeCloseTo(0.8, 1);
    expect(Math.abs(parameters.a - 0.6)).toBeLessThan(0.06);
    expect(prediction.expectedGain).toBeUndefined();
    const { logEci } = await model.score({ a: [0.1, 0.6, 1], speed: [0.8, 0.8, 0.8] });
    expect(Math.max(...logEci)).toBe(logEci[1]);
  });

  it('the run to beat is the best that can still be reached', async () => {
    const inside = { a: 0.3, speed: 0.8 };
    const problem = { ...whole, rules: ['speed >= 0.8'] };
    const [{ parameters, prediction }] = (
      await fit(problem, [...runs, { ...inside, loss: lossAt(inside) }])
    ).suggest();
    expect(prediction.expectedGain! / (lossAt(inside) - lossAt(parameters))).toBeCloseTo(1, 0);
  });

  it('a new constraint is measured at good settings first, and elsewhere once it is broken there', async () => {
    const problem = { ...whole, constraints: { voids: { max: 2 } } };
    const past = runs.map((run) => ({ ...run, voids: null }));
    const [{ parameters: first }] = (await fit(problem, past)).suggest();
    expect(lossAt(first)).toBeLessThan(12.2);
    const [{ parameters: second }] = (
      await fit(problem, [...past, { ...first, loss: lossAt(first), voids: 5 }])
    ).suggest();
    expect(Math.hypot(second.a - first.a, second.speed - first.speed)).toBeGreaterThan(0.24);
    expect(lossAt(second)).toBeLessThan(17);
  });

  it('scores know of pending and failed runs, and predictions stay as they were', async () => {
    const few = runs.slice(0, 8);
    const before = await fit(whole, few);
    const [{ parameters }] = before.suggest();
    const candidates = {
      a: [parameters.a, parameters.a + 1e-3, 1, 0.98],
      speed: [parameters.speed, parameters.speed, 1, 0.98],
    };
    const after = await fit(whole, [...few, parameters, { a: 1, speed: 1, state: 'failed' }]);
    const [earlier, later] = [await before.score(candidates), await after.score(candidates)];
    expect([later.logEci[0], later.logEci[2]]).toEqual([-Infinity, -Infinity]);
    expect(later.logEci[1]).toBeLessThan(earlier.logEci[1] - 2);
    expect(later.sd.loss[0] / earlier.sd.loss[0]).toBeCloseTo(1, 1);
    expect(earlier.pFailure).toBeUndefined();
    expect(later.pFailure![3]).toBeGreaterThan(0.5);
    expect((await after.score({ a: [few[0].a], speed: [few[0].speed] })).pFailure![0]).toBeLessThan(0.2);
  });

  const noisy = runsOf(seed, 30, (settings, random) => ({ loss: lossAt(settings) + 0.2 * random.normal() }));

  it('good runs are not questioned', async () => {
    expect((await fit(whole, noisy)).suspects()).toEqual([]);
  });

  it.each([10, 0.1, 1000])('a value %d times too large is named, and the fit survives it', async (factor) => {
    const model = await fit(whole, noisy.with(7, { ...noisy[7], loss: factor * noisy[7].loss }));
    expect(model.suspects()).toMatchObject([
      { run: 7, output: 'loss', reason: 'surprising', likely: expect.closeTo(noisy[7].loss, 6) },
    ]);
    if (factor < 1000) expect(Math.abs(model.recommend()!.mean.loss - 12)).toBeLessThan(1.5);
  });

  const typed = noisy.slice(0, 20).map((run) => ({ ...run, loss: Number(run.loss.toFixed(1)) }));

  it.each([
    ['a 0 for no value', () => 0],
    ['a digit too few', (loss) => Math.round(loss) / 10],
    ['a wrong first digit', (loss) => Number((loss + (loss < 20 ? 10 : -10)).toFixed(1))],
  ])('%s is named, though few runs could be bent to fit it', async (_, mistype) => {
    const model = await fit(whole, typed.with(7, { ...typed[7], loss: mistype(typed[7].loss) }));
    expect(model.suspects()).toMatchObject([{ run: 7, reason: 'surprising' }]);
    expect((await fit(whole, typed)).suspects()).toEqual([]);
  });

  it('a −1 far below positive results is a code', async () => {
    const rows = noisy.map((run, row) => ({ ...run, loss: row % 10 === 3 ? -1 : run.loss / 50 }));
    const suspects = (await fit(whole, rows)).suspects();
    expect(suspects).toMatchObject([3, 13, 23].map((run) => ({ run, reason: 'code', isLeftOut: true })));
  });

  it('a result too good to join to the rest says what the model has in its place', async () => {
    const [{ run, takenAs }] = (await fit(whole, noisy.with(7, { ...noisy[7], loss: -5432 }))).suspects();
    const least = Math.min(...noisy.toSpliced(7, 1).map(({ loss }) => loss));
    expect([run, takenAs! < least, takenAs! > least - 1]).toEqual([7, true, true]);
  });

  it('two slips do not hide each other', async () => {
    const rows = noisy.map((run, row) => ([7, 19].includes(row) ? { ...run, loss: 10 * run.loss } : run));
    const model = await fit(whole, rows);
    expect(model.suspects()).toMatchObject([
      { run: 7, isLeftOut: true },
      { run: 19, isLeftOut: true },
    ]);
    expect(Math.abs(model.recommend()!.mean.loss - 12)).toBeLessThan(1.5);
  });

  describe('within the scatter of noisy runs', () => {
    const scattered = (write) =>
      runsOf(seed, 40, ({ a }, random) => ({
        loss: Number(write(1 + Math.abs(15 * a + 12 * random.normal()))),
      }));

    it('a slip shows by its extra decimal', async () => {
      const rows = scattered((loss) => loss.toFixed(1));
      expect((await fit(whole, rows)).suspects()).toEqual([]);
      expect((await fit(whole, rows.with(5, { ...rows[5], loss: 1.37 }))).suspects()).toMatchObject([
        { run: 5, reason: 'decimals', likely: 13.7, isLeftOut: false },
      ]);
    });

    it.each([3, 17])('a small value is not doubted among values of %d significant digits', async (digits) => {
      const rows = scattered((loss) => loss.toPrecision(digits));
      const loss = Number((Math.PI / 4).toPrecision(digits));
      expect((await fit(whole, rows.with(5, { ...rows[5], loss }))).suspects()).toEqual([]);
    });
  });

  it('codes and impossible values are named and left out', async () => {
    const rows = noisy.map((run, row) => ({ ...run, loss: { 3: -999, 9: -999, 20: 57 }[row] ?? run.loss }));
    const model = await fit({ ...whole, outputs: { loss: { range: [null, 40] } } }, rows);
    expect(model.suspects().map(({ run, reason, isLeftOut }) => [run, reason, isLeftOut])).toEqual([
      [3, 'code', true],
      [9, 'code', true],
      [20, 'impossible', true],
    ]);
  });

  const yields = runsOf(seed, 30, ({ a, speed }, random) => ({
    yield:
      Math.round(Math.max(0, 900 / (1 + Math.exp(9 - 7 * a - 6 * speed)) + 8 * random.normal() - 10)) / 10,
  }));
  const chemistry = { parameters: whole.parameters, maximize: 'yield' };
  const grid = {
    a: range(121).map((i) => (i % 11) / 10),
    speed: range(121).map((i) => Math.floor(i / 11) / 10),
  };

  it("predictions and gains keep to an output's range", async () => {
    const model = await fit({ ...chemistry, outputs: { yield: { range: [0, 100] } } }, yields);
    const { mean } = await model.score(grid);
    expect(mean.yield.every((value) => value >= 0 && value <= 100)).toBe(true);
    const { lower } = model.leaveOneOut().yield;
    expect(Math.min(...lower)).toBeGreaterThanOrEqual(0);
    const best = Math.max(...yields.map((run) => run.yield));
    // Under noise the run to beat counts at its posterior mean, a little below its measurement.
    expect(model.suggest()[0].prediction.expectedGain).toBeLessThan(100 - best + 2);
  });

  it('without a range, many results near 0 do not make the predictions run away', async () => {
    const { mean } = await (await fit(chemistry, yields)).score(grid);
    expect(Math.max(...mean.yield)).toBeLessThan(2.5 * Math.max(...yields.map((run) => run.yield)));
  });

  it('a search that has found its optimum spends few runs on settings that it knows to be infeasible', async () => {
    const problem = {
      parameters: { w: { min: 10, max: 60 }, h: { min: 20, max: 140 } },
      minimize: 'area',
      constraints: { stress: { max: 90 } },
    };
    const beam = ({ w, h }) => ({ area: w * h, stress: 8e6 / (w * h * h) });
    const { trials, best } = await optimize(problem, beam, { budget: 36, seed });
    expect(best!.outputs.area / (10 * Math.sqrt(8e6 / 900))).toBeCloseTo(1, 3);
    expect(trials.slice(20).filter(({ outputs }) => outputs.stress! > 90.01).length).toBeLessThanOrEqual(1);
  });
});

it('the recommendation does not depend on how lately runs have failed', async () => {
  const good = range(7).map((i) => ({ x: i / 10, y: Math.cos(3 * (i / 10) + 1) }));
  const failed = range(6).map((i) => ({ x: 0.8 + i / 25, state: 'failed' }));
  const recommended = async (runs) =>
    (await fit({ parameters: { x: UNIT }, minimize: 'y' }, runs)).recommend()!.parameters.x;
  expect(await recommended([...good, ...failed])).toBeCloseTo(await recommended([...failed, ...good]), 2);
});

import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { optimize, Study } from '../../src/index.js';
import { BOWL, scratchFile, until } from '../study/fixtures.js';

/** No trend or warp is exactly this. The least loss is 0.1, at x = 0.4, y = 0.6. */
const dip = ({ x, y }: { x: number; y: number }): { loss: number; margin: number } => ({
  loss: 0.1 - Math.tanh(0.06) + Math.tanh(3 * ((x - 0.3) ** 2 + (y - 0.5) ** 2)),
  margin: Math.sinh(x + y - 1),
});

describe('stopBelow', () => {
  it.each([1, 2, 3])('stops near the optimum, with budget to spare (seed %i)', async (seed) => {
    const result = await optimize(BOWL, dip, { budget: 80, stopBelow: 1e-4, initial: 10, seed });
    expect(result).toMatchObject({
      stopReason: 'converged',
      message: expect.stringContaining('loss by 0.0001'),
    });
    expect(result.cost).toBeLessThan(60);
    expect(result.best!.outputs.loss).toBeLessThan(0.11);
  });

  it("is in the objective's unit, in either direction", async () => {
    const problem = { parameters: BOWL.parameters, constraints: BOWL.constraints, maximize: 'gain' } as const;
    const { stopReason, best } = await optimize(
      problem,
      (point) => ({ gain: -1e6 * dip(point).loss, margin: dip(point).margin }),
      { budget: 60, stopBelow: 100, initial: 10 },
    );
    expect(stopReason).toBe('converged');
    expect(best!.outputs.gain).toBeGreaterThan(-0.11e6);
  });

  it('lets the initial design finish', async () => {
    const result = await optimize(BOWL, dip, { budget: 30, stopBelow: 1e9, initial: 9 });
    expect(result).toMatchObject({ stopReason: 'converged', cost: 9 });
  });

  it.each([
    ['nothing is feasible', (x: number) => ({ loss: x, margin: -1 - x })],
    ['the objective has never varied', (x: number) => ({ loss: 1, margin: x })],
  ])('does not stop while %s', async (_, evaluate) => {
    const result = await optimize(BOWL, ({ x }) => evaluate(x), { budget: 10, stopBelow: 1e9 });
    expect(result).toMatchObject({ stopReason: 'budget', cost: 10 });
  });

  it('stops again at once when resumed, and under a lower gain goes on as an unbroken search', async () => {
    const file = scratchFile();
    const first = await optimize(BOWL, dip, { budget: 16, stopBelow: 1e9, file });
    expect(await optimize(BOWL, dip, { budget: 16, stopBelow: 1e9, file })).toEqual(first);
    const resumed = await optimize(BOWL, dip, { budget: 16, stopBelow: 1e-12, file });
    expect(resumed.cost).toBeGreaterThan(first.cost);
    expect(resumed.trials).toEqual((await optimize(BOWL, dip, { budget: 16, stopBelow: 1e-12 })).trials);
  });

  it('waits for the running trials, and goes on if one of them overturns the verdict', async () => {
    const problem = { parameters: { x: { min: 0, max: 1 } }, minimize: 'loss' } as const;
    const order: number[] = [];
    const { stopReason } = await optimize(
      problem,
      async ({ x }, { id }) => {
        // The first trial outlasts the rest of the design, and shows that the function is far from flat.
        if (id === 1) await until(() => order.length >= 5).then(() => sleep(100));
        order.push(id);
        return id === 1 ? -0.05 : 1e-3 * Math.sin(3 * x);
      },
      { budget: 7, stopBelow: 3e-4, initial: 6, parallel: 2, warp: 'none' },
    );
    expect([stopReason, order]).toEqual(['budget', [2, 3, 4, 5, 6, 1, 7]]);
  });

  it.each([0, -1, NaN, Infinity, '1', null])('refuses %j', async (stopBelow) => {
    await expect(optimize(BOWL, dip, { budget: 5, stopBelow: stopBelow as number })).rejects.toMatchObject({
      code: 'option',
      message: expect.stringContaining('"stopBelow"'),
    });
  });
});

describe('when each setting that is left would break a limit', () => {
  const problem = {
    parameters: { n: { min: 1, max: 30, step: 1 } },
    maximize: 'speed',
    constraints: { heat: { max: 3 } },
  } as const;
  const engine = ({ n }: { n: number }): { speed: number; heat: number } => ({
    speed: Math.log(n),
    heat: n / 2 + 0.1 * Math.sin(n) ** 2 - 0.2,
  });

  it.each([1, 3])(
    'a driver of %i runs none of them, and a person can still ask for one',
    async (parallel) => {
      const file = scratchFile();
      const { stopReason, message, best, cost } = await optimize(problem, engine, {
        budget: 30,
        parallel,
        file,
      });
      expect([stopReason, best?.parameters.n]).toEqual(['exhausted', 6]);
      expect(message).toContain('all but certain to break a limit');
      expect(cost).toBeLessThan(16);
      expect((await new Study(problem, { file }).ask()).parameters.n).toBeGreaterThan(6);
    },
  );
});

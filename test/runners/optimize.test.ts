import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, expectTypeOf, it, vi } from 'vitest';
import { optimize, Study, type Evaluate } from '../../src/index.js';
import { BOWL, bowl, NO_MODEL, scratchFile } from '../study/fixtures.js';

const never = (): Promise<never> => new Promise(() => {});

describe('optimize', () => {
  it('reaches the constrained optimum in exactly its budget, and recommends it', async () => {
    const evaluate = vi.fn(bowl);
    const result = await optimize(BOWL, evaluate, { budget: 16, initial: 6, seed: 1 });
    expect(evaluate.mock.calls.map(([parameters]) => parameters)).toEqual(
      result.trials.map(({ parameters }) => parameters),
    );
    expect(result).toMatchObject({ cost: 16, stopReason: 'budget', trials: { length: 16 } });
    expect(result.best!.outputs.loss).toBeCloseTo(0.02, 2);
    expect(result.recommendation!.parameters.x).toBeCloseTo(0.4, 1);
  });

  it('infers the names of parameters and outputs', async () => {
    const { best } = await optimize(
      { parameters: { T1: { min: 0, max: 1 }, resin: { choices: ['A', 'B'] } }, maximize: 'cure' },
      async (parameters) => {
        expectTypeOf(parameters).toEqualTypeOf<{ T1: number; resin: 'A' | 'B' }>();
        return { cure: parameters.T1 };
      },
      { budget: 1 },
    );
    expectTypeOf(best!.outputs).toEqualTypeOf<Readonly<Record<'cure', number>>>();
    expect(best!.outputs.cure).toBe(best!.parameters.T1);
  });

  it('resumes after an abort with the trials of an unbroken run, and repeats only the unfinished one', async () => {
    const options = { budget: 10, initial: 4, seed: 2, runs: [{ x: 1, y: 1, ...bowl({ x: 1, y: 1 }) }] };
    const [file, stop] = [scratchFile(), new AbortController()];
    const broken = await optimize(BOWL, (point, { id }) => (id < 8 ? bowl(point) : (stop.abort(), never())), {
      ...options,
      file,
      signal: stop.signal,
    });
    expect([broken.stopReason, broken.trials[7].state]).toEqual(['aborted', 'pending']);
    const ids: number[] = [];
    const resumed = await optimize(BOWL, (point, { id }) => (ids.push(id), bowl(point)), {
      ...options,
      file,
    });
    expect(ids).toEqual([8, 9, 10, 11]);
    expect(resumed).toEqual(await optimize(BOWL, bowl, options));
  });

  it('asks the same trials whatever the budget', async () => {
    const [short, long] = await Promise.all(
      [6, 8].map((budget) => optimize(BOWL, bowl, { budget, initial: 4 })),
    );
    expect(long.trials.slice(0, 6)).toEqual(short.trials);
  });

  it('keeps a throw, a hang and a NaN as failed trials with their reasons', async () => {
    let hung: AbortSignal | undefined;
    const { trials } = await optimize(
      BOWL,
      (point, { id, signal }) => {
        if (id === 1) throw new Error('no convergence');
        if (id === 2) return ((hung = signal), never());
        return id === 3 ? { loss: NaN, margin: 1 } : bowl(point);
      },
      { ...NO_MODEL, budget: 4, timeout: 30 },
    );
    expect(trials.map(({ reason }) => reason)).toEqual([
      'no convergence',
      'It timed out after 30 ms.',
      '"loss" is NaN.',
      undefined,
    ]);
    expect(hung?.aborted).toBe(true);
  });

  it('stops early with the cause if every trial fails, and runs those trials again once it is fixed', async () => {
    const [file, cause] = [scratchFile(), new Error('no licence')];
    const evaluate = vi.fn(() => Promise.reject(cause));
    await expect(optimize(BOWL, evaluate, { ...NO_MODEL, budget: 60, file })).rejects.toMatchObject({
      code: 'evaluation',
      message: expect.stringMatching(/All 15 trials failed.*no licence/),
      cause,
    });
    expect(evaluate).toHaveBeenCalledTimes(15);
    const { trials } = await optimize(BOWL, bowl, { budget: 16, file });
    expect(trials.map(({ state }) => state)).toEqual(Array(16).fill('done'));
  });

  it('does not give up on a simulator that fails on 75% of the box', async () => {
    for (let seed = 0; seed < 20; seed++) {
      const stop = new AbortController();
      const { trials } = await optimize(
        BOWL,
        (point) => (point.x < 0.5 && point.y > 0.5 ? bowl(point) : { loss: NaN, margin: null }),
        {
          budget: 60,
          seed,
          signal: stop.signal,
          onTrial: ({ state }) => state === 'done' && stop.abort(),
        },
      );
      expect(trials.at(-1)!.state).toBe('done');
    }
  });

  it('stops at the first misspelt output, and later at one that is never given', async () => {
    const misspelt = vi.fn(() => ({ Loss: 1, margin: 1 }));
    // @ts-expect-error TypeScript sees it too
    await expect(optimize(BOWL, misspelt, { budget: 60 })).rejects.toThrow('Did you mean "loss"?');
    expect(misspelt).toHaveBeenCalledOnce();
    // @ts-expect-error and this one
    await expect(optimize(BOWL, () => ({ cost: 1, margin: 1 }), { ...NO_MODEL, budget: 60 })).rejects.toThrow(
      'None of 15 finished trials gave "loss"',
    );
  });

  it('goes on while the objective is missing only from infeasible runs', async () => {
    const result = await optimize(BOWL, () => ({ loss: null, margin: -1 }), { ...NO_MODEL, budget: 20 });
    expect(result).toMatchObject({
      best: undefined,
      cost: 20,
      message: expect.stringMatching('No trial is feasible'),
    });
  });

  it('returns normally when a finite space is used up', async () => {
    const result = await optimize(
      { parameters: { n: { min: 1, max: 7, step: 1 } }, maximize: 'f' },
      ({ n }) => -((n - 3) ** 2),
      {
        budget: 50,
        parallel: 2,
      },
    );
    expect(result).toMatchObject({ stopReason: 'exhausted', cost: 7, best: { parameters: { n: 3 } } });
  });

  it('spends a budget of cost on cheap constraints', async () => {
    const problem = { ...BOWL, constraints: { margin: { min: 0, cost: 0.05 } } };
    // A margin that is a plane would be known exactly, and need no cheap run.
    const margin = (point: Parameters<typeof bowl>[0]) => Math.sinh(3 * bowl(point).margin);
    const { trials, cost } = await optimize(
      problem,
      (point, { measure }) => ({ ...(measure.includes('loss') && bowl(point)), margin: margin(point) }),
      { budget: 8, initial: 4 },
    );
    const cheap = trials.filter(({ measure }) => measure.length === 1).length;
    expect(cheap).toBeGreaterThan(0);
    expect(cost).toBeCloseTo(trials.length - 0.95 * cheap, 9);
    expect(cost).toBeGreaterThan(7);
    expect(cost).toBeLessThanOrEqual(8);
  });

  it('gives a free worker a new trial while a slow one runs on', async () => {
    let [active, most, release] = [0, 0, (): void => {}];
    const order: number[] = [];
    await optimize(
      BOWL,
      async (point, { id }) => {
        most = Math.max(most, ++active);
        await (id === 1 ? new Promise<void>((resolve) => (release = resolve)) : sleep(1));
        active--;
        return bowl(point);
      },
      { ...NO_MODEL, budget: 6, parallel: 2, onTrial: ({ id }) => (order.push(id), id === 6 && release()) },
    );
    expect([order, most]).toEqual([[2, 3, 4, 5, 6, 1], 2]);
  });

  it("shares one budget with another driver, and runs neither its trials nor a person's", async () => {
    const file = scratchFile();
    await new Study(BOWL, { ...NO_MODEL, file }).ask();
    const ids: number[][] = [[], []];
    const results = await Promise.all(
      ids.map((own) =>
        optimize(BOWL, (point, { id }) => (own.push(id), sleep(5, bowl(point))), { budget: 9, file }),
      ),
    );
    expect(ids.flat().sort()).toEqual([2, 3, 4, 5, 6, 7, 8, 9]);
    expect(ids.every((own) => own.length > 0)).toBe(true);
    for (const { trials } of results)
      expect(trials.map(({ state }) => state)).toEqual(['pending', ...Array(8).fill('done')]);
  });

  it.each([
    ['goes on if nobody', false],
    ['stops if another driver', true],
  ])('when it was taken for dead, %s took its trial', async (_, taken) => {
    const file = scratchFile();
    const run = optimize(
      BOWL,
      async (point) => {
        rmSync(`${file}.lock`, { recursive: true });
        if (taken) await optimize(BOWL, bowl, { budget: 1, file });
        return taken ? never() : bowl(point);
      },
      { budget: 2, file },
    );
    if (taken) await expect(run).rejects.toThrow('took over trial 1');
    else expect((await run).trials.map(({ state }) => state)).toEqual(['done', 'done']);
  });

  it('lets the trials under way finish after a fault', async () => {
    const file = scratchFile();
    let second = (): void => {};
    const evaluate: Evaluate<typeof BOWL> = async (point, { id }) => {
      if (id === 2) return (second(), 'oops' as never);
      await new Promise<void>((resolve) => (second = resolve));
      return sleep(50, bowl(point));
    };
    await expect(optimize(BOWL, evaluate, { budget: 9, parallel: 2, file })).rejects.toThrow(
      "trial 2 is 'oops'",
    );
    expect(Study.open(file).trials.map(({ state }) => state)).toEqual(['done', 'pending']);
  });

  it('leaves a result that a person told while the trial ran', async () => {
    const file = scratchFile();
    const { trials } = await optimize(
      BOWL,
      async (point, { id }) => (await Study.open(file).fail(id, 'unplugged'), bowl(point)),
      {
        budget: 1,
        file,
      },
    );
    expect(trials[0].reason).toBe('unplugged');
  });

  it.each([
    [{}, '"budget" is undefined'],
    [{ budget: 0 }, '"budget" is 0'],
    [{ budget: 1e9 }, 'the limit is 10000'],
    [{ budget: 5, paralel: 2 }, 'Did you mean "parallel"?'],
    [{ budget: 5, parallel: 0 }, '"parallel" is 0'],
    [{ budget: 5, initial: -1 }, '"initial" is -1'],
    [{ budget: 5, timeout: '5s' }, '"timeout" is 5s'],
  ])('refuses the options %o before any evaluation', async (options, message) => {
    const evaluate = vi.fn(bowl);
    await expect(optimize(BOWL, evaluate, options as never)).rejects.toThrow(message);
    expect(evaluate).not.toHaveBeenCalled();
  });
});

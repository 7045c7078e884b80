import { describe, expect, it } from 'vitest';
import { isWithin } from '../../src/problem/bounds.js';
import { parseProblem } from '../../src/problem/problem.js';
import { toObservations } from '../../src/problem/runs.js';
import { passFailOutputs, toNumber } from '../../src/runners/program/printed-values.js';

type Limit = { min?: number; max?: number };

/** What `pass` and `fail` read as, for an output with a limit and some earlier values. */
function wordsUnder(limit: Limit, earlier: (number | null)[], name = 'test'): (number | null | undefined)[] {
  const parameters = { x: { min: 0, max: 1 } };
  const problem = parseProblem({ parameters, minimize: 'mass', constraints: { [name]: limit } });
  const runs = earlier.map((value) => ({ x: 0.5, mass: 1, [name]: value }));
  const pass = passFailOutputs(problem, toObservations(problem, runs)).get(name);
  return ['pass', 'FAIL'].map((word) => toNumber(word, pass));
}

describe('the words pass and fail', () => {
  it.each<Limit>([
    { min: 1 },
    { min: 0.5 },
    { min: 0.5, max: 1.5 },
    { max: 0 },
    { max: 0.5 },
    { min: -1, max: 0 },
  ])('meet and miss the limit %o, from the first run on', (limit) => {
    for (const earlier of [[], [null], [0], [1, null, 0]]) {
      const values = wordsUnder(limit, earlier) as number[];
      expect(values.toSorted()).toEqual([0, 1]);
      const bounds = { min: -Infinity, max: Infinity, ...limit };
      expect(values.map((value) => isWithin(bounds, value))).toEqual([true, false]);
    }
  });

  it('follow an unusual limit once the runs show a verdict', () => {
    expect(wordsUnder({ min: 0.9 }, [0, 1])).toEqual([1, 0]);
    expect(wordsUnder({ max: 0.1 }, [0, 1])).toEqual([0, 1]);
  });

  it.each<[Limit, number[], string?]>([
    [{ min: 0 }, [0, 1]],
    [{ max: 1 }, [0, 1]],
    [{ min: 2 }, []],
    [{ min: 0.96 }, []],
    [{ min: 1 }, [1, 1.7]],
    [{ max: 0 }, [-0.3]],
    [{ min: 1 }, [], 'mass'],
  ])('are no values of a quantity with the limit %o and the values %o', (limit, earlier, name) => {
    expect(wordsUnder(limit, earlier, name)).toEqual([undefined, undefined]);
  });
});

import { expect, it } from 'vitest';
import { parseProblem } from '../../src/problem/problem.js';
import { toObservations } from '../../src/problem/runs.js';
import { fitModel } from '../../src/search/fitted.js';
import { nextRun, STRATEGIES } from '../../src/search/next-run.js';
import { resolveOptions } from '../../src/search/options.js';
import type { Strategy } from '../../src/search/strategies/strategy.js';
import { PROBLEM, wavyRuns } from '../model/dense.js';

const problem = parseProblem(PROBLEM);
const fitted = () => fitModel(problem, toObservations(problem, wavyRuns(12)), resolveOptions());

it('a strategy that passes leaves the choice to the next, and still keeps its state', () => {
  const counter: Strategy<number> = { name: 'counter', propose: (_, calls = 0) => ({ state: calls + 1 }) };
  const run = nextRun(fitted(), { counter: 4, other: 'kept' }, [counter, ...STRATEGIES])!;
  expect(run.point).toEqual(nextRun(fitted())!.point);
  expect(run.states).toMatchObject({ counter: 5, other: 'kept' });
});

it('a strategy can search a narrower domain', () => {
  let centre;
  const nearby: Strategy = {
    name: 'nearby',
    propose({ surrogate, goal, domain, maximise }) {
      centre = surrogate.points[goal.incumbents[0]];
      const accepts = (point) => domain.accepts(point) && problem.space.distance(point, centre) < 0.001;
      return { point: maximise(0, { ...domain, accepts })?.point };
    },
  };
  const { point } = nextRun(fitted(), undefined, [nearby])!;
  expect(problem.space.distance(point, centre)).toBeLessThan(0.001);
  expect(problem.space.distance(nextRun(fitted())!.point, centre)).toBeGreaterThan(0.001);
});

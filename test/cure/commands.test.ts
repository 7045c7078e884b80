import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { denseSearch } from '../../src/cure/dense-search.js';
import { cureProblem, cureSimulator } from '../../src/cure/problems.js';
import { simulateThick, simulateThin } from '../../src/cure/simulate.js';
import { packagePath } from '../../src/node/paths.js';
import { runCli } from '../cli/run-cli.js';
import { scratchFolder } from './scratch.js';

const example = (name: string): string => packagePath('examples', 'cure', name);
const { write } = scratchFolder();

describe('corbo cure simulate', () => {
  it("prints each cycle with the simulator's outputs, whatever the order of the columns", () => {
    const { stdout, stderr } = runCli(['cure', 'simulate', '-'], {
      input: 't2,T2,note,t1,T1\n180,177,mine,30,150\n',
    });
    const { deformation, cure } = simulateThin({ T1: 150, t1: 30, T2: 177, t2: 180 });
    expect(stdout).toBe(`T1,t1,T2,t2,deformation,cure\n150,30,177,180,${deformation},${cure}\n`);
    expect(stderr).toBe('');
  });

  it('adds the outputs of a thick part, and warns of a cycle outside the calibration', () => {
    const cycle = { T1: 116, t1: 30, T2: 177, t2: 180 };
    const { stdout, stderr } = runCli([
      'cure',
      'simulate',
      write('cycles.json', JSON.stringify([cycle])),
      '--thickness',
      '10',
      '--json',
    ]);
    expect(JSON.parse(stdout)).toEqual([{ ...cycle, ...simulateThick(cycle, 10) }]);
    expect(stderr).toMatch(/not calibrated/);
  });

  it('names the line of an impossible cycle, and prints no table', () => {
    const { status, stdout, stderr } = runCli([
      'cure',
      'simulate',
      write('seconds.csv', 'T1,t1,T2,t2\n150,30,177,180\n150,1800,177,9000\n'),
    ]);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/seconds\.csv.*line 3.*minutes/);
  });
});

describe('corbo cure optimize', () => {
  it("comes within 0.5% of a dense search by the paper's method", () => {
    const problem = cureProblem(undefined);
    const optimum = denseSearch(problem, cureSimulator(problem), { samples: 500, generations: 30 })!;
    const { stdout, stderr } = runCli(['cure', 'optimize', '--json']);
    const [best] = JSON.parse(stdout);
    expect(stderr).toMatch(/Model: separable.*Proposition 1/);
    expect(best).toMatchObject(simulateThin(best));
    expect(best.cure).toBeGreaterThanOrEqual(0.96);
    expect(best.deformation).toBeLessThan(1.005 * optimum.outputs[0]);
  });

  it('presses a thick part against its limit on temperature', () => {
    const { stdout, stderr } = runCli([
      'cure',
      'optimize',
      '--thickness',
      '25.4',
      '--budget',
      '25',
      '--model',
      'conditional',
      '--json',
    ]);
    const [best] = JSON.parse(stdout);
    expect(stderr).toMatch(/Model: conditional.*Acquisition: exact/);
    expect(best.peak_temperature).toBeLessThanOrEqual(200);
    expect(best.peak_temperature).toBeGreaterThan(199);
    // The optimum that scripts/cure/true-optimum.ts finds.
    expect(best.time_to_cure).toBeLessThan(1.01 * 91.863);
  });
});

describe('a problem file for the simulator', () => {
  const thin = readFileSync(example('thin.yaml'), 'utf8');

  it('is in the examples for each built-in problem', () => {
    expect(cureProblem(example('thin.yaml')).source).toEqual(cureProblem(undefined).source);
    expect(cureProblem(example('thick.yaml'), 25.4).source).toEqual(cureProblem(undefined, 25.4).source);
  });

  it.each([
    ['minimize: deformation', 'minimize: time_to_cure', /needs --thickness/],
    ['minimize: deformation', 'minimize: deformaton', /Did you mean "deformation"/],
    ['T1:', 'pressure:', /needs T1, t1, T2, t2/],
    ['max: 110', 'max: 130', /t1 is 130 and t2 is 120/],
    ['max: 200', 'max: 300', /t2 is 300/],
  ])('is refused when "%s" becomes "%s"', (from, to, message) => {
    expect(() => cureProblem(write('changed.yaml', thin.replace(from, to)))).toThrow(message);
  });
});

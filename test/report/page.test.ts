import { parseHTML } from 'linkedom';
import { describe, expect, it } from 'vitest';
import type { ConstraintSpec } from '../../src/problem/types.js';
import { BEAM, beam, HOSTILE, reportOf, sampled, SCENARIOS, type Scenario } from './scenarios.js';

const plain = (node: Node | null): string => (node?.textContent ?? '').replace(/\s+/g, ' ').trim();

async function open(scenario: Scenario, count = 1) {
  const { document } = parseHTML(await reportOf(scenario, count));
  const all = (selector: string): Element[] => Array.from(document.querySelectorAll(selector));
  return {
    all,
    text: (selector: string) => plain(document.querySelector(selector)),
    rows: (label: string) =>
      all(`[aria-label="${label}"] tbody tr`).map((row) => Array.from(row.children, plain)),
  };
}

describe('the report of a beam', async () => {
  const scenario = sampled(BEAM, 20, beam);
  const page = await open(scenario, 2);
  const runs = scenario.rows as Record<string, number>[];
  const best = runs.filter(({ stress }) => stress <= 200).reduce((a, b) => (b.mass < a.mass ? b : a));

  it('answers its questions in order, with charts where they help', () => {
    expect(page.all('section').map(({ id }) => id)).toEqual([
      'best',
      'next',
      'progress',
      'parameters',
      'trade-offs',
      'trust',
      'runs',
    ]);
    // Two outputs along each of three parameters, and two maps.
    expect(['parameters', 'trade-offs', 'trust'].map((id) => page.all(`#${id} svg`).length)).toEqual([
      8, 1, 2,
    ]);
  });

  it('names the best feasible run and its distance from the limit, in units', () => {
    expect(page.text('#best .verdict')).toContain(
      `Run ${runs.indexOf(best) + 1} is the best, with mass = ${Number(best.mass.toPrecision(5))} kg`,
    );
    expect(page.rows('Results')[1][3]).toContain(
      `met with ${Number((200 - best.stress).toPrecision(3))} MPa`,
    );
  });

  it('predicts what the next run, as it is printed, would give', () => {
    const [paint, width, depth, mass] = page.rows('Next runs').map((row) => parseFloat(row[1]));
    expect(page.rows('Next runs')[0]).toHaveLength(3);
    expect(mass / Number(beam({ paint, width, depth }).mass)).toBeCloseTo(1, 1);
    expect(page.text('#next .verdict')).toContain('It is worth going on');
  });

  it('ranks last the parameter that does nothing, and maps the other two', () => {
    expect(page.rows('Influence of each parameter').at(-1)).toEqual(['paint', '<1%', '<1%']);
    expect(page.text('#parameters')).toMatch(/A map of (depth and width|width and depth)/);
  });

  it('says that lightness works against the limit, and that the model is good', () => {
    expect(page.text('#trade-offs')).toMatch(
      /lower mass mostly have higher stress, so the objective pushes towards the limit/,
    );
    expect(page.text('#trust .verdict')).toContain('predicts mass and stress well');
  });

  it('has a cell under every heading of every table', () => {
    for (const table of page.all('table')) {
      const widths = Array.from(table.querySelectorAll('tr'), (row) => row.children.length);
      expect(new Set(widths).size, plain(table)).toBe(1);
    }
  });

  it('lists every run with its status', () => {
    const statuses = runs.map((run) =>
      run === best ? '★ best' : run.stress <= 200 ? 'feasible' : 'infeasible',
    );
    expect(page.rows('All runs').map((row) => row[1])).toEqual(statuses);
  });
});

it('warns in plain words when the model predicts noise, and does not advise stopping', async () => {
  const page = await open(
    sampled(BEAM, 20, (values, random) => ({ ...beam(values), mass: random.normal() })),
  );
  expect(page.text('header')).toContain('Warning: the model predicts mass poorly');
  expect(page.text('#parameters')).toContain('not reliable yet');
  expect(page.text('#next .verdict strong')).toMatch(/worth going on|too early to stop/);
});

it('tells an output that one run has measured from one that is constant or never measured', async () => {
  const { problem, rows } = sampled(BEAM, 8, beam);
  const kept = rows.findIndex(({ stress }) => Number(stress) <= 200);
  const page = await open({
    problem,
    rows: rows.map((row, at) => (at === kept ? row : { ...row, mass: null })),
  });
  expect(page.text('#trust .verdict strong')).toBe('Warning: only one run has measured mass.');
  expect(page.text('#next .verdict strong')).toBe('Only one run has measured mass.');
});

describe('a pass/fail output', async () => {
  const cracked = (limit: ConstraintSpec, pass: number): Scenario =>
    sampled({ ...BEAM, constraints: { test: limit } }, 16, (values) => ({
      mass: beam(values).mass,
      test: Number(beam(values).stress) < 200 ? pass : 1 - pass,
    }));
  /** The two chances are each other's complements only to rounding. */
  const drawn = ({ all }: Awaited<ReturnType<typeof open>>): string =>
    all('body')[0].innerHTML.replace(/(\d\.\d{4})\d+/g, '$1');
  const passingAtOne = await open(cracked({ min: 1 }, 1));

  it('that passes at 0 is predicted as a chance of passing, with no range around it', async () => {
    const page = await open(cracked({ max: 0 }, 0));
    const [prediction, chance] = page.rows('Next runs').slice(-2);
    expect(prediction).toEqual(['Predicted test', `${chance[1]} to pass`]);
    expect(page.rows('Results')[1]).toEqual(['test', 'pass', 'pass', '✓ met']);
    expect(page.text('#trust')).toMatch(/It calls \d+ of 16 runs right/);
  });

  it.each([
    [{ max: 0 }, 0],
    [{ min: -1, max: 0.5 }, 0],
    [{ min: 0.5 }, 1],
  ])('has the same words and charts however its limit is written: %j', async (limit, pass) => {
    expect(drawn(await open(cracked(limit, pass)))).toBe(drawn(passingAtOne));
  });

  it('is a number if its limits let both 0 and 1 pass', async () => {
    const page = await open(cracked({ max: 1 }, 0));
    expect(page.rows('Results')[1][2]).toBe('at most 1');
  });
});

it('advises stopping once a smooth optimum has been found', async () => {
  const rows = Array.from({ length: 21 }, (_, step) => ({
    x: step / 20,
    y: 1 + Math.sin(3 * (step / 20 - 0.4)) ** 2,
  }));
  const page = await open({ problem: { parameters: { x: { min: 0, max: 1 } }, minimize: 'y' }, rows });
  expect(page.text('#next .verdict')).toContain('More runs are unlikely to help much');
});

it('suggests a mixture whose printed parts add up', async () => {
  const page = await open(SCENARIOS['a mixture with several limits'](), 2);
  for (const column of [1, 2]) {
    const parts = page
      .rows('Next runs')
      .slice(0, 3)
      .map((row) => row[column]);
    expect(parts.reduce((sum, part) => sum + Number(part), 0)).toBeCloseTo(1, 10);
  }
});

describe('a report says what is so, and shows no broken number', () => {
  const expected: Record<keyof typeof SCENARIOS, [selector: string, text: RegExp]> = {
    'no runs': ['#next', /only starting.*width \(mm\)/],
    'one run': ['#trust', /too few results/],
    'two runs': ['#parameters', /too few results/],
    'no feasible run': ['#best', /there is no best run\. Run \d+ comes nearest, but misses on stress/],
    'only failures': ['#runs', /1, 2, 3, 4, 5 and 6No licence for the solver/],
    'constant outputs': ['#next', /Every run so far gave the same mass/],
    'an objective never measured': ['#trust', /no run has measured mass/],
    'one parameter and no constraint': ['#trade-offs', /nothing to trade off/],
    'pass or fail, with failed runs and a rule': ['#runs', /The mesh did not converge.*✗ fail/],
    'a mixture with several limits': ['#parameters', /as near to the best run as the rules allow/],
    'a space that is used up': ['#next', /Every setting has been tried/],
    'markup in every name': ['#runs', /<script>alert\(1\)<\/script>/],
  };
  it.each(Object.keys(SCENARIOS) as (keyof typeof SCENARIOS)[])('with %s', async (name) => {
    const page = await open(SCENARIOS[name]());
    expect(page.text(expected[name][0])).toMatch(expected[name][1]);
    expect(page.all('body')[0].innerHTML).not.toMatch(/NaN|undefined|Infinity|\[object/);
    expect(page.all('script, img')).toEqual([]);
    if (name === 'markup in every name') expect(page.text('h1')).toContain(HOSTILE);
  });
});

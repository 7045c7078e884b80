import { parseProblem } from '../../src/problem/problem.js';
import { toObservations } from '../../src/problem/runs.js';
import type { Problem } from '../../src/problem/types.js';
import { renderReport } from '../../src/report/page.js';
import { resolveOptions } from '../../src/search/options.js';
import { Random } from '../../src/support/random.js';

type Row = Record<string, unknown>;
export interface Scenario {
  problem: Problem;
  rows: Row[];
}

/** Runs spread over a problem's space, with the outputs that `evaluate` gives. */
export function sampled(
  problem: Problem,
  count: number,
  evaluate: (values: Record<string, number>, random: Random) => Row,
): Scenario {
  const { space } = parseProblem(problem);
  const random = new Random(1);
  const settings = space.design(count, random).map((point) => space.toValues(point));
  return {
    problem,
    rows: settings.map((values) => ({ ...values, ...evaluate(values as Record<string, number>, random) })),
  };
}

export function reportOf({ problem: written, rows }: Scenario, count = 1): Promise<string> {
  const problem = parseProblem(written);
  const observations = toObservations(problem, rows);
  const reasons = rows.map(({ reason }) => reason as string | undefined);
  return renderReport({
    source: 'runs.csv',
    isStudy: false,
    problem,
    observations,
    reasons,
    settings: resolveOptions(),
    count,
  });
}

const UNIT = { min: 0, max: 1 };

export const BEAM: Problem = {
  parameters: {
    paint: UNIT,
    width: { min: 10, max: 50, unit: 'mm' },
    depth: { min: 20, max: 80, unit: 'mm' },
  },
  minimize: 'mass',
  unit: 'kg',
  constraints: { stress: { max: 200, unit: 'MPa' } },
};

/** Its paint does nothing. */
export const beam = ({ width, depth }: Record<string, number>): Row => ({
  mass: (width * depth) / 100,
  stress: 8e6 / (width * depth ** 2),
});

/** Text that would break out of an element, an attribute or an SVG title. */
export const HOSTILE = `</title></svg><img src=x onerror="alert(1)">&amp;'$&`;

const many = Array.from({ length: 20 }, (_, index) => `Ingredient ${index + 1} in the dry blend (kg/m3)`);

export const SCENARIOS = {
  'no runs': () => ({ problem: BEAM, rows: [] }),
  'one run': () => sampled(BEAM, 1, beam),
  'two runs': () => sampled(BEAM, 2, beam),
  'no feasible run': () => sampled({ ...BEAM, constraints: { stress: { max: 1, unit: 'MPa' } } }, 12, beam),
  'only failures': () => sampled(BEAM, 6, () => ({ state: 'failed', reason: 'No licence for the solver.' })),
  'constant outputs': () => sampled(BEAM, 6, () => ({ mass: 3, stress: 0 })),
  'an objective never measured': () => sampled(BEAM, 6, (values) => ({ ...beam(values), mass: null })),
  'one parameter and no constraint': () =>
    sampled(
      { parameters: { dose: { min: 1e-9, max: 1e-3, scale: 'log' } }, maximize: 'rate' },
      8,
      ({ dose }) => ({ rate: 1e12 * (30 - (Math.log10(dose) + 5) ** 2) }),
    ),
  'pass or fail, with failed runs and a rule': () =>
    sampled({ ...BEAM, constraints: { holds: { min: 1 } }, rules: ['depth <= 4 * width'] }, 24, (values) => {
      if (values.paint > 0.95) return {};
      if (values.width > 45) return { state: 'failed', reason: 'The mesh did not converge.' };
      return { mass: beam(values).mass, holds: Number(beam(values).stress) < 200 };
    }),
  'a mixture with several limits': () =>
    sampled(
      {
        parameters: { a: UNIT, b: UNIT, c: UNIT },
        maximize: 'gloss',
        constraints: { pH: { min: 6, max: 8 }, cost: { max: 2 }, gloss: { min: 1 } },
        rules: ['a + b + c == 1'],
      },
      14,
      ({ a, b, c }) => ({ gloss: 9 * a * b + c, pH: 4 + 6 * b, cost: 4 * a + c }),
    ),
  'a space that is used up': () =>
    sampled(
      {
        parameters: { plies: { min: 1, max: 3, step: 1 }, resin: { choices: ['epoxy', 'vinyl ester'] } },
        minimize: 'cost',
      },
      6,
      ({ plies, resin }) => ({ cost: plies * String(resin).length }),
    ),
  'markup in every name': () =>
    sampled(
      {
        parameters: {
          [`p${HOSTILE}`]: { ...UNIT, unit: HOSTILE },
          ['__proto__']: { choices: [HOSTILE, '<b>', 'עברית'] },
        },
        minimize: `y${HOSTILE}`,
        constraints: { constructor: { min: 0.3, unit: '<i>' } },
      },
      12,
      (values) => {
        const x = values[`p${HOSTILE}`];
        return x > 0.9
          ? { state: 'failed', reason: `<script>alert(1)</script>` }
          : { [`y${HOSTILE}`]: x + String(values.__proto__).length / 50, constructor: x };
      },
    ),
} satisfies Record<string, () => Scenario>;

/** Too slow for every run of the tests. */
export const LARGE_SCENARIOS = {
  '20 parameters': () =>
    sampled(
      {
        parameters: Object.fromEntries(many.map((name) => [name, { min: 0, max: 500 }])),
        minimize: 'cost',
        constraints: { strength: { min: 40 } },
      },
      60,
      (values) => ({
        cost: many.reduce((sum, name, index) => sum + values[name] / (index + 1), 0),
        strength: Math.sqrt(values[many[1]] * 5) + values[many[7]] / 30,
      }),
    ),
  '2,000 runs': () =>
    sampled(BEAM, 2000, (values, random) => ({
      ...beam(values),
      mass: Number(beam(values).mass) + 0.3 * random.normal(),
    })),
} satisfies Record<string, () => Scenario>;

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { toProblem } from '../../../src/table/draft/render.js';
import { draft, drafts, names, reasons, round, table, type RowMaker } from './tables.js';

describe('a mixture', () => {
  it('keeps all its parts under a rule, whatever their number, total, rounding and order', async () => {
    const kind = fc.record({
      count: fc.integer({ min: 2, max: 6 }),
      amounts: fc.constantFrom([100, 0], [100, 1], [1, 2], [1, 9], [450, 1]),
      runs: fc.integer({ min: 10, max: 60 }),
      seed: fc.nat(),
    });
    await fc.assert(
      fc.asyncProperty(kind, async ({ count, amounts: [total, digits], runs, seed }) => {
        const parts = ['wax', 'oil', 'clay', 'gum', 'talc', 'salt'].slice(0, count);
        const header = [parts[0], 'oven', ...parts.slice(1), 'gloss'].join();
        const row: RowMaker = (lab) => [
          ...lab.mixture(count, total, digits).toSpliced(1, 0, lab.between(20, 90)),
          lab.between(0, 99),
        ];
        const problem = toProblem(await draft(table(header, runs, row, seed)));
        expect(Object.keys(problem.parameters)).toHaveLength(count + 1);
        expect(problem.rules).toEqual([`${parts.join(' + ')} == ${total}`]);
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  it.each<[string, string, RowMaker, string[]]>([
    [
      'two of them',
      'a,b,c,Cs (%),FA (%),gloss',
      (lab) => [...lab.mixture(3, 1, 3), ...lab.mixture(2, 100, 1), lab.between(0, 99)],
      ['Cs + FA == 100', 'a + b + c == 1'],
    ],
    [
      'a part far smaller than the others',
      'resin,fly ash,dye,gloss',
      (lab) => {
        const [ash, dye] = [lab.between(10, 40), lab.between(0.1, 0.5, 2)];
        return [round(100 - ash - dye, 2), ash, dye, lab.between(0, 99)];
      },
      ['resin + `fly ash` + dye == 100'],
    ],
    [
      'a part that never varies',
      'a,b,c,dye,gloss',
      (lab) => [...lab.mixture(3, 99.5, 9), 0.5, lab.between(0, 99)],
      ['a + b + c == 99.5'],
    ],
    [
      'a slip in one run',
      'a,b,c,gloss',
      (lab, at) => [...lab.mixture(3, at === 4 ? 110 : 100, 1), lab.between(0, 99)],
      ['a + b + c == 100'],
    ],
    [
      'a choice written as columns of 0 and 1',
      'a,b,c,oven,gloss',
      (lab, at) => [
        ...[0, 1, 2].map((one) => Number(at % 3 === one)),
        lab.between(20, 90),
        lab.between(0, 99),
      ],
      ['a + b + c == 1'],
    ],
    [
      'a rest that has no column',
      'a (%),b (%),c (%),gloss',
      (lab) => [...lab.mixture(4, 100, 1).slice(1), lab.between(0, 99)],
      ['a + b + c <= 100'],
    ],
  ])('is found with %s', async (_, header, row, rules) => {
    for (const drafted of await drafts(header, row)) {
      expect(toProblem(drafted).rules?.toSorted()).toEqual(rules);
    }
  });

  const blend = table('a,b,c,gloss', 15, (lab) => [...lab.mixture(3, 100, 1), lab.between(0, 99)]);

  it('leaves room for a part that the user leaves out', async () => {
    expect(toProblem(await draft(blend, { parameters: ['a', 'b'] })).rules).toEqual(['a + b <= 100']);
  });

  it('is refused where empty cells stand for 0', async () => {
    const row: RowMaker = (lab, at) => [
      100 - 3 * at - (at % 3),
      3 * at || '',
      at % 3 || '',
      lab.between(0, 99),
    ];
    await expect(draft(table('a,b,c,gloss', 9, row))).rejects.toThrow(/add up to 100.*Write 0/);
  });

  it('keeps some of a total whose parts may each be absent', async () => {
    const row: RowMaker = (lab, at) => {
      const [lime, ash] = [at % 3 === 0 ? 0 : 20 + at, at % 3 === 1 ? 0 : 30 + ((7 * at) % 11)];
      return [lime + ash, lime, ash, lab.between(1, 9), lab.between(0, 99)];
    };
    expect(toProblem(await draft(table('binder,lime,ash,water,cost', 20, row))).rules).toEqual([
      'lime + ash >= 21',
    ]);
  });

  it('takes the place of a text that names its recipes', async () => {
    const row: RowMaker = (lab, at) => {
      const [soda, lime] = [[10, 14, 18, 12][at % 4], [5, 12, 7, 9][at % 4]];
      return [`G${at % 4}`, 100 - soda - lime, soda, lime, lab.between(900, 999), lab.between(0, 99)];
    };
    for (const { parameters } of await drafts('glass,sand,soda,lime,oven,gloss', row)) {
      expect(names(parameters)).toEqual(['sand', 'soda', 'lime', 'oven']);
    }
  });

  it('gives no rule if it was measured', async () => {
    const row: RowMaker = (lab) => [lab.between(700, 900), lab.between(0, 99), ...lab.mixture(3, 100, 1)];
    for (const { rules } of await drafts('oven,strength,ferrite,bainite,rest', row))
      expect(rules).toEqual([]);
  });
});

describe('a column that follows from others', () => {
  it('is left out if a choice decides it, whether text or numbers, on either side', async () => {
    const row: RowMaker = (lab, at) => {
      const kind = at % 4;
      const metal = ['steel', 'brass', 'zinc', 'tin'][kind];
      return [
        `M-${9 - kind}`,
        metal,
        [210, 100, 108, 50][kind],
        kind > 0 ? 'soft' : 'hard',
        lab.between(1, 5),
        lab.between(0, 9),
      ];
    };
    for (const { parameters, leftOut } of await drafts(
      'metal code,metal,modulus,kind,gauge,deflection',
      row,
    )) {
      expect(names(parameters)).toEqual(['metal', 'gauge']);
      expect(leftOut.map(({ reason }) => reason)).toEqual(
        Array(3).fill(expect.stringContaining('"metal" decides it')),
      );
    }
  });

  it('is kept, with a doubt, if the runs are too few to tell', async () => {
    const row: RowMaker = (lab, at) => [
      ['a', 'b', 'c'][at % 3],
      [60, 80, 110][at % 3],
      lab.between(1, 9),
      lab.between(0, 99),
    ];
    const { parameters } = await draft(table('solvent,bath,dose,yield', 6, row));
    expect(parameters[1]).toMatchObject({
      column: { name: 'bath' },
      doubt: expect.stringContaining('"solvent"'),
    });
  });

  it('is kept if what decides it is the label of a recipe', async () => {
    const row: RowMaker = (lab, at) => [
      `F${at % 4}`,
      [10, 20, 30, 15][at % 4],
      [5, 4, 9, 1][at % 4],
      lab.between(5, 20),
      lab.between(40, 90),
    ];
    for (const { parameters } of await drafts('Formulation,starch,talc,force,hardness', row)) {
      expect(names(parameters)).toEqual(['starch', 'talc', 'force']);
    }
  });

  it('is left out if it holds the coded levels of another', async () => {
    const row: RowMaker = (lab, at) => {
      const [a, b] = [(at % 3) - 1, (Math.floor(at / 3) % 3) - 1];
      return [a, b, 50 + 10 * a, 7 + 2 * b, lab.between(40, 99)];
    };
    for (const { parameters } of await drafts('A,B,bath,pH,removal', row)) {
      expect(names(parameters)).toEqual(['bath', 'pH']);
    }
  });

  it('is left out if it is a sum, ratio or product, in spite of rounding and a slip', async () => {
    const row: RowMaker = (lab, at) => {
      const [resin, filler, water, a, b] = [0, 0, 0, 0, 0].map(() => lab.between(20, 220, 0));
      const solids = resin + filler + (at === 7 ? 50 : 0);
      return [
        solids,
        resin,
        filler,
        round(water / solids, 2),
        water,
        round((a * b * b) / 1000),
        a,
        b,
        lab.between(0, 9),
      ];
    };
    expect(
      reasons((await draft(table('solids,resin,filler,w/s,water,total dose,a,b,cost', 40, row))).leftOut),
    ).toEqual({
      solids: 'it is the sum of "resin" and "filler"',
      'w/s': 'it follows from "water" / "solids"',
      'total dose': 'it follows from "a" * "b"^2',
    });
  });
});

it('finds hardly any relation among unrelated columns, however few the runs', async () => {
  const kinds: RowMaker[] = [
    (lab) => [0, 0, 0, 0, 0].map(() => lab.between(0, 0.6)),
    (lab) => [0, 0, 0, 0, 0].map(() => lab.oneOf(20, 40, 60, 80)),
    (lab) => [0, 0, 0, 0, 0].map(() => lab.oneOf(0, 1)),
    (lab) => [
      lab.oneOf('u', 'v', 'w'),
      lab.oneOf('p', 'q'),
      lab.oneOf(1, 2, 3),
      lab.between(1, 9, 0),
      lab.between(0, 1, 2),
    ],
  ];
  let [tables, wrong] = [0, 0];
  for (const kind of kinds) {
    for (let seed = 0; seed < 50; seed++, tables++) {
      const content = table(
        'aa,bb,cc,dd,gg,yield',
        4 + (seed % 10),
        (lab, at) => [...kind(lab, at), lab.between(0, 99)],
        seed,
      );
      const { rules, leftOut, otherResults } = await draft(content);
      const dropped = leftOut.filter(({ reason }) => !reason?.startsWith('it is always'));
      if (rules.length + dropped.length + otherResults.length > 0) wrong++;
    }
  }
  expect(wrong / tables).toBeLessThanOrEqual(0.01);
});

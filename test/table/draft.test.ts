import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readProblemFile } from '../../src/node/problem-file.js';
import { Random } from '../../src/support/random.js';
import { draftProblem, type Draft } from '../../src/table/draft/draft.js';
import type { Wishes } from '../../src/table/draft/roles.js';
import { readRunsFile } from '../../src/table/runs.js';
import { formatCsv } from '../../src/table/write.js';
import { fileSaver } from './files.js';

const save = fileSaver();
const draft = (content: string, wishes: Partial<Wishes> = {}): Promise<Draft> =>
  draftProblem(save(content), { constraints: [], parameters: [], ignore: [], ...wishes });

const LAB = `Coating trials, a, b, c, d, e, f, g, h, i, j
Run;Date;dose;layers;gas;humidity;oven;Hardness;cracks
;;mg;-;;%;;HV;
1;03.02.2025;0,001;2;Ar;40;A;410;0,5
2b;04.02.2025;0,02;5;N2;;A;520;1,5
3;05.02.2025;1;3;ar;44;A;;
`;

describe('a drafted problem', () => {
  it('has the settings as parameters, and says why other columns are left out', async () => {
    const { problem, yaml } = await draft(LAB);
    expect(problem).toEqual({
      parameters: {
        dose: { min: 0.001, max: 1, scale: 'log', unit: 'mg' },
        layers: { min: 2, max: 5, step: 1 },
        gas: { choices: ['Ar', 'N2'] },
      },
      maximize: 'Hardness',
      unit: 'HV',
    });
    expect(yaml).toMatch(
      /This is a guess.*# +cracks: \{ max: 1\.5 \}.*humidity: it has no value in 1.*oven: it is always/s,
    );
  });

  it('follows what the user names', async () => {
    const constraints = [{ name: 'hardness', min: 450 }];
    const { problem, yaml } = await draft(LAB, { minimize: 'cracks', constraints, parameters: ['layers'] });
    expect(problem).toEqual({
      parameters: { layers: { min: 2, max: 5, step: 1 } },
      minimize: 'cracks',
      constraints: { Hardness: { min: 450, unit: 'HV' } },
    });
    expect(yaml).not.toContain('guess');
    expect((await draft(LAB, { ignore: ['dose', 'gas'] })).problem.parameters).toEqual(problem.parameters);
  });

  it('minimises the last column when no name gives a hint', async () => {
    expect((await draft('a,b,c\n1,2,3\n4,5,6')).problem).toMatchObject({
      parameters: { a: {}, b: {} },
      minimize: 'c',
    });
  });

  it('leaves out sums and ratios of other columns, in spite of rounding and a slip', async () => {
    const random = new Random(1);
    const rows = Array.from({ length: 40 }, (_, at) => {
      const [resin, filler, solvent] = [0, 0, 0].map(() => 20 + random.integer(200));
      const solids = resin + filler + (at === 7 ? 50 : 0);
      return [solids, resin, filler, solvent, Number((filler / solvent).toFixed(2)), random.uniform()];
    });
    const { problem } = await draft(formatCsv(['solids', 'resin', 'filler', 'solvent', 'f/s', 'y'], rows));
    expect(Object.keys(problem.parameters)).toEqual(['resin', 'filler', 'solvent']);
  });

  it('opens as a file and reads its own table, whatever the names and choices', async () => {
    const odd = fc.string({ unit: fc.constantFrom(...'#:{}[],"\'&*!|>%@-= \né'), maxLength: 4 });
    const text = fc.oneof(
      fc.tuple(odd, odd).map(([a, b]) => `${a}k${b}`.trim()),
      fc.constantFrom('null.', '__proto__', 'On'),
    );
    const texts = fc.uniqueArray(text, {
      minLength: 5,
      maxLength: 5,
      selector: (one) => one.replace(/[\s()[\]#-]/g, ''),
    });
    await fc.assert(
      fc.asyncProperty(texts, async ([x, kind, y, first, second]) => {
        const table = formatCsv(
          [x, kind, y],
          [
            [1.5, first, 3],
            [2.5, second, 4],
          ],
        );
        const problem = readProblemFile(save((await draft(table)).yaml, 'problem.yaml'));
        const { rows } = await readRunsFile(save(table), problem);
        expect(rows.map(Object.entries)[1]).toEqual([
          [x, 2.5],
          [kind, second],
          [y, 4],
        ]);
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  it.each<[string, Partial<Wishes>, RegExp]>([
    [LAB, { maximize: 'hardnes' }, /no column "hardnes"\. Did you mean "Hardness"/],
    [LAB, { minimize: 'gas' }, /"gas" does not hold numbers/],
    [LAB, { parameters: ['humidity'] }, /"humidity" cannot be drafted/],
    ['a,b\n1,2', {}, /fewer than 2 runs/],
    ['1,2\n3,4\n5,6', {}, /no header/],
    ['a,b\n1,2\n1,3', {}, /no column to draft a parameter from/],
    ['a,b\n1,2\n2,3\n3,4\n5,5\n7,4\n8,6O', {}, /line 7, column "b": "6O" is not a number/],
  ])('is refused with the cause (%#)', async (content, wishes, message) => {
    await expect(draft(content, wishes)).rejects.toThrow(message);
  });
});

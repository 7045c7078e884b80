import { build } from 'esbuild';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../../../src/node/paths.js';
import { readProblemFile } from '../../../src/node/problem-file.js';
import { toProblem, toYaml } from '../../../src/table/draft/render.js';
import type { Wishes } from '../../../src/table/draft/wishes.js';
import { readRunsFile } from '../../../src/table/runs.js';
import { formatCsv } from '../../../src/table/write.js';
import { draft, names, save, table } from './tables.js';

const LAB = `Coating trials, a, b, c, d, e, f, g, h, i, j
Run;Date;dose;layers;gas;humidity;oven;Hardness;cracks
;;mg;-;;%;;HV;
1;03.02.2025;0,001;2;Ar;40;A;410;0,5
2b;04.02.2025;0,02;5;N2;;A;520;1,5
3;05.02.2025;1;3;ar;44;A;;
`;

describe('a drafted problem', () => {
  it('has the settings as parameters, and says why other columns are left out', async () => {
    const drafted = await draft(LAB);
    expect(toProblem(drafted)).toEqual({
      parameters: {
        dose: { min: 0.001, max: 1, scale: 'log', unit: 'mg' },
        layers: { min: 2, max: 5, step: 1 },
        gas: { choices: ['Ar', 'N2'] },
      },
      maximize: 'Hardness',
      unit: 'HV',
    });
    expect(toYaml(drafted)).toMatch(
      /This is a guess.*# +cracks: \{ max: 1\.5 \}.*humidity: 1 of its 3 cells is empty.*oven: it is always/s,
    );
  });

  it('follows what the user names', async () => {
    const constraints = [{ name: 'hardness', min: 450 }];
    const drafted = await draft(LAB, { minimize: 'cracks', constraints, parameters: ['layers'] });
    expect(toProblem(drafted)).toEqual({
      parameters: { layers: { min: 2, max: 5, step: 1 } },
      minimize: 'cracks',
      constraints: { Hardness: { min: 450, unit: 'HV' } },
    });
    expect(toYaml(drafted)).not.toContain('guess');
    expect(names((await draft(LAB, { ignore: ['dose', 'gas'] })).parameters)).toEqual(['layers']);
  });

  it('has a reason for every guess, and a place for every column', async () => {
    const { survey, parameters, objective, otherResults, leftOut } = await draft(LAB);
    const guesses = [...parameters, objective, ...otherResults, ...leftOut];
    expect(names(guesses).sort()).toEqual(survey.columns.map(({ name }) => name).sort());
    expect(guesses.filter(({ reason }) => !reason)).toEqual([]);
  });

  const UNITS = 'T (°C),t [h],Dose (g),Dose (mol),Gas (dry),Peel (N/mm),Peel sd (N/mm),Bow / mm';
  const withUnits = table(UNITS, 9, (lab) => [
    ...[1, 2, 3, 4].map(() => lab.between(1, 9)),
    lab.oneOf('Ar', 'N2'),
    ...[1, 2, 3].map(() => lab.between(1, 9)),
  ]);

  it('moves units out of names that stay unique, and reads its own table', async () => {
    const drafted = await draft(withUnits, { maximize: 'peel', constraints: [{ name: 'bow', max: 5 }] });
    expect(names(drafted.parameters)).toEqual(['T', 't', 'Dose (g)', 'Dose (mol)', 'Gas (dry)']);
    expect(toProblem(drafted)).toMatchObject({
      parameters: { T: { unit: '°C' }, t: { unit: 'h' } },
      maximize: 'Peel',
      unit: 'N/mm',
      constraints: { Bow: { max: 5, unit: 'mm' } },
    });
    const problem = readProblemFile(save(toYaml(drafted), 'problem.yaml'));
    expect((await readRunsFile(save(withUnits), problem)).rows).toHaveLength(9);
  });

  it.each(['Peel (N/mm)', 'Peel', 'peel', 'PEEL [N/mm]'])('finds the column %s', async (maximize) => {
    expect((await draft(withUnits, { maximize })).objective.column.name).toBe('Peel');
  });

  it('joins limits that name one column in two ways', async () => {
    const constraints = [
      { name: 'bow', max: 5 },
      { name: 'Bow / mm', min: 2 },
    ];
    expect((await draft(withUnits, { maximize: 'peel', constraints })).constraints).toMatchObject([
      { spec: { min: 2, max: 5 } },
    ]);
  });

  it.each<[string, number, number[] | undefined]>([
    ['Yield (%)', 20, [0, 100]],
    ['conversion', 80, [0, 100]],
    ['accuracy', 0.9, [0, 1]],
    ['Yield (mg)', 80, undefined],
    ['yield_g', 80, undefined],
    ['yield', 8, undefined],
    ['Yield (%)', 130, undefined],
    ['Yield strength', 80, undefined],
    ['Elongation (%)', 80, undefined],
  ])('gives %s up to %d the range %j', async (maximize, highest, range) => {
    const { outputs = {} } = toProblem(await draft(`a,${maximize}\n1,0.1\n2,${highest}`, { maximize }));
    expect(Object.values(outputs)[0]?.range).toEqual(range);
  });

  it('skips run numbers that were filled in ahead', async () => {
    expect(names((await draft('run,a,yield\n1,2,30\n2,5,40\n3,,\n4,,')).parameters)).toEqual(['a']);
  });

  it('takes some numbers for names, as in a spectrum', async () => {
    const spectrum = table('dose,400,450,500', 6, (lab) => [1, 2, 3, 4].map(() => lab.between(0, 2, 2)));
    expect((await draft(spectrum, { maximize: '450', parameters: ['dose'] })).objective.column.name).toBe(
      '450',
    );
  });

  it('is made and written with nothing from Node', async () => {
    const entryPoints = ['draft.ts', 'render.ts'].map((file) => packagePath('src', 'table', 'draft', file));
    const bundle = build({
      entryPoints,
      bundle: true,
      platform: 'browser',
      write: false,
      outdir: 'none',
      logLevel: 'silent',
    });
    await expect(bundle).resolves.toMatchObject({ errors: [] });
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
        const content = formatCsv(
          [x, kind, y],
          [
            [1.5, first, 3],
            [2.5, second, 4],
          ],
        );
        const problem = readProblemFile(save(toYaml(await draft(content, { minimize: y })), 'problem.yaml'));
        const { rows } = await readRunsFile(save(content), problem);
        expect(Object.values(rows[1])).toEqual([2.5, second, 4]);
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  it.each<[string, Wishes, RegExp]>([
    [LAB, { maximize: 'hardnes' }, /no column "hardnes"\. Did you mean "Hardness"/],
    [LAB, { minimize: 'gas' }, /"gas" does not hold numbers/],
    [LAB, { parameters: ['humidity'] }, /"humidity" cannot be drafted/],
    ['a,b\n1,2', {}, /fewer than 2 runs/],
    [LAB, { maximize: 'layers', parameters: ['layers'] }, /"layers" is named as a parameter and as a result/],
    [withUnits, { maximize: 'dose' }, /Name one in full: "Dose \(g\)", "Dose \(mol\)"/],
    ['1,2\n3,4\n5,6', {}, /header is missing/],
    ['1.5,200,7.25\n2.5,300,8.5\n3.5,100,9.75', {}, /header is missing/],
    ['PLA,210,31.5\nABS,240,28.1\nPETG,230,35.0', {}, /header is missing/],
    ['PLA,210,PENDING\nABS,240,28.1\nPETG,230,35.0\nPLA,200,30', {}, /header is missing/],
    ['Trials of May\nPLA,210,31.5\nABS,240,28.1\nPETG,230,35.0', {}, /header is missing/],
    ['a,cost\n1,2\n1,3', {}, /no column to draft a parameter from/],
    ['a,cost\n1,2\n2,3\n3,4\n5,5\n7,4\n8,6O', {}, /line 7, column "cost": "6O" is not a number/],
    ['a,b,yield\n1,4,20%\n2,3,31%\n3,9,44%', {}, /line 2, column "yield": "20%" is not a number/],
  ])('is refused with the cause (%#)', async (content, wishes, message) => {
    await expect(draft(content, wishes)).rejects.toThrow(message);
  });
});

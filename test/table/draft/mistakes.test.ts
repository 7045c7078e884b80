import { describe, expect, it } from 'vitest';
import type { Choice } from '../../../src/problem/types.js';
import type { Draft } from '../../../src/table/draft/draft.js';
import { draft, drafts, names, table } from './tables.js';

/** A draft of twelve runs, whose first column has the given cells. */
async function firstParameter(heading: string, cells: Choice[]): Promise<Draft['parameters'][number]> {
  const content = table(`${heading},speed,yield`, 12, (lab, at) => [
    cells[at % cells.length],
    lab.between(1, 9),
    lab.between(20, 90),
  ]);
  return (await draft(content)).parameters[0];
}

const OVEN = [61.5, 48, 77, 52.5, 69, 40, 73.5, 58, 80, 44.5, 66];

describe('a mistake in the table does not become part of the problem unremarked', () => {
  it.each([555, -999, 9999])('a setting of %d is outside the bounds', async (stray) => {
    expect(await firstParameter('oven', [...OVEN, stray])).toMatchObject({
      spec: { min: 40, max: 80 },
      doubt: expect.stringContaining(`leave out ${stray}`),
    });
  });

  it.each([
    ['a bold run', [...OVEN, 150], 150],
    ['a log scale', [0.01, 0.1, 1, 0.03, 0.3, 3, 0.01, 0.1, 1, 0.03, 0.3, 100], 100],
    ['a level that comes back', [1, 2, 1.5, 24], 24],
  ])('%s is within them', async (_, cells, max) => {
    expect(await firstParameter('dose', cells)).toMatchObject({ spec: { max }, doubt: undefined });
  });

  it('a code among the results leaves them their range', async () => {
    const content = table('oven,yield', 12, (lab, at) => [
      lab.between(40, 80),
      at === 3 ? -999 : lab.between(20, 90),
    ]);
    expect((await draft(content)).ranges).toMatchObject([{ range: [0, 100] }]);
  });

  const solvents = (first: string): string[] => [
    first,
    ...OVEN.map((_, at) => ['ethanol', 'water', 'S1'][at % 3]),
  ];

  it.each(['ethnaol', 'ethanool', 'ethanol.'])('the choice %s is doubted', async (text) => {
    expect((await firstParameter('solvent', solvents(text))).doubt).toMatch(/typing error for "ethanol"/);
  });

  it.each(['methanol', 'S2'])('the choice %s is not', async (text) => {
    expect((await firstParameter('solvent', solvents(text))).doubt).toBeUndefined();
  });

  it('a choice has its commonest spelling', async () => {
    expect((await firstParameter('solvent', solvents('WATER'))).spec).toEqual({
      choices: ['S1', 'ethanol', 'water'],
    });
  });
});

it('a well is a label, and a plate and a porosity beside the result are doubted', async () => {
  const all = await drafts('plate,well,power,porosity,strength', (lab) => [
    lab.oneOf(1, 2, 3),
    lab.oneOf('A1', 'B1', 'C1'),
    ...[0, 1, 2].map(() => lab.between(10, 90)),
  ]);
  for (const { parameters, otherResults } of all) {
    expect(names(parameters.filter(({ doubt }) => !doubt))).toEqual(['power']);
    expect(names([...parameters, ...otherResults])).toEqual(['plate', 'power', 'porosity']);
  }
});

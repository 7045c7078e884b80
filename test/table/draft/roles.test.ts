import { describe, expect, it } from 'vitest';
import type { Wishes } from '../../../src/table/draft/wishes.js';
import {
  draft,
  draftOrAsk,
  drafts,
  names,
  reasons,
  round,
  table,
  type Lab,
  type RowMaker,
} from './tables.js';

const scattered =
  (count: number): RowMaker =>
  (lab) =>
    Array.from({ length: count }, () => lab.between(1, 90));

function product(lab: Lab): number[] {
  const [a, b, c] = [lab.between(1, 1.2, 3), lab.between(18, 23, 2), lab.between(60, 80)];
  return [a, b, c, round((a * b * c) / 100, 2)];
}

describe('settings are told from results', () => {
  it.each<[string, string, RowMaker, Wishes, string[]]>([
    ['by name', 'oven,conversion,stir speed,time,yield', scattered(5), {}, ['oven', 'stir speed', 'time']],
    ['with the results first', 'yield,purity,oven,gap', scattered(4), {}, ['oven', 'gap']],
    [
      'by a product',
      'oven,gap,u,j,k,eta',
      (lab, at) => [...scattered(2)(lab, at), ...product(lab)],
      { maximize: 'eta' },
      ['oven', 'gap'],
    ],
    [
      'by what the settings predict',
      'oven,gap,u,eta',
      (lab) => {
        const [oven, gap] = [lab.between(1, 5), lab.between(1, 5)];
        return [oven, gap, round(2 * oven + gap ** 2 + lab.normal() / 3), lab.between(0, 9)];
      },
      { maximize: 'eta' },
      ['oven', 'gap'],
    ],
    [
      'by the runs that are under way',
      'oven,gap,u,eta',
      (lab, at) => [...scattered(2)(lab, at), ...(at % 5 === 4 ? ['', ''] : scattered(2)(lab, at))],
      { maximize: 'eta' },
      ['oven', 'gap'],
    ],
    [
      'where the objective is a product of the settings',
      'b,h,mass,stress',
      (lab) => {
        const [b, h] = [lab.between(10, 50), lab.between(20, 99)];
        return [b, h, 0.00785 * b * h, 6e6 / (b * h * h)];
      },
      {},
      ['b', 'h'],
    ],
    [
      'where a setting sounds like a result',
      'molecular weight,catalyst mass,strain,roughness,adhesion',
      (lab, at) => [
        ...scattered(2)(lab, at),
        lab.oneOf('K12', 'BL21'),
        [0.4, 1.6, 3.2][at % 3],
        lab.between(1, 9),
      ],
      {},
      ['molecular weight', 'catalyst mass', 'strain', 'roughness'],
    ],
    [
      'where a search has followed a valley',
      'u,v,loss',
      (lab, at) => {
        const u = lab.between(-2, 2, 3);
        return [u, at < 8 ? lab.between(0, 4, 3) : round(u * u + lab.normal() / 50, 3), lab.between(0, 9)];
      },
      {},
      ['u', 'v'],
    ],
  ])('%s', async (_, header, row, wishes, settings) => {
    for (const { parameters } of await drafts(header, row, wishes))
      expect(names(parameters)).toEqual(settings);
  });

  it('by status words, however many', async () => {
    const row: RowMaker = (lab, at) => [
      ...scattered(2)(lab, at),
      at % 4 === 0 ? lab.between(0, 99) : lab.oneOf('PENDING', 'failed', 'tbd'),
    ];
    for (const { parameters, objective } of await drafts('oven,gap,yield', row)) {
      expect([names(parameters), objective.column.name]).toEqual([['oven', 'gap'], 'yield']);
    }
  });
});

describe('the objective', () => {
  const guess = async (results: string): Promise<string> => {
    const found = await draftOrAsk(table(`oven,gap,${results}`, 9, scattered(2 + results.split(',').length)));
    return found.kind === 'draft'
      ? `${found.objective.goal} ${found.objective.column.name}`
      : `ask ${found.results[0].name}`;
  };

  it.each([
    ['Voc,Jsc,FF,PCE (%)', 'maximize PCE'],
    ['conversion,selectivity,isolated_yield', 'maximize isolated_yield'],
    ['stress,mass', 'minimize mass'],
    ['yield error,yield', 'maximize yield'],
    ['strength 1,strength 2,mean strength,strength sd', 'maximize mean strength'],
    ['wear rate', 'minimize wear rate'],
    ['wear resistance', 'maximize wear resistance'],
    ['yield stress', 'maximize yield stress'],
    ['strength loss', 'minimize strength loss'],
    ['strength to weight', 'maximize strength to weight'],
    ['costPerPart', 'minimize costPerPart'],
  ])('of %s is to %s', async (results, expected) => {
    expect(await guess(results)).toBe(expected);
  });

  it.each([
    'k',
    'objective',
    'particle size',
    'impurity yield',
    'neg_yield',
    'capacity fade',
    'dry weight',
    'loss modulus',
    'mass,response',
  ])('is asked for where the results are %s', async (results) => {
    expect(await guess(results)).toBe(`ask ${results.split(',').at(-1)}`);
  });

  it('names its rivals', async () => {
    const { objective } = await draft(table('oven,strength,cost', 9, scattered(3)));
    expect(objective).toMatchObject({ goal: 'maximize', doubt: expect.stringContaining('"cost"') });
  });
});

describe('a column is left out', () => {
  const leftOut = async (name: string, cells: (string | number)[]): Promise<string | undefined> => {
    const row: RowMaker = (lab, at) => [cells[at], ...scattered(3)(lab, at)];
    return reasons((await draft(table(`${name},oven,gap,yield`, cells.length, row))).leftOut)[name];
  };

  it.each<[string, (string | number)[], RegExp]>([
    ['Versuch', [3, 4, 5, 7, 8, 11, 12, 13], /count/],
    ['Versuch', [101, 102, 102, 103, 104, 105, 105, 106], /count/],
    ['Versuch', [8, 7, 6, 5, 4, 3, 2, 1], /count/],
    ['Versuch', [5, 2, 8, 1, 7, 3, 6, 4], /count/],
    ['Exp. No.', [4, 17, 9], /labels/],
    ['tag', ['k1', 'k2', 'k3', 'k4', 'k5', 'k6', 'k7', 'k7'], /7 different texts in 8 runs/],
    ['made', ['2024-03-01', '2024-03-01', '2024-03-02'], /dates/],
    ['outcome', ['done', 'failed', 'done', 'running'], /how each run went/],
    ['checked', ['', 'x', '', ''], /3 of its 4 cells are empty/],
    ['room', [21, '', 23, 22], /1 of its 4 cells is empty/],
    ['room', [21, 21, 21], /always 21/],
    ['', [7, 3, 9], /no name/],
  ])('with the true reason: %s %j', async (name, cells, reason) => {
    expect(await leftOut(name, cells)).toMatch(reason);
  });

  it.each<[string, (string | number)[]]>([
    ['fins', [1, 2, 3, 4, 5, 6, 7, 8]],
    ['time', [1, 2, 3, 4, 5, 6, 7, 8]],
    ['N', [2, 3, 4, 5, 6, 7, 8, 9]],
    ['k', [1, 1, 1, 2, 2, 2, 3, 3, 3]],
    ['index', [1.45, 1.52, 1.61]],
    ['ligand', ['L1', 'L2', 'L3', 'L4', 'L5', 'L6']],
    ['dye', Array.from({ length: 96 }, (_, at) => `D${at % 24}`)],
  ])('but not a setting that looks like a label: %s', async (name, cells) => {
    expect(await leftOut(name, cells)).toBeUndefined();
  });
});

import { describe, expect, it } from 'vitest';
import { parseProblem } from '../../src/problem/problem.js';
import { readRunsFiles } from '../../src/table/several-runs.js';
import { fileSaver, readWithNotes } from './files.js';

const save = fileSaver();
const COLUMNS = [
  { name: 'heat', unit: '°C' },
  { name: 'hold_time', unit: 'min' },
  { name: 'gain', unit: '%' },
  { name: 'gap' },
];
const NAMES = 'heat,hold_time,gain,gap';
const read = (top: string, row = '120,2,85,0.4') => readWithNotes(save(`${top}\n${row}\n`), COLUMNS);
const ROWS = [{ heat: 120, hold_time: 2, gain: 85, gap: 0.4 }];

describe("the problem's units", () => {
  it.each([
    'Heat (degC),Hold time [minutes],Gain (percent),Gap (mm)',
    'heat / C,hold_time_mins,gain %,gap/mm',
    'heat (°F),heat (℃),hold time in min,gain [-],gap',
    `${NAMES}\nC,Minutes,percent,mm`,
    `${NAMES}\nfloat,float,float,float\n[°C],[min],-,`,
    `${NAMES}\nT,t,G,d\n°C,min,%,mm`,
    `${NAMES}\nOf the oven,Time at heat,After a day,At the seam`,
    `A,B,C,D\n${NAMES}`,
  ])('are recognised in %j', async (top) => {
    const row = top.includes('°F') ? '248,120,2,85,0.4' : undefined;
    expect((await read(top, row)).rows).toEqual(ROWS);
  });

  it.each([
    ['heat,Hold time (h),gain,gap', 1],
    ['heat,hold_time / hours,gain,gap', 1],
    ['heat,hold_time_h,gain,gap', 1],
    [`${NAMES}\n°C,h,%,mm`, 2],
    [`${NAMES}\n,[hr],,`, 2],
    [`${NAMES}\nOven,Time at heat (h),,`, 2],
    [`Trials\n°C,h,%,mm\n${NAMES}`, 2],
    ['heat,hold_time (min),gain,gap\n°C,h,%,mm', 2],
  ])('stop a table in hours, %j, and name line %d', async (top, line) => {
    await expect(read(top)).rejects.toThrow(
      new RegExp(
        `line ${line}: hold_time is in h\\w* here and in min in the problem \\(1 h\\w* is 60 min\\).*Convert`,
        's',
      ),
    );
  });

  it('are all checked at once, also against units that corbo does not know', async () => {
    await expect(read(`${NAMES}\n°F,shifts,%,mm`)).rejects.toThrow(
      /heat is in °F here.*hold_time is in shifts here/s,
    );
  });

  it('may stand in a cell, where no other may', async () => {
    expect((await read(NAMES, '120 °C,2min,85%,0.4')).rows).toEqual(ROWS);
    await expect(read(NAMES, '120,2 h,85,0.4')).rejects.toThrow(
      /line 2.*in h here and in min in the problem/,
    );
  });

  it('are also those inside its names', async () => {
    const columns = [{ name: 'Gap (mm)' }, { name: 'y' }];
    expect((await readWithNotes(save('gap,y\n1,2'), columns)).rows).toEqual([{ 'Gap (mm)': 1, y: 2 }]);
    await expect(readWithNotes(save('Gap (in),y\n1,2'), columns)).rejects.toThrow(/in in here and in mm/);
  });
});

describe('where the problem has no unit', () => {
  it('a heading with other words in brackets is matched, and pointed out', async () => {
    const { notes } = await read('heat,hold_time,gain,gap (nominal)');
    expect(notes).toEqual([expect.stringContaining('"gap (nominal)" is read as "gap"')]);
  });

  it('two tables must agree', async () => {
    const problem = parseProblem({ parameters: { gap: { min: 0, max: 1 } }, minimize: 'y' });
    const paths = [save('gap (mm),y\n1,2', 'a.csv'), save('gap (µm),y\n1,2', 'b.csv')];
    await expect(readRunsFiles(paths, problem)).rejects.toThrow(
      /b\.csv, line 1: gap is in µm here and in mm in .*a\.csv, line 1/,
    );
  });
});

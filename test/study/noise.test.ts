import { expect, it } from 'vitest';
import { Study } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { runCli } from '../cli/run-cli.js';
import { Workshop } from '../runners/workshop.js';
import { BOWL, bowl, scratchFile } from './fixtures.js';

const PROBLEM = {
  ...BOWL,
  constraints: { margin: { min: 0, unit: 'mm' } },
  outputs: { loss: { noise: 'loss error' }, margin: { noise: 0.05 } },
} as const;

function table(): string {
  const random = new Random(1);
  const rows = Array.from({ length: 16 }, (_, row) => {
    const [x, y] = [(row % 4) / 3, (row >> 2) / 3].map((value) => Number(value.toFixed(2)));
    const { loss, margin } = bowl({ x, y });
    return [
      x,
      y,
      (loss + 0.02 * random.normal()).toFixed(4),
      row === 3 ? '' : 0.02,
      (margin + 0.05 * random.normal()).toFixed(4),
    ];
  });
  return ['x,y,loss,loss error,margin', ...rows].join('\n');
}

it('each run’s noise goes through import, tell, run and export, and best gives both chances', async () => {
  const shop = new Workshop(PROBLEM);
  shop.write('runs.csv', table());
  await shop.corbo('import', 'problem.json', 'runs.csv');
  await shop.corbo('ask');
  expect((await shop.corbo('tell', 'loss=0.03', 'margin=0.02', 'loss error=-1')).stderr).toContain(
    '"loss error" is -1',
  );
  await shop.corbo('tell', 'loss=0.03', 'margin=0.02', 'loss error=0.5');
  await shop.corbo('tell', '17', '--correct', 'loss error=0.04');
  shop.write('print.cjs', 'console.log("loss=0.1\\nmargin=0.2\\nloss error=0.07")');
  await shop.corbo('run', 'problem.json', '--budget', '2', '--', process.execPath, 'print.cjs', '{x}', '{y}');

  const exported = (await shop.corbo('export')).stdout;
  const [header, ...rows] = exported
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const noises = rows.map((row) => row[header.indexOf('loss error')]);
  expect([noises[0], noises[3], ...noises.slice(16)]).toEqual(['0.02', '', '0.04', '0.07']);
  shop.write('again.csv', exported);
  expect((await shop.corbo('import', 'problem.json', 'again.csv')).status).toBe(0);
  expect((await shop.corbo('export')).stdout).toBe(exported);
  expect((await shop.corbo('best')).stderr).toMatch(
    /loss 0\.02, margin 0\.05 mm\..* 9\d% for its true values, and \d\d% for one measurement/,
  );
});

it('fit and the report give the noise in its unit, and the chance for one measurement', async () => {
  const shop = new Workshop(PROBLEM);
  shop.write('runs.csv', table());
  const { stdout } = runCli(['fit', 'problem.json', 'runs.csv'], { cwd: shop.folder });
  expect(stdout).toMatch(/One measurement meets them with a chance of \d\d%[^]*margin +0\.05 mm/);
  runCli(['report', 'problem.json', 'runs.csv', '-o', 'page.html'], { cwd: shop.folder });
  expect(shop.read('page.html')).toMatch(
    /Chance that one measurement meets them[^]*scatter about the true value by 0\.05\smm/,
  );
});

it('a study keeps each trial’s noise, also while an amendment sets it aside', async () => {
  const file = scratchFile();
  const study = new Study(PROBLEM, { file });
  const trial = await study.ask();
  await expect(study.tell(trial, { loss: 1, margin: 1, 'loss eror': 0.1 } as object)).rejects.toThrow(
    /Did you mean "loss error"/,
  );
  await study.tell(trial, { loss: 1, margin: 1, 'loss error': 0.1 });
  await study.amend(BOWL);
  await study.amend(PROBLEM);
  expect((await Study.open(file)).trials[0].outputs).toEqual({ loss: 1, margin: 1, 'loss error': 0.1 });
});

/**
 * Measures how many runs of a good table are questioned, and how many slipped decimal points are caught.
 * Usage: npm run bench:slips -- PROBLEM TABLE [ROWS [SAMPLES]]
 */
import { fit } from '../src/index.js';
import { readProblemFile } from '../src/node/problem-file.js';
import { Random } from '../src/support/random.js';
import { readRunsFile } from '../src/table/runs.js';

const FACTORS = [10, 0.1, 100];

async function main([problemPath, tablePath, size = '100', samples = '50']: string[]): Promise<void> {
  const problem = readProblemFile(problemPath, console.error);
  const { rows } = await readRunsFile(tablePath, problem);
  const random = new Random(1);
  const caught = FACTORS.map(() => 0);
  let [runs, questioned] = [0, 0];
  for (let sample = 0; sample < Number(samples); sample++) {
    const table = rows
      .map((row) => ({ row, key: random.uniform() }))
      .sort((a, b) => a.key - b.key)
      .slice(0, Number(size))
      .map(({ row }) => row);
    if (sample === 0 || table.length < rows.length) {
      runs += table.length;
      questioned += new Set((await fit(problem.source, table)).suspects().map(({ run }) => run)).size;
    }
    // A zero has no decimal point to slip.
    const cells = table.flatMap((row, run) =>
      problem.outputs.filter((output) => Number(row[output])).map((output) => ({ run, output })),
    );
    const { run, output } = cells[random.integer(cells.length)];
    for (const [index, factor] of FACTORS.entries()) {
      const value = Number((factor * Number(table[run][output])).toPrecision(12));
      const model = await fit(problem.source, table.with(run, { ...table[run], [output]: value }));
      if (model.suspects().some((each) => each.run === run && each.output === output)) caught[index]++;
    }
  }
  const rates = FACTORS.map((factor, index) => `×${factor}: ${caught[index]}`).join(', ');
  console.log(`Questioned: ${questioned} of ${runs} runs. Caught, of ${samples} slips each: ${rates}.`);
}

void main(process.argv.slice(2));

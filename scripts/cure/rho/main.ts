/**
 * When does modelling ρ help? Compares the study's four methods on draws from bivariate Gaussian processes.
 *
 *   npx tsx scripts/cure/rho/main.ts --out DIR [--draws 40] [--steps 15] [--initial 8]
 *
 * It writes rho.csv, rho-regret.svg and rho-recovery.svg.
 */
import { quantile } from 'simple-statistics';
import '../../../src/node/install.js';
import { mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { wholeFlag } from '../../../src/cli/flags.js';
import { progressBar } from '../../../src/cli/progress.js';
import { METHOD_NAMES } from '../../../src/cure/study/methods.js';
import { runJobs } from '../../../src/cure/study/pool.js';
import { toTable } from '../../../src/cure/study/run.js';
import { pairedRatio } from '../../../src/cure/study/statistics.js';
import { messageOf } from '../../../src/support/errors.js';
import { formatCsv } from '../../../src/table/write.js';
import type { Draw } from './draw.js';
import { recoveryFigure, regretRatioFigure, type RhoRow } from './figures.js';
import type { RhoJob, RhoResult } from './worker.js';

type Cell = Omit<Draw, 'number'>;

const CELLS: Cell[] = (['equal', 'unequal'] as const).flatMap((scales) =>
  [-0.95, -0.5, 0, 0.5, 0.95].map((rho) => ({ scales, rho })),
);

function rowsOf({ scales, rho }: Cell, results: RhoResult[]): RhoRow[] {
  const baseline = results.map(({ independent }) => independent.regret);
  return METHOD_NAMES.map((method) => {
    const regrets = results.map((result) => result[method].regret);
    const estimates = results.map((result) => result[method].estimate);
    const { mean, lower, upper } = pairedRatio(regrets, baseline);
    return {
      length_scales: scales,
      rho,
      method,
      regret: quantile(regrets, 0.5),
      regret_ratio: mean,
      regret_ratio_lower: lower,
      regret_ratio_upper: upper,
      estimate: quantile(estimates, 0.5),
      estimate_lower_quartile: quantile(estimates, 0.25),
      estimate_upper_quartile: quantile(estimates, 0.75),
    };
  });
}

async function main(): Promise<void> {
  const text = { type: 'string' } as const;
  const { values } = parseArgs({ options: { out: text, draws: text, steps: text, initial: text } });
  const { out } = values;
  if (out === undefined) throw new Error('Give --out, a folder for the results.');
  const draws = wholeFlag('--draws', 2)(values.draws ?? 40);
  const steps = wholeFlag('--steps', 1)(values.steps ?? 15);
  const initial = wholeFlag('--initial', 2)(values.initial ?? 8);
  mkdirSync(out, { recursive: true });

  const jobsByCell = CELLS.map((cell) =>
    Array.from({ length: draws }, (_, index) => ({ ...cell, number: index + 1, initial, steps })),
  );
  const results = new Map<RhoJob, RhoResult>();
  const bar = progressBar('Optimising', CELLS.length * draws);
  await runJobs<RhoJob, RhoResult>(
    join(__dirname, 'worker.ts'),
    jobsByCell.flat(),
    availableParallelism(),
    (job, result) => {
      bar.update(results.set(job, result).size);
    },
  ).finally(() => bar.stop());

  const rows = CELLS.flatMap((cell, index) =>
    rowsOf(
      cell,
      jobsByCell[index].map((job) => results.get(job)!),
    ),
  );
  writeFileSync(join(out, 'rho.csv'), formatCsv(...toTable(rows)));
  writeFileSync(join(out, 'rho-regret.svg'), await regretRatioFigure(rows));
  writeFileSync(join(out, 'rho-recovery.svg'), await recoveryFigure(rows));
  console.log(`Wrote rho.csv, rho-regret.svg and rho-recovery.svg in ${out}.`);
}

main().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 2;
});

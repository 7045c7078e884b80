/**
 * Fits the offset and slope of the deformation to finite-element runs, and reports the simulator's errors.
 *
 *   npx tsx scripts/cure/calibrate.ts RUNS
 *
 * RUNS is a table of T1, t1, T2, t2 (°C, minutes), deformation and cure.
 */
import { linearRegression, rootMeanSquare } from 'simple-statistics';
import { cornersOf, CYCLE_NAMES, type Cycle } from '../../src/cure/cycle.js';
import { CALIBRATION, simulateThin, THIN_OUTPUTS, type ThinOutputs } from '../../src/cure/simulate.js';
import { cureThinPart } from '../../src/cure/thin.js';
import { messageOf } from '../../src/support/errors.js';
import { readTable } from '../../src/table/read.js';

type Run = Cycle & ThinOutputs & { strain: number };
type Line = { offset: number; slope: number };

function fitLine(runs: Run[]): Line {
  const { m, b } = linearRegression(runs.map((run) => [run.strain, run.deformation]));
  return { offset: b, slope: m };
}

function report(what: string, errors: number[]): void {
  const rms = rootMeanSquare(errors);
  console.log(
    `${what}: RMS error ${rms.toPrecision(2)}, largest ${Math.max(...errors.map(Math.abs)).toPrecision(2)}`,
  );
}

async function main(path: string | undefined): Promise<void> {
  if (path === undefined) throw new Error('Name a table: npx tsx scripts/cure/calibrate.ts RUNS');
  const { rows } = await readTable(
    path,
    [...CYCLE_NAMES, ...THIN_OUTPUTS].map((name) => ({ name })),
  );
  const runs = (rows as Run[]).map((run) => ({ ...run, strain: cureThinPart(cornersOf(run)).strain }));
  const miss = ({ offset, slope }: Line, run: Run): number => offset + slope * run.strain - run.deformation;

  const { offset, slope } = fitLine(runs);
  console.log(`${runs.length} runs give offset ${offset.toPrecision(6)} and slope ${slope.toPrecision(6)}.`);
  console.log(`src/cure/simulate.ts has offset ${CALIBRATION.offset} and slope ${CALIBRATION.slope}.`);
  for (const name of THIN_OUTPUTS)
    report(
      `${name}, as shipped`,
      runs.map((run) => simulateThin(run)[name] - run[name]),
    );
  report(
    'deformation, each run left out of the fit',
    runs.map((run) => miss(fitLine(runs.filter((other) => other !== run)), run)),
  );

  // Runs made by an optimiser crowd around its optimum, which flatters leave-one-out. This is a harder test.
  const ranked = runs.toSorted((a, b) => a.deformation - b.deformation);
  const worstThird = ranked.slice(Math.floor((2 * runs.length) / 3));
  report(
    'deformation, the same for the most deformed third',
    worstThird.map((run) => miss(fitLine(runs.filter((other) => other !== run)), run)),
  );
}

main(process.argv[2]).catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 2;
});

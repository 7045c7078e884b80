/** Section 5 of the paper: several methods, from the same initial designs, on a pseudo-simulator. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { ParsedProblem } from '../../problem/problem.js';
import type { Choice, Observation } from '../../problem/types.js';
import { CorboError } from '../../support/errors.js';
import { packagePath } from '../../node/paths.js';
import { formatCsv } from '../../table/write.js';
import { denseSearch, type Optimum } from '../dense-search.js';
import { convergenceFigure, regretFigure } from './figures.js';
import { RESULT_FILES, StudyFolder } from './folder.js';
import type { StudyPlan } from './plan.js';
import { runJobs } from './pool.js';
import {
  asSimulator,
  fitPseudoSimulator,
  type FittedOutput,
  type PseudoSimulator,
} from './pseudo-simulator.js';
import type { Outcome, Replicate } from './replicate.js';
import { curveRows, regretRows, summaryRow, yardstickOf, type Series, type SummaryRow } from './results.js';
import type { StudyJob } from './worker.js';

/** The runs that the pseudo-simulator is fitted to. */
export interface RunSource {
  /** For messages. */
  readonly name: string;
  /** Called only once the folder is known to suit, since it may be slow. */
  load(): Promise<Observation[]>;
}

export interface StudyObserver {
  note(text: string): void;
  /** Called at the start and after each replicate. `done` counts those of earlier runs too. */
  progress(done: number): void;
}

export function toTable(
  rows: readonly Record<string, Choice | undefined>[],
): [string[], (Choice | undefined)[][]] {
  return [Object.keys(rows[0]), rows.map((row) => Object.values(row))];
}

function describeFit({ name, degree, runs, errors }: FittedOutput): string {
  const explained = errors[0] > 0 ? 1 - (errors[degree] / errors[0]) ** 2 : 1;
  return (
    `${name}: a polynomial of degree ${degree} on ${runs} runs, with a leave-one-out RMS error of ` +
    `${Number(errors[degree].toPrecision(2))} (R² ${explained.toFixed(explained > 0.9995 ? 6 : 3)}).`
  );
}

function describePseudoSimulator(
  problem: ParsedProblem,
  fitted: PseudoSimulator,
  { point, outputs }: Optimum,
  source: string,
): string {
  const place = Object.entries(problem.space.toValues(point)).map(
    ([name, value]) => `${name} ${typeof value === 'number' ? Number(value.toPrecision(5)) : value}`,
  );
  return [
    `The pseudo-simulator is fitted to ${source}.`,
    ...fitted.map(describeFit),
    `Its optimum, by dense search, is ${outputs[0].toPrecision(7)} at ${place.join(', ')}.`,
  ].join('\n  ');
}

function findOptimum(problem: ParsedProblem, fitted: PseudoSimulator, place: string): Optimum {
  const optimum = denseSearch(problem, asSimulator(problem, fitted));
  if (optimum) return optimum;
  throw new CorboError(
    'problem',
    `The polynomials fitted to ${place} meet the problem's limits nowhere, so there is nothing to find. Loosen a limit.`,
  );
}

/** Runs the replicates that the folder lacks, and returns them all. */
async function completeReplicates(
  job: Omit<StudyJob, 'replicate'>,
  plan: StudyPlan,
  folder: StudyFolder,
  observer: StudyObserver,
): Promise<Series[]> {
  const outcomes = new Map<Replicate, Outcome>();
  for (const replicate of plan.replicates) {
    const outcome = folder.load(replicate, plan.settings.steps);
    if (outcome) outcomes.set(replicate, outcome);
  }
  const jobs = plan.replicates
    .filter((replicate) => !outcomes.has(replicate))
    .map((replicate) => ({ ...job, replicate }));
  const total = plan.replicates.length;
  observer.note(
    outcomes.size > 0
      ? `Resuming: ${outcomes.size} of ${total} optimisations are done.`
      : `Running ${total} optimisations of ${plan.settings.steps} steps. If it is stopped, the same command resumes.`,
  );
  observer.progress(outcomes.size);
  const worker = packagePath('dist', 'cure', 'study', 'worker.js');
  await runJobs<StudyJob, Outcome>(worker, jobs, plan.workers, ({ replicate }, outcome) => {
    folder.save(replicate, outcome);
    outcomes.set(replicate, outcome);
    observer.progress(outcomes.size);
  });
  return plan.initial.flatMap((initial) =>
    plan.methods.map((method) => {
      const own = plan.replicates.filter(
        (replicate) => replicate.method === method && replicate.initial === initial,
      );
      return { method, initial, outcomes: own.map((replicate) => outcomes.get(replicate)!) };
    }),
  );
}

function polynomialRows(fitted: PseudoSimulator): Record<string, Choice>[] {
  return fitted.flatMap(({ name, degree: chosen, errors }) =>
    errors.map((error, degree) => ({
      output: name,
      degree,
      leave_one_out_rmse: error,
      chosen: degree === chosen,
    })),
  );
}

/** Writes the study's tables and figures into the folder `out`, and returns its summary. */
export async function runStudy(
  problem: ParsedProblem,
  source: RunSource,
  plan: StudyPlan,
  out: string,
  observer: StudyObserver,
): Promise<SummaryRow[]> {
  const folder = new StudyFolder(out);
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };
  const identity = { version, ...plan.settings, problem: problem.source };
  folder.check(identity);

  const runs = await source.load();
  const fitted = fitPseudoSimulator(problem, runs, source.name);
  const optimum = findOptimum(problem, fitted, source.name);
  const sha256 = createHash('sha256').update(JSON.stringify(fitted)).digest('hex');
  folder.claim({ ...identity, 'pseudo-simulator': { sha256 } });
  observer.note(describePseudoSimulator(problem, fitted, optimum, source.name));

  const job = { problem: problem.source, fitted, settings: plan.settings };
  const series = await completeReplicates(job, plan, folder, observer);

  const known = runs.map((run) => run.outputs[0]).filter(Number.isFinite);
  const yardstick = yardstickOf(problem.objective.sign, optimum.outputs[0], known, series);
  const curves = series.flatMap((one) => curveRows(one, yardstick));
  const regrets = series.flatMap((one) => regretRows(one, yardstick));
  const summary = series.map((one) => {
    const baseline = series.find(
      ({ method, initial }) => method === 'independent' && initial === one.initial,
    );
    return summaryRow(one, baseline, yardstick);
  });
  const results: Record<(typeof RESULT_FILES)[number], string> = {
    'figure.svg': await convergenceFigure(curves, problem.objective, yardstick.optimum),
    'regret.svg': await regretFigure(regrets, problem.objective),
    'curves.csv': formatCsv(...toTable(curves)),
    'regret.csv': formatCsv(...toTable(regrets)),
    'summary.csv': formatCsv(...toTable(summary)),
    'polynomials.csv': formatCsv(...toTable(polynomialRows(fitted))),
  };
  for (const name of RESULT_FILES) folder.write(name, results[name]);
  observer.note(`Wrote ${RESULT_FILES.join(', ')} in ${out}.`);
  return summary;
}

import { ownColumn } from '../problem/columns.js';
import { readProblemFile } from '../node/problem-file.js';
import { neverMeasured, type ParsedProblem } from '../problem/problem.js';
import { unusualRunNotes } from '../problem/unusual-runs.js';
import { quote } from '../problem/values.js';
import type { Model } from '../api/model.js';
import { resolveOptions, type Settings } from '../search/options.js';
import { CorboError } from '../support/errors.js';
import { fittedToRuns } from '../table/amounts.js';
import { somePlaces } from '../table/read.js';
import { toRunsTable, type RunsTable } from '../table/runs.js';
import { joinRuns, readTablesOfRuns } from '../table/several-runs.js';
import type { ColumnSpec } from '../table/types.js';
import { modelOptions, tableOptions, type RunsArguments } from './flags.js';
import { note } from './print.js';
import { progressBar } from './progress.js';
import { counted } from '../support/wording.js';

/** The runs of all the tables, in order. `place(run)` is a run's own file and line, as in `runs.csv, line 6`. */
export interface LoadedRuns extends RunsTable {
  problem: ParsedProblem;
  settings: Settings;
}

/** From this many runs, a fit is slow enough that its progress is logged. */
const MANY_RUNS = 1500;

function noteUnusualRuns({ problem, rows, observations, place }: LoadedRuns): void {
  const where = (test: (run: number) => boolean): number[] => [...observations.keys()].filter(test);
  const some = (runs: number[]): string => somePlaces(runs, place);

  const state = ownColumn('state', problem);
  const pending = where((run) => observations[run].state === 'pending' && rows[run][state] !== 'pending');
  if (pending.length > 0) {
    note(
      `${some(pending)}: a row with no result is taken as a run still under way. ` +
        `If it failed, write "failed" in a column named "${state}".`,
    );
  }
  const early = where(
    (run) => observations[run].state === 'pending' && observations[run].outputs.some(Number.isFinite),
  );
  if (early.length > 0) {
    note(
      `${some(early)}: the row has results, but "${state}" says pending. If the run has ended, write "done" there.`,
    );
  }
  const placed = observations.map(({ point }, run) => ({ point, place: place(run) }));
  for (const message of unusualRunNotes(problem.space, placed)) note(message);
}

function noteAbandonedRuns({ rows, whole }: LoadedRuns): void {
  const kept = new Set(rows);
  const abandoned = [...whole.rows.keys()].filter((row) => !kept.has(whole.rows[row]));
  if (abandoned.length > 0) note(`${somePlaces(abandoned, whole.place)}: an abandoned run is ignored.`);
}

function noteUnmeasured({ problem, observations }: LoadedRuns): void {
  for (const name of neverMeasured(problem, observations)) {
    const isLimited = problem.constraints.some((constraint) => constraint.name === name);
    const effect = isLimited ? 'no run is known to meet its limit' : 'there is no best run';
    note(`${quote(name)} was never measured, so ${effect}. Measure it in the next runs.`);
  }
}

/** Reads a problem and its runs, and tells the user of rows that are taken in a special way. */
export async function loadRuns(
  argv: RunsArguments,
  extra: (problem: ParsedProblem) => ColumnSpec[] = () => [],
): Promise<LoadedRuns> {
  const settings = resolveOptions(modelOptions(argv));
  const written = readProblemFile(argv.problem, note);
  const options = tableOptions(argv);
  const read = await readTablesOfRuns(argv.runs, written, options, extra(written));
  const problem = fittedToRuns(written, read, options);
  const tables = read.map((table) => toRunsTable(table, problem, options));
  const loaded = { ...joinRuns(tables, options), problem, settings };
  noteAbandonedRuns(loaded);
  noteUnusualRuns(loaded);
  noteUnmeasured(loaded);
  return loaded;
}

/** Runs `work` under a progress bar. Without a terminal, a large fit gets a line for each tenth of a stage. */
export function withProgress<T>(
  runs: number,
  work: (onProgress: (stage: string, fraction: number) => void) => T,
): T {
  const bar = progressBar(counted(runs, 'run'), 1);
  const logs = runs >= MANY_RUNS && !process.stderr.isTTY;
  let logged = '';
  try {
    return work((stage, fraction) => {
      bar.update(fraction, stage);
      const line = `${counted(runs, 'run')}, ${stage}: ${10 * Math.floor(10 * fraction)}%`;
      if (logs && line !== logged) note((logged = line));
    });
  } finally {
    bar.stop();
  }
}

export async function fitLoadedRuns({ name, problem, observations, settings }: LoadedRuns): Promise<Model> {
  const finished = observations.filter(({ state }) => state === 'done').length;
  if (finished < 2) {
    throw new CorboError(
      'data',
      `${name} has ${counted(finished, 'finished run')}, and a model needs at least 2. ` +
        '"corbo suggest" gives the first experiments.',
    );
  }
  const { fitObservations } = await import('../api/fit.js');
  return withProgress(observations.length, (onProgress) =>
    fitObservations(problem, observations, settings, onProgress),
  );
}

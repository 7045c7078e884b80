import { ownColumn } from '../problem/columns.js';
import { roundedSetting } from '../problem/rounding.js';
import { toObservations } from '../problem/runs.js';
import type { Choice } from '../problem/types.js';
import { CorboError } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import type { StudyEvent } from './events.js';
import type { Ledger } from './ledger.js';
import { failure } from './outcome.js';
import type { Store } from './store.js';
import type { Outcome, Trial } from './types.js';

export type Row = Readonly<Record<string, unknown>>;

interface Run extends Outcome {
  parameters: Record<string, Choice>;
  /** The trial that the row says it is, as in an export. */
  id?: number;
  place: string;
}

/** A row with a trial's number is that trial if its parameters are this near, on the scale of their ranges. */
const SAME_EXPERIMENT = 0.02;
/** A spreadsheet may save numbers with only the digits that it shows. */
const SAME_NUMBER = 1e-5;

/** Trials' numbers by a text that describes them. Each is given out once, since replicates are runs too. */
class Shelf {
  private readonly ids = new Map<string, number[]>();

  constructor(private readonly taken: Set<number>) {}

  put(key: string, id: number): void {
    const ids = this.ids.get(key);
    if (ids) ids.push(id);
    else this.ids.set(key, [id]);
  }

  take(key: string, fits: (id: number) => boolean = () => true): number | undefined {
    const ids = this.ids.get(key) ?? [];
    const at = ids.findIndex((id) => !this.taken.has(id) && fits(id));
    if (at < 0) return undefined;
    this.taken.add(ids[at]);
    return ids.splice(at, 1)[0];
  }
}

/** Spreadsheets keep 15 digits of a number. */
function keyOf(names: readonly string[], values: Row): string {
  const cells = names.map((name) => (Object.hasOwn(values, name) ? values[name] : null));
  return JSON.stringify(
    cells.map((cell) => (typeof cell === 'number' ? Number(cell.toPrecision(15)) : cell)),
  );
}

/** A row's own numbers, since a round trip through the search space would change their last digits. */
export function parametersOf({ problem }: Ledger, row: Row, place: string): Record<string, Choice> {
  const point = problem.space.toPoint(row, place);
  return Object.fromEntries(
    problem.parameters.map((parameter, index) => [
      parameter.name,
      parameter.kind === 'choice' ? parameter.choices[point[index]] : Number(row[parameter.name]) + 0,
    ]),
  );
}

function toRuns(ledger: Ledger, rows: readonly Row[], place: (row: number) => string): Run[] {
  const [idColumn, reasonColumn] = ['trial', 'reason'].map((name) => ownColumn(name, ledger.problem));
  return toObservations(ledger.problem, rows, place).map((observation, index) => {
    const row = rows[index];
    const entries = ledger.problem.outputs.map((name, at) => [name, observation.outputs[at] + 0] as const);
    const outputs = Object.fromEntries(entries.filter(([, value]) => Number.isFinite(value)));
    const run = {
      parameters: parametersOf(ledger, row, place(index)),
      outputs,
      id: Number(row[idColumn]),
      place: place(index),
    };
    // Results that were typed into an export count, though its state still says `pending`.
    if (observation.state !== 'failed') return run;
    return { ...run, ...failure(String(row[reasonColumn] ?? 'It was imported as failed.'), outputs) };
  });
}

function hasResult({ outputs, reason }: Run): boolean {
  return reason !== undefined || Object.keys(outputs).length > 0;
}

/** Whether a run has each of a trial's outputs, and perhaps more. A failed trial has no more to come. */
function repeats(run: Run, trial: Trial): boolean {
  const held = Object.entries(trial.outputs);
  const isSame = ([name, value]: (typeof held)[number]): boolean =>
    Math.abs(run.outputs[name] - value!) <= SAME_NUMBER * Math.abs(value!);
  return held.every(isSame) && (trial.state === 'done' || held.length === Object.keys(run.outputs).length);
}

/** Whether a run is a finished trial with outputs that were measured later, such as a strength at 28 days. */
function completes(run: Run, trial: Trial): boolean {
  const hasMore = Object.keys(run.outputs).length > Object.keys(trial.outputs).length;
  return hasMore && run.reason === undefined && repeats(run, trial);
}

/** The trial with a row's number, if their parameters are no farther apart than this. */
function trialWithin(
  distance: number,
  { trials, observations, problem }: Ledger,
  run: Run,
): Trial | undefined {
  const trial: Trial | undefined = trials[(run.id ?? 0) - 1];
  const point = problem.space.toPoint(run.parameters, run.place);
  return trial && problem.space.distance(point, observations[trial.id - 1].point) <= distance
    ? trial
    : undefined;
}

/** An export whose result was edited may hold a correction or a replicate. A wrong guess could not be undone. */
function refuseEdited(ledger: Ledger, run: Run, matched: ReadonlySet<number>): void {
  const trial = trialWithin(SAME_NUMBER, ledger, run);
  if (!trial || matched.has(trial.id)) return;
  throw new CorboError(
    'data',
    `${run.place} is trial ${trial.id} with another result than the study has. To change that, use ` +
      '"corbo tell --correct" or study.correct(). If the row is a replicate, remove its trial number. Nothing was added.',
  );
}

/** The trial that a row names by its number, if the row is that trial as it stands, or its result. */
function namedTrial(ledger: Ledger, run: Run): Trial | undefined {
  const trial = trialWithin(SAME_EXPERIMENT, ledger, run);
  if (!trial) return undefined;
  if (trial.state === 'pending' || !hasResult(run)) return trial;
  const versions = [trial, ledger.uncorrected.get(trial.id) ?? trial];
  return versions.some((version) => repeats(run, version)) ? trial : undefined;
}

/**
 * The events that bring runs into a study. A run that the study already holds is passed over, so that adding
 * a table twice does no harm; one that names a pending trial, or has its parameters, is that trial's result;
 * one with more outputs than its trial completes it.
 */
function eventsFor(ledger: Ledger, runs: Run[]): StudyEvent[] {
  const names = ledger.problem.parameters.map(({ name }) => name);
  const whole = ({ parameters, outputs, reason }: Run | Trial): string =>
    keyOf(names, parameters) + keyOf(ledger.outputNames, outputs) + (reason === undefined);
  const taken = new Set<number>();
  const [same, pending, atPoint] = [new Shelf(taken), new Shelf(taken), new Shelf(taken)];
  for (const trial of [...ledger.trials, ...ledger.uncorrected.values()]) {
    // A person who copies a trial from a terminal has the digits that it showed.
    const shown = roundedSetting(ledger.problem, trial.parameters) as Trial['parameters'];
    for (const parameters of new Set([trial.parameters, shown])) {
      same.put(whole({ ...trial, parameters }), trial.id);
      atPoint.put(keyOf(names, parameters), trial.id);
      if (trial.state === 'pending') pending.put(keyOf(names, parameters), trial.id);
    }
  }

  // The surest kind of match goes first, lest a weaker one take its trial.
  const matches = runs
    .map((run) => {
      const id = namedTrial(ledger, run)?.id;
      return id !== undefined && !taken.has(id) && taken.add(id) ? id : undefined;
    })
    .map((id, row) => id ?? same.take(whole(runs[row])))
    .map(
      (id, row) =>
        id ??
        atPoint.take(keyOf(names, runs[row].parameters), (held) =>
          completes(runs[row], ledger.trials[held - 1]),
        ),
    )
    .map(
      (id, row) => id ?? (hasResult(runs[row]) ? pending : atPoint).take(keyOf(names, runs[row].parameters)),
    );

  let count = ledger.trials.length;
  const events = runs.flatMap((run, row): StudyEvent | [] => {
    const [trial, { parameters, outputs, reason }] = [matches[row], run];
    if (trial === undefined) {
      refuseEdited(ledger, run, taken);
      return { event: 'add', trial: ++count, parameters, outputs, reason };
    }
    const asked = ledger.trials[trial - 1];
    if (completes(run, asked))
      return { event: 'correct', trial, outputs: { ...outputs, ...(asked.outputs as Outcome['outputs']) } };
    if (asked.state !== 'pending' || !hasResult(run)) return [];
    const moved = keyOf(names, parameters) !== keyOf(names, asked.parameters);
    return { event: 'tell', trial, outputs, reason, parameters: moved ? parameters : undefined };
  });
  checkLimit(count, LIMITS.runs, 'trials with these runs', 'Add fewer.');
  return events;
}

/** Adds rows to a study, and returns the trials that this added, finished or completed. */
export function addPastRuns(
  store: Store,
  rows: readonly object[],
  place = (row: number): string => `run ${row + 1}`,
): Trial[] {
  if (!Array.isArray(rows)) {
    throw new CorboError('data', 'The past runs must be an array with an object for each run.');
  }
  const runs = toRuns(store.refresh(), rows as Row[], place);
  let events: StudyEvent[] = [];
  const { trials } = store.update((ledger) => (events = eventsFor(ledger, runs)));
  return events.flatMap((event) => ('trial' in event ? trials[event.trial - 1] : []));
}

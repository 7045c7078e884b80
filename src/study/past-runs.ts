import { toObservations } from '../problem/runs.js';
import type { Choice, Observation } from '../problem/types.js';
import { CorboError } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import type { StudyEvent } from './events.js';
import type { Ledger } from './ledger.js';
import { failure } from './outcome.js';
import type { Store } from './store.js';
import type { Outcome, Trial } from './types.js';

export type Row = Readonly<Record<string, unknown>>;

/** Trials' numbers by a text that describes them. Each is given out once, since replicates are runs too. */
class Shelf {
  private readonly ids = new Map<string, number[]>();

  put(key: string, id: number): void {
    const ids = this.ids.get(key);
    if (ids) ids.push(id);
    else this.ids.set(key, [id]);
  }

  take(key: string, taken: Set<number>): number | undefined {
    const ids = this.ids.get(key) ?? [];
    while (ids.length > 0 && taken.has(ids[0])) ids.shift();
    if (ids.length > 0) taken.add(ids[0]);
    return ids.shift();
  }
}

/** Spreadsheets keep 15 digits, so a run that went through one is recognised by fewer. */
function keyOf(names: readonly string[], values: Row): string {
  const cells = names.map((name) => (Object.hasOwn(values, name) ? values[name] : null));
  const rounded = (value: number): number => Number(Number(value.toPrecision(15)).toPrecision(12));
  return JSON.stringify(cells.map((cell) => (typeof cell === 'number' ? rounded(cell) : cell)));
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

function outcomeOf({ problem }: Ledger, row: Row, observation: Observation): Outcome {
  const entries = problem.outputs.map((name, index) => [name, observation.outputs[index] + 0] as const);
  const outputs = Object.fromEntries(entries.filter(([, value]) => Number.isFinite(value)));
  if (observation.state === 'pending') return { outputs: {} };
  if (observation.state === 'done' && Object.keys(outputs).length > 0) return { outputs };
  return failure(typeof row.reason === 'string' ? row.reason : 'It was imported without a result.', outputs);
}

/**
 * The events that bring rows into a study. A row that the study already holds is passed over, so that adding
 * a table twice does no harm; one with the parameters of a pending trial is that trial's result.
 */
function pastRunEvents(ledger: Ledger, rows: readonly Row[], place: (row: number) => string): StudyEvent[] {
  const names = ledger.problem.parameters.map(({ name }) => name);
  const observations = toObservations(ledger.problem, rows, place);
  const whole = ({ parameters, outputs, reason }: Pick<Trial, 'parameters' | 'outputs' | 'reason'>): string =>
    keyOf(names, parameters) + keyOf(ledger.outputNames, outputs) + (reason === undefined);

  const [same, pending, atPoint] = [new Shelf(), new Shelf(), new Shelf()];
  for (const trial of [...ledger.trials, ...ledger.uncorrected.values()]) {
    same.put(whole(trial), trial.id);
    atPoint.put(keyOf(names, trial.parameters), trial.id);
    if (trial.state === 'pending') pending.put(keyOf(names, trial.parameters), trial.id);
  }

  const taken = new Set<number>();
  const unseen = rows
    .map((row, index) => ({
      parameters: parametersOf(ledger, row, place(index)),
      ...outcomeOf(ledger, row, observations[index]),
    }))
    .filter((run) => same.take(whole(run), taken) === undefined);

  let count = ledger.trials.length;
  const events = unseen.flatMap(({ parameters, outputs, reason }): StudyEvent | [] => {
    const hasResult = reason !== undefined || Object.keys(outputs).length > 0;
    const trial = (hasResult ? pending : atPoint).take(keyOf(names, parameters), taken);
    if (trial === undefined) return { event: 'add', trial: ++count, parameters, outputs, reason };
    return hasResult ? { event: 'tell', trial, outputs, reason } : [];
  });
  checkLimit(count, LIMITS.runs, 'trials with these runs', 'Add fewer.');
  return events;
}

/** Adds rows to a study, and returns the trials that this added or finished. */
export function addPastRuns(
  store: Store,
  rows: readonly Row[],
  place = (row: number): string => `run ${row + 1}`,
): Trial[] {
  if (!Array.isArray(rows))
    throw new CorboError('data', 'The past runs must be an array with an object for each run.');
  let events: StudyEvent[] = [];
  const { trials } = store.update((ledger) => (events = pastRunEvents(ledger, rows, place)));
  return events.flatMap((event) => ('trial' in event ? trials[event.trial - 1] : []));
}

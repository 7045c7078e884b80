import type { Choice } from '../problem/types.js';
import type { Prediction } from '../api/types.js';
import { ownColumn } from '../problem/columns.js';
import { RUN_STATES } from '../problem/runs.js';
import type { Ledger } from '../study/ledger.js';
import { namesOutside, pointOf } from '../study/standing.js';
import type { Doubts, Trial } from '../study/types.js';
import { outputUnit, settingColumns, valueOf, type Column, type Value } from './columns.js';
import { printRows, type Output } from './print-table.js';
import { printJson } from './print.js';
import { failureColumns, gainColumn, scoreColumns } from './score-columns.js';
import { chance, plusMinus, withUnit } from './words.js';

/** A search may have spent its last trials on these digits of the best setting. */
export const DIGITS_OF_BEST = 6;

const plain = (value: Value): string =>
  String(typeof value === 'number' ? Number(value.toPrecision(6)) : (value ?? ''));

/** One of corbo's own columns, under a name that the problem leaves free. */
function own<Row>({ problem }: Ledger, name: string, value: (row: Row) => Value): Column<Row> {
  return { name: ownColumn(name, problem), value, isKey: name === 'trial' || name === 'kind' };
}

function resultColumns<Row extends Pick<Trial, 'outputs'>>(
  { knownOutputs, problem }: Ledger,
  names: readonly string[],
): Column<Row>[] {
  return names.map((name) => ({
    name,
    value: ({ outputs }) => valueOf(outputs, name),
    unit: outputUnit(problem, name) ?? knownOutputs.get(name),
  }));
}

/** Only a problem with cheap constraints has trials that measure less than everything. */
function measureColumns(ledger: Ledger): Column<Trial>[] {
  if (ledger.problem.constraints.every(({ cost }) => cost === undefined)) return [];
  return [own(ledger, 'measure', ({ measure }) => measure.join('; '))];
}

/** The values of parameters and outputs that an amendment removed. A name that is taken gets a prefix. */
function formerColumns(ledger: Ledger, others: readonly Column<Trial>[]): Column<Trial>[] {
  const taken = others.map(({ name }) => name.toLowerCase());
  const column = (name: string, side: 'parameters' | 'outputs', unit?: string): Column<Trial>[] => {
    if (!ledger.trials.some((trial) => Object.hasOwn(trial[side], name))) return [];
    let heading = name;
    while (taken.includes(heading.toLowerCase())) heading = `former_${heading}`;
    taken.push(heading.toLowerCase());
    return [{ name: heading, unit, value: (trial) => valueOf<Choice>(trial[side], name) }];
  };
  return [
    ...[...ledger.knownParameters]
      .filter(([name]) => !Object.hasOwn(ledger.problem.source.parameters, name))
      .flatMap(([name, { unit }]) => column(name, 'parameters', unit)),
    ...[...ledger.knownOutputs]
      .filter(([name]) => !ledger.resultNames.includes(name))
      .flatMap(([name, unit]) => column(name, 'outputs', unit)),
  ];
}

export interface AskedTrial extends Trial {
  /** By the model that chose it. The initial design has none. */
  prediction?: Prediction;
}

/** Trials to be run. CSV has no predictions, so that it can be filled in and imported. */
export function printAsked(ledger: Ledger, trials: readonly AskedTrial[], output: Output): void {
  const columns: Column<AskedTrial>[] = [
    own(ledger, 'trial', ({ id }) => id),
    ...settingColumns<Trial>(ledger.problem, ({ parameters }) => parameters),
    ...measureColumns(ledger),
  ];
  const { problem, observations } = ledger;
  const scores = [
    ...scoreColumns(problem),
    gainColumn(problem),
    ...failureColumns(problem, observations),
  ].map((column): Column<AskedTrial> => ({
    ...column,
    name: ownColumn(column.name, problem),
    only: column.name === 'log_eci' ? 'programs' : column.only,
    skipsCsv: true,
  }));
  printRows([...columns, ...scores], trials, output);
}

/** As many predictions as a person reads among the messages. */
const MOST_PREDICTIONS = 5;

/** The predictions of `printAsked` in words, for when its table does not show them. */
export function describePredictions(
  { problem, outputNames }: Ledger,
  trials: readonly AskedTrial[],
): string[] {
  return trials.slice(0, MOST_PREDICTIONS).flatMap(({ id, prediction }) => {
    if (!prediction) return [];
    const { mean, sd, pFeasible, pFailure } = prediction;
    const values = outputNames
      .filter((name) => Number.isFinite(valueOf(mean, name)))
      .map((name) => `${name} ${withUnit(plusMinus(mean[name], sd[name]), outputUnit(problem, name))}`);
    const chances = [
      ...(problem.constraints.length > 0 ? [` Chance of meeting the limits: ${chance(pFeasible)}.`] : []),
      ...(pFailure === undefined ? [] : [` Risk of no result: ${chance(pFailure)}.`]),
    ];
    return `Trial ${id} is predicted to give ${values.join(', ')}.${chances.join('')}`;
  });
}

/** Trials with all that is known of them, as a table that `suggest` and `import` read. */
export function printTrials(ledger: Ledger, trials: readonly Trial[], output: Output): void {
  const columns: Column<Trial>[] = [
    own(ledger, 'trial', ({ id }) => id),
    own(ledger, 'state', ({ state }) => state),
    ...settingColumns<Trial>(ledger.problem, ({ parameters }) => parameters).map((column) => ({
      ...column,
      // Rounding needs a place in the space, which an amendment may have taken from an abandoned trial.
      text: (trial: Trial) =>
        trial.state === 'abandoned' ? plain(column.value(trial)) : column.text!(trial),
    })),
    ...resultColumns(ledger, ledger.resultNames),
    own(ledger, 'feasible', ({ state, feasible }) => (state === 'done' ? feasible : undefined)),
    ...measureColumns(ledger),
    own(ledger, 'reason', ({ reason }) => reason),
  ];
  printRows([...columns, ...formerColumns(ledger, columns)], trials, output);
}

/** The best trial and the model's recommendation, each under its own name. */
export function printBest(
  ledger: Ledger,
  recommendation: Prediction | undefined,
  doubts: Doubts,
  output: Output,
): void {
  const { best, outputNames, problem } = ledger;
  const anyDoubts = doubts.results.length + doubts.settings.length > 0 ? doubts : undefined;
  if (output.json)
    return printJson({ best: best ?? null, recommendation: recommendation ?? null, doubts: anyDoubts });
  type Row = Pick<Trial, 'parameters' | 'outputs'> & Partial<Prediction> & { kind: string; id?: number };
  const rows: Row[] = [];
  if (best) rows.push({ kind: 'best', ...best });
  if (recommendation) rows.push({ kind: 'recommendation', outputs: recommendation.mean, ...recommendation });
  const columns: Column<Row>[] = [
    own(ledger, 'kind', ({ kind }) => kind),
    own(ledger, 'trial', ({ id }) => id),
    ...settingColumns<Row>(problem, ({ parameters }) => parameters, DIGITS_OF_BEST),
    ...resultColumns<Row>(ledger, outputNames).map((column) => ({
      ...column,
      text: ({ outputs, sd }: Row) => plusMinus(valueOf(outputs, column.name), sd?.[column.name]),
    })),
    ...outputNames.map((name): Column<Row> => ({
      ...own(ledger, `${name}_sd`, ({ sd }) => sd?.[name]),
      only: 'programs',
    })),
    {
      ...own(ledger, 'p_feasible', ({ pFeasible }) => pFeasible),
      text: ({ pFeasible }) => chance(pFeasible),
      only: problem.constraints.length === 0 ? 'programs' : undefined,
    },
  ];
  printRows(columns, rows, output);
}

function listValues(values: Partial<Record<string, Choice>>): string {
  const short = (value: Value): string => (typeof value === 'number' ? plain(value) : JSON.stringify(value));
  return Object.entries(values)
    .map(([name, value]) => `${name}=${short(value)}`)
    .join(' ');
}

/** One line on how a trial ended. `proviso` qualifies a claim to be the best. */
export function describeTrial(trial: Trial, ledger: Ledger, proviso?: string): string {
  const { best, outputNames } = ledger;
  const start = `Trial ${trial.id}: ${listValues(trial.parameters)}`;
  if (trial.state === 'failed') return `${start} failed. ${trial.reason}`;
  if (trial.state === 'pending') return `${start} is pending.`;
  if (trial.state === 'abandoned') return `${start} is abandoned${trial.reason ? `: ${trial.reason}` : '.'}`;
  const missing = outputNames.filter((name) => !Object.hasOwn(trial.outputs, name));
  let remark = trial.feasible ? '' : ' (infeasible)';
  if (trial.id === best?.id) {
    const isOutside = namesOutside(ledger, pointOf(ledger, trial)).length > 0;
    const claim = ['the best so far', proviso, isOutside && 'but outside the bounds'];
    remark = ` (${claim.filter(Boolean).join(', ')})`;
  }
  if (missing.length > 0) remark = ` (without ${missing.join(', ')})`;
  return `${start} gave ${listValues(trial.outputs)}${remark}`;
}

/** As in `12 trials: 10 done, 1 failed, 1 pending.` */
export function describeCounts({ trials }: Ledger): string {
  const counts = RUN_STATES.flatMap((state) => {
    const count = trials.filter((trial) => trial.state === state).length;
    return count > 0 ? `${count} ${state}` : [];
  });
  if (trials.length === 0) return 'The study has no trial yet.';
  return `The study has ${trials.length} trial${trials.length === 1 ? '' : 's'}: ${counts.join(', ')}.`;
}

import type { Choice } from '../problem/types.js';
import type { Prediction } from '../api/types.js';
import { ownColumn } from '../problem/columns.js';
import type { Ledger } from '../study/ledger.js';
import type { Trial } from '../study/types.js';
import { printJson, printTable } from './print.js';

type Cell = Choice | undefined;
type Column<Row> = [name: string, cell: (row: Row) => Cell];

function byName<Row>(
  names: readonly string[],
  valuesOf: (row: Row) => Partial<Record<string, Choice>>,
): Column<Row>[] {
  return names.map((name) => [
    name,
    (row) => (Object.hasOwn(valuesOf(row), name) ? valuesOf(row)[name] : undefined),
  ]);
}

function parameterColumns<Row extends Pick<Trial, 'parameters'>>({ problem }: Ledger): Column<Row>[] {
  return byName(
    problem.parameters.map(({ name }) => name),
    (row) => row.parameters,
  );
}

function print<Row>(columns: Column<Row>[], rows: readonly Row[], json: boolean | undefined): void {
  printTable(
    columns.map(([name]) => name),
    rows.map((row) => columns.map(([, cell]) => cell(row))),
    json,
  );
}

/** Only a problem with cheap constraints has trials that measure less than everything. */
function measureColumns(ledger: Ledger): Column<Trial>[] {
  if (ledger.problem.constraints.every(({ cost }) => cost === undefined)) return [];
  return [[ownColumn('measure', ledger.problem), ({ measure }) => measure.join('; ')]];
}

/** Trials to be run. */
export function printAsked(ledger: Ledger, trials: readonly Trial[], json?: boolean): void {
  print(
    [
      [ownColumn('trial', ledger.problem), ({ id }) => id],
      ...parameterColumns<Trial>(ledger),
      ...measureColumns(ledger),
    ],
    trials,
    json,
  );
}

/** Trials with all that is known of them, as a table that `suggest` and `import` read. */
export function printTrials(ledger: Ledger, trials: readonly Trial[], json?: boolean): void {
  const columns: Column<Trial>[] = [
    [ownColumn('trial', ledger.problem), ({ id }) => id],
    [ownColumn('state', ledger.problem), ({ state }) => state],
    ...parameterColumns<Trial>(ledger),
    ...byName<Trial>(ledger.outputNames, ({ outputs }) => outputs),
    [
      ownColumn('feasible', ledger.problem),
      ({ state, feasible }) => (state === 'done' ? feasible : undefined),
    ],
    ...measureColumns(ledger),
    [ownColumn('reason', ledger.problem), ({ reason }) => reason],
  ];
  print(columns, trials, json);
}

/** The best trial and the model's recommendation, each under its own name. */
export function printBest(ledger: Ledger, recommendation: Prediction | undefined, json?: boolean): void {
  const { best, outputNames } = ledger;
  if (json) return printJson({ best: best ?? null, recommendation: recommendation ?? null });
  type Row = Pick<Trial, 'parameters' | 'outputs'> & Partial<Prediction> & { kind: string; id?: number };
  const rows: Row[] = [];
  if (best) rows.push({ kind: 'best', ...best });
  if (recommendation) rows.push({ kind: 'recommendation', outputs: recommendation.mean, ...recommendation });
  const columns: Column<Row>[] = [
    [ownColumn('kind', ledger.problem), ({ kind }) => kind],
    [ownColumn('trial', ledger.problem), ({ id }) => id],
    ...parameterColumns<Row>(ledger),
    ...byName<Row>(outputNames, ({ outputs }) => outputs),
    ...outputNames.map((name): Column<Row> => [
      ownColumn(`${name}_sd`, ledger.problem),
      ({ sd }) => sd?.[name],
    ]),
    [ownColumn('p_feasible', ledger.problem), ({ pFeasible }) => pFeasible],
  ];
  print(columns, rows, false);
}

function listValues(values: Partial<Record<string, Choice>>): string {
  const short = (value: Cell): string =>
    typeof value === 'number' ? String(Number(value.toPrecision(6))) : JSON.stringify(value);
  return Object.entries(values)
    .map(([name, value]) => `${name}=${short(value)}`)
    .join(' ');
}

/** One line on how a trial ended. */
export function describeTrial(trial: Trial, { best, outputNames }: Ledger): string {
  const start = `Trial ${trial.id}: ${listValues(trial.parameters)}`;
  if (trial.state === 'failed') return `${start} failed. ${trial.reason}`;
  const missing = outputNames.filter((name) => !Object.hasOwn(trial.outputs, name));
  let remark = trial.id === best?.id ? ' (the best so far)' : trial.feasible ? '' : ' (infeasible)';
  if (missing.length > 0) remark = ` (without ${missing.join(', ')})`;
  return `${start} gave ${listValues(trial.outputs)}${remark}`;
}

/** As in `12 trials: 10 done, 1 failed, 1 pending.` */
export function describeCounts({ trials }: Ledger): string {
  const counts = ['done', 'failed', 'pending'].flatMap((state) => {
    const count = trials.filter((trial) => trial.state === state).length;
    return count > 0 ? `${count} ${state}` : [];
  });
  if (trials.length === 0) return 'The study has no trial yet.';
  return `The study has ${trials.length} trial${trials.length === 1 ? '' : 's'}: ${counts.join(', ')}.`;
}

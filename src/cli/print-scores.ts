import type { Candidates, Scores } from '../api/types.js';
import type { CandidateBatch, CandidateTable } from '../table/candidates.js';
import { unguard } from '../table/write.js';
import { settingColumns, type Column, type Value } from './columns.js';
import { Highest } from './highest.js';
import type { LoadedRuns } from './load-runs.js';
import { noteExtrapolations } from './model-notes.js';
import { streamRows, type Output } from './print-table.js';
import { note } from './print.js';
import { progressBar } from './progress.js';
import { failureColumns, scoreColumns } from './score-columns.js';
import { Printed, Repeats } from './score-notes.js';
import { counted } from '../support/wording.js';

/** One candidate of a batch. */
interface Row {
  batch: CandidateBatch;
  prediction: Scores;
  at: number;
}

function settingOf({ problem }: LoadedRuns, { batch, at }: Row): Record<string, Value> {
  return Object.fromEntries(problem.parameters.map(({ name }, which) => [name, batch.values[which][at]]));
}

/** The table's own columns, in its order, then the scores. */
function columnsOf(candidates: CandidateTable, loaded: LoadedRuns): Column<Row>[] {
  const { problem, observations } = loaded;
  const scores = [...scoreColumns(problem), ...failureColumns(problem, observations)];
  const settings = settingColumns<Row>(problem, (row) => settingOf(loaded, row));
  const own = candidates.columns.flatMap(({ name, index, parameter }): Column<Row> | [] => {
    // Millions of rows may pass, so a value is read from its batch with no record in between.
    if (parameter !== undefined)
      return { ...settings[parameter], value: ({ batch, at }) => batch.values[parameter][at] };
    // A table that was scored before gets new scores in place of its old ones.
    if (scores.some((column) => column.name === name)) return [];
    return {
      name,
      value({ batch, at }) {
        const cell = batch.rows[at][index];
        return typeof cell === 'string' ? unguard(cell.trim()) : cell;
      },
    };
  });
  // On a terminal, a prediction must not share its heading with a measurement.
  const isTaken = ({ title }: Column<Row>): boolean => own.some(({ name }) => name === title);
  return [...own, ...scores.map((column) => (isTaken(column) ? { ...column, title: column.name } : column))];
}

/** A row that may be among the best, with nothing that holds on to its batch. */
interface Kept {
  text: string;
  isDisallowed: boolean;
  means: Map<string, number>;
}

/** Prints each candidate with its scores, or with `top` the most promising ones. */
export async function printScores(
  candidates: CandidateTable,
  loaded: LoadedRuns,
  score: (columns: Candidates) => Promise<Scores>,
  { top, ...output }: Output & { top?: number },
): Promise<void> {
  const { problem } = loaded;
  const table = streamRows(columnsOf(candidates, loaded), output);
  const highest = top === undefined ? undefined : new Highest<Kept>(top);
  const [repeats, printed] = [new Repeats(loaded), new Printed(problem.outputs)];
  const keep = (row: Row): Kept => ({
    // A cell's text is a slice that keeps its whole chunk of the file in memory. Copying it frees the chunk.
    text: Buffer.from(table.format(row)).toString(),
    isDisallowed: row.batch.disallowed.has(row.at),
    means: new Map(problem.outputs.map((name) => [name, row.prediction.mean[name][row.at]])),
  });
  // Rows that scroll by on the terminal show the progress themselves.
  const bar =
    highest || !process.stdout.isTTY
      ? progressBar('Scoring', candidates.progress() > 0 ? 1 : Infinity)
      : undefined;
  let total = 0;
  try {
    for await (const batch of candidates.batches) {
      const prediction = await score(
        Object.fromEntries(problem.parameters.map(({ name }, at) => [name, batch.values[at]])),
      );
      const lines: string[] = [];
      prediction.logEci.forEach((logEci, at) => {
        const row = { batch, prediction, at };
        const state = logEci > -Infinity ? undefined : repeats.stateOf(settingOf(loaded, row));
        if (!highest) {
          lines.push(table.format(row));
          printed.add(batch.disallowed.has(at), (name) => prediction.mean[name][at]);
        } else if (state !== 'pending') {
          // A failed run ranks below even a candidate from which nothing is expected.
          const key = state === 'failed' || logEci > -Infinity ? logEci : -Number.MAX_VALUE;
          highest.offer(key, () => keep(row));
        }
      });
      await table.print(lines);
      bar?.update(candidates.progress(), counted((total += batch.rows.length), 'row'));
    }
  } finally {
    bar?.stop();
  }
  const kept = highest?.items() ?? [];
  await table.print(kept.map(({ text }) => text));
  for (const { isDisallowed, means } of kept) printed.add(isDisallowed, (name) => means.get(name)!);
  await table.finish();
  if (total === 0) note(`${candidates.name} has no candidates under its header.`);
  for (const text of repeats.notes(highest !== undefined)) note(`${candidates.name}: ${text}`);
  if (printed.disallowed > 0) {
    note(
      `${candidates.name}: the output has ${counted(printed.disallowed, 'candidate')} outside the bounds or listed values, or against a rule.`,
    );
  }
  noteExtrapolations(loaded, (name) => printed.extremesOf(name));
}

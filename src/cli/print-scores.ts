import type { ParsedProblem } from '../problem/problem.js';
import type { Candidates, Scores } from '../api/types.js';
import type { CandidateBatch, CandidateTable } from '../table/candidates.js';
import { unguard } from '../table/write.js';
import { settingColumns, type Column } from './columns.js';
import { Highest } from './highest.js';
import { streamRows, type Output } from './print-table.js';
import { note } from './print.js';
import { progressBar } from './progress.js';
import { scoreColumns } from './score-columns.js';
import { counted } from '../support/wording.js';

/** One candidate of a batch. */
interface Row {
  batch: CandidateBatch;
  prediction: Scores;
  at: number;
}

/** The table's own columns, in its order, then the scores. */
function columnsOf(candidates: CandidateTable, problem: ParsedProblem): Column<Row>[] {
  const scores = scoreColumns(problem);
  const settings = settingColumns<Row>(problem, ({ batch, at }) =>
    Object.fromEntries(problem.parameters.map(({ name }, which) => [name, batch.values[which][at]])),
  );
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

/** Prints each candidate with its scores, or with `top` the most promising ones. */
export async function printScores(
  candidates: CandidateTable,
  problem: ParsedProblem,
  score: (columns: Candidates) => Promise<Scores>,
  { top, ...output }: Output & { top?: number },
): Promise<void> {
  const table = streamRows(columnsOf(candidates, problem), output);
  const highest = top === undefined ? undefined : new Highest<{ text: string; disallowed: boolean }>(top);
  // Rows that scroll by on the terminal show the progress themselves.
  const bar =
    highest || !process.stdout.isTTY
      ? progressBar('Scoring', candidates.progress() > 0 ? 1 : Infinity)
      : undefined;
  let [total, disallowed] = [0, 0];
  try {
    for await (const batch of candidates.batches) {
      const scores = await score(
        Object.fromEntries(problem.parameters.map(({ name }, at) => [name, batch.values[at]])),
      );
      const format = (at: number): string => table.format({ batch, prediction: scores, at });
      if (highest) {
        // A cell's text is a slice that keeps its whole chunk of the file in memory. Copying it frees the chunk.
        const copy = (at: number): string => Buffer.from(format(at)).toString();
        scores.logEci.forEach((key, at) =>
          highest.offer(key, () => ({ text: copy(at), disallowed: batch.disallowed.has(at) })),
        );
      } else {
        await table.print(batch.rows.map((_, at) => format(at)));
        disallowed += batch.disallowed.size;
      }
      bar?.update(candidates.progress(), counted((total += batch.rows.length), 'row'));
    }
  } finally {
    bar?.stop();
  }
  const kept = highest?.items() ?? [];
  await table.print(kept.map(({ text }) => text));
  disallowed += kept.filter((row) => row.disallowed).length;
  await table.finish();
  if (total === 0) note(`${candidates.name} has no candidates under its header.`);
  if (disallowed > 0) {
    note(
      `${candidates.name}: the output has ${counted(disallowed, 'candidate')} outside the bounds or listed values, or against a rule.`,
    );
  }
}

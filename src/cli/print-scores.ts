import type { ParsedProblem } from '../problem/problem.js';
import type { Candidates, Scores } from '../api/types.js';
import type { CandidateBatch, CandidateTable } from '../table/candidates.js';
import type { Cell } from '../table/types.js';
import { formatCell, formatRow, unguard } from '../table/write.js';
import { Highest } from './highest.js';
import { note, printChunk } from './print.js';
import { progressBar } from './progress.js';
import { scoreHeader, scoreValues } from './score-columns.js';
import { counted } from '../support/wording.js';

/** A table that is written a row at a time. */
interface RowFormat {
  start: string;
  between: string;
  end: string;
  row(columns: readonly ArrayLike<Cell>[], at: number): string;
}

function csvFormat(header: readonly string[]): RowFormat {
  return {
    start: formatRow(header),
    between: '',
    end: '',
    row(columns, at) {
      let line = formatCell(columns[0][at]);
      for (let column = 1; column < columns.length; column++) line += `,${formatCell(columns[column][at])}`;
      return `${line}\n`;
    },
  };
}

function jsonFormat(header: readonly string[]): RowFormat {
  const keys = header.map((name) => `${JSON.stringify(name)}: `);
  return {
    start: '[',
    between: ',',
    end: '\n]\n',
    row: (columns, at) =>
      `\n  {${keys.map((key, column) => key + JSON.stringify(columns[column][at])).join(', ')}}`,
  };
}

/** Writes rows as they come. The header waits for the first, so that an early error leaves no output. */
function rowPrinter(format: RowFormat): { print(rows: string[]): Promise<void>; finish(): Promise<void> } {
  let started = false;
  return {
    async print(rows) {
      await printChunk((started ? format.between : format.start) + rows.join(format.between));
      started = true;
    },
    finish: () => printChunk((started ? '' : format.start) + format.end),
  };
}

function candidateColumn(
  { rows, values }: CandidateBatch,
  column: CandidateTable['columns'][number],
): ArrayLike<Cell> {
  if (column.parameter !== undefined) return values[column.parameter];
  return rows.map(({ [column.index]: cell }) => (typeof cell === 'string' ? unguard(cell.trim()) : cell));
}

/** Prints each candidate with its scores, or with `top` the most promising ones. */
export async function printScores(
  candidates: CandidateTable,
  problem: ParsedProblem,
  score: (columns: Candidates) => Promise<Scores>,
  { top, json }: { top?: number; json?: boolean },
): Promise<void> {
  const added = scoreHeader(problem);
  // A table that was scored before gets new scores in place of its old ones.
  const kept = candidates.columns.filter(
    ({ name, parameter }) => parameter !== undefined || !added.includes(name),
  );
  const format = (json ? jsonFormat : csvFormat)([...kept.map(({ name }) => name), ...added]);
  const printer = rowPrinter(format);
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
      const columns = [
        ...kept.map((column) => candidateColumn(batch, column)),
        ...scoreValues(problem, scores),
      ];
      if (highest) {
        // A cell's text is a slice that keeps its whole chunk of the file in memory. Copying it frees the chunk.
        const copy = (at: number): string => Buffer.from(format.row(columns, at)).toString();
        scores.logEci.forEach((key, at) =>
          highest.offer(key, () => ({ text: copy(at), disallowed: batch.disallowed.has(at) })),
        );
      } else {
        await printer.print(batch.rows.map((_, at) => format.row(columns, at)));
        disallowed += batch.disallowed.size;
      }
      bar?.update(candidates.progress(), counted((total += batch.rows.length), 'row'));
    }
  } finally {
    bar?.stop();
  }
  for (const row of highest?.items() ?? []) {
    await printer.print([row.text]);
    disallowed += Number(row.disallowed);
  }
  await printer.finish();
  if (total === 0) note(`${candidates.name} has no candidates under its header.`);
  if (disallowed > 0) {
    note(
      `${candidates.name}: the output has ${counted(disallowed, 'candidate')} outside the bounds or against a rule.`,
    );
  }
}

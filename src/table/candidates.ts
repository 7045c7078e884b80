import type { ParsedProblem } from '../problem/problem.js';
import type { Choice } from '../problem/types.js';
import { isBlank } from './cells.js';
import { withTable, type OpenTable } from './open.js';
import { parameterColumns } from './runs.js';
import type { Batch, Cell, Dialect, TableOptions } from './types.js';

export interface CandidateBatch {
  rows: Cell[][];
  /** The values of each parameter, in the problem's order. */
  values: (Float64Array | Choice[])[];
  /** The rows that lie outside the bounds, are off a list of values, or break a rule. */
  disallowed: Set<number>;
}

export interface CandidateTable {
  name: string;
  dialect?: Dialect;
  /** In the file's order. Those with no `parameter`, an index into `values`, are the user's own, such as an ID. */
  columns: { name: string; index: number; parameter?: number }[];
  batches: AsyncIterable<CandidateBatch>;
  progress(): number;
}

/** A workbook or JSON arrives as one batch, and its output must not be built all at once. */
const BATCH_ROWS = 1 << 14;

function listColumns(
  { header, indexes, sample }: OpenTable,
  problem: ParsedProblem,
): CandidateTable['columns'] {
  const taken = new Set(problem.parameters.map(({ name }) => name));
  return header.flatMap((heading, index): CandidateTable['columns'] => {
    const parameter = indexes.indexOf(index);
    if (parameter >= 0) return [{ name: problem.parameters[parameter].name, index, parameter }];
    if (heading === '' && sample.every((row) => isBlank(row[index]))) return [];
    const name = heading === '' || taken.has(heading) ? `${heading || 'column'}_${index + 1}` : heading;
    taken.add(name);
    return [{ name, index }];
  });
}

function batchReader(table: OpenTable, problem: ParsedProblem): (batch: Batch) => CandidateBatch {
  const { parameters, space, rules } = problem;
  const readers = parameterColumns(problem).map((column, which) =>
    table.reader(column, table.indexes[which]),
  );
  return ({ rows, lines }) => {
    const disallowed = new Set<number>();
    let at = 0;
    const place = (): string => table.place(lines[at]);
    const values = parameters.map((parameter, which) => {
      const [read, index] = [readers[which], table.indexes[which]];
      if (parameter.kind === 'choice')
        return rows.map((row, line) => read(row[index], lines[line]) as Choice);
      const column = new Float64Array(rows.length);
      const listed = parameter.values && new Set(parameter.values);
      for (at = 0; at < rows.length; at++) {
        const value = (column[at] = read(rows[at][index], lines[at]) as number);
        if (listed?.has(value) ?? (value >= parameter.min && value <= parameter.max)) continue;
        // It refuses, with the line, a value that has no coordinate, such as 0 on a log scale.
        space.coordinate(which, value, place);
        disallowed.add(at);
      }
      return column;
    });
    const point = new Float64Array(parameters.length);
    for (at = 0; rules.length > 0 && at < rows.length; at++) {
      for (let which = 0; which < point.length; which++)
        point[which] = space.coordinate(which, values[which][at], place);
      if (space.brokenRule(point)) disallowed.add(at);
    }
    return { rows, values, disallowed };
  };
}

/** Streams a table of candidates as columns, in memory that does not grow with the rows of CSV or TSV. */
export async function withCandidates(
  path: string,
  problem: ParsedProblem,
  options: TableOptions,
  use: (candidates: CandidateTable) => Promise<void>,
): Promise<void> {
  await withTable(path, parameterColumns(problem), { ...options, stream: true }, (table) => {
    const read = batchReader(table, problem);
    async function* batches(): AsyncGenerator<CandidateBatch> {
      for await (const { rows, lines } of table.batches) {
        for (let start = 0; start < rows.length; start += BATCH_ROWS) {
          const end = start + BATCH_ROWS;
          yield read({ rows: rows.slice(start, end), lines: lines.slice(start, end) });
        }
      }
    }
    return use({
      name: table.name,
      dialect: table.dialect,
      columns: listColumns(table, problem),
      batches: batches(),
      progress: table.progress,
    });
  });
}

import { CorboError } from '../../support/errors.js';
import { checkLimit, LIMITS } from '../../support/limits.js';
import { isBlank, isMissing, truthOf } from '../cells.js';
import { isNumeric } from '../numbers.js';
import { withTable, type OpenTable } from '../open.js';
import { collectRows } from '../read.js';
import { PASS_OR_FAIL } from '../runs.js';
import type { Batch, TableOptions } from '../types.js';

/** What a column holds, found without a problem to say what it should. */
export interface SurveyedColumn {
  name: string;
  unit?: string;
  /** For a column of numbers, with NaN where one is missing. */
  numbers?: number[];
  /** For any other, with `''` where a value is missing. */
  texts?: string[];
  /** Whether its texts are all of the kind of yes and no, or pass and fail. */
  isVerdict?: boolean;
  /** The first cell that cannot be read. It matters only if the draft uses the column. */
  slip?: CorboError;
}

export interface Survey {
  name: string;
  runs: number;
  columns: SurveyedColumn[];
}

const MOST_COLUMNS = 1000;
const NOT_A_UNIT =
  /^(data|type|units?|(u?int|float)\d*|integer|double|real|num(ber|eric)|str(ing)?|text|bool(ean)?|categor.*|object|input|output|:?-+:?|)$/i;

function unitOf({ labelRows }: OpenTable, index: number): string | undefined {
  const labels = labelRows.map((row) =>
    String(row[index])
      .trim()
      .replace(/^[([](.*)[)\]]$/, '$1'),
  );
  return labels.find((label) => !NOT_A_UNIT.test(label));
}

function surveyColumn(table: OpenTable, { rows, lines }: Batch, index: number): SurveyedColumn {
  const column = { name: table.header[index], unit: unitOf(table, index) };
  const cells = rows.map((row) => row[index]);
  const filled = cells.filter((cell) => !isMissing(cell));
  const words = filled.filter((cell) => !isNumeric(cell));
  const isVerdict = words.every(
    (cell) => truthOf(cell) !== undefined || PASS_OR_FAIL.has(String(cell).trim().toLowerCase()),
  );
  const texts = (): SurveyedColumn => {
    const read = table.reader({ ...column, text: true, allowMissing: true }, index);
    const values = cells.map((cell, at) => (isBlank(cell) ? '' : String(read(cell, lines[at]))));
    return { ...column, texts: values, isVerdict: isVerdict && words.length === filled.length };
  };
  if (words.length > 0 && words.length >= filled.length / 2) return texts();
  const read = table.reader({ ...column, allowMissing: true }, index);
  let slip: CorboError | undefined;
  const numbers = cells.map((cell, at) => {
    try {
      return Number(read(cell, lines[at]));
    } catch (error) {
      if (!(error instanceof CorboError)) throw error;
      slip ??= error;
      return NaN;
    }
  });
  return { ...column, numbers, slip };
}

/** Reads every named column of a table. */
export async function surveyTable(path: string, options: TableOptions): Promise<Survey> {
  return withTable(path, [], options, async (table) => {
    const { name, header } = table;
    checkLimit(header.length, MOST_COLUMNS, `columns in ${name}`, 'Remove those that you do not need.');
    if (header.every((heading) => heading === '' || isNumeric(heading))) {
      throw new CorboError('data', `${name} has no header. Add a first row with the columns' names.`);
    }
    const body = await collectRows(table, [], LIMITS.runs);
    const columns = header.flatMap((heading, index) =>
      heading === '' ? [] : [surveyColumn(table, body, index)],
    );
    return { name, runs: body.rows.length, columns };
  });
}

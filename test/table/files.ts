import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { readTable, type ColumnSpec, type Table, type TableOptions } from '../../src/table/read.js';

/** Returns a function that saves a file in a folder, which goes when the test file ends. */
export function fileSaver(): (content: string | Uint8Array, name?: string) => string {
  const folder = mkdtempSync(join(tmpdir(), 'corbo-table-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (content, name = 'runs.csv') => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}

/** A table's rows, with the notes that reading it gave. */
export async function readWithNotes(
  path: string,
  columns: ColumnSpec[],
  options: TableOptions = {},
): Promise<Table & { notes: string[] }> {
  const notes: string[] = [];
  return { ...(await readTable(path, columns, { ...options, onNote: (note) => notes.push(note) })), notes };
}

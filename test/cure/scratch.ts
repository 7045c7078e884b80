import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

/** A folder that lasts as long as a test file. */
export function scratchFolder(): {
  path(...names: string[]): string;
  write(name: string, text: string): string;
} {
  const folder = mkdtempSync(join(tmpdir(), 'corbo-cure-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return {
    path: (...names) => join(folder, ...names),
    write(name, text) {
      writeFileSync(join(folder, name), text);
      return join(folder, name);
    },
  };
}

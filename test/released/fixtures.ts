import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The fixtures were written by the release d1a2cf5, or accepted by it. Never edit or renew them. */
export const fixture = (...names: string[]): string => join(__dirname, 'fixtures', ...names);

export const readFixture = (...names: string[]): string => readFileSync(fixture(...names), 'utf8');
